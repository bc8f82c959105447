package coverage

import (
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/verify/internal/untimed"
	"github.com/batlab/batlab/verify/internal/untimed/untimedtest"
)

// A node confirms its links in the first round, before the target sends. A node
// relays only what comes from its next hop, so each OGM then gets one hop further.
// Only the target's neighbour relays at once, as it echoes.
func TestARunInGoodOrderRoutesOneMoreHopWithEachOGM(t *testing.T) {
	for ogms, want := range map[int][]bool{1: {false, true, true, false, false}, 2: {false, true, true, true, false}} {
		m := untimedtest.Model(t, "line:5", "literal", func(s *untimed.Settings) { s.TargetOGMs = ogms })
		expect.Equal(t, "the routed nodes", New(m, untimedtest.Guard(t)).Routed, want)
	}
}

func TestBudgetsAreTheLeastThatRouteAllNodes(t *testing.T) {
	for name, c := range map[string]struct {
		spec   string
		change func(*untimed.Settings)
		want   [2]int
	}{
		"more rounds than may pass with no news": {"line:13", func(s *untimed.Settings) { s.TTL = 20 }, [2]int{11, 1}},
		"the others must confirm their links":    {"line:3", func(s *untimed.Settings) { s.OGMs = 0 }, [2]int{2, 1}},
		"no fewer than the model has":            {"line:3", func(s *untimed.Settings) { s.TargetOGMs, s.OGMs = 7, 5 }, [2]int{7, 5}},
		"none if the TTL is too small":           {"line:5", func(s *untimed.Settings) { s.TTL = 3 }, [2]int{}},
	} {
		target, others, found := Budgets(untimedtest.Model(t, c.spec, "literal", c.change), untimedtest.Guard(t), 1000)
		if expect.Equal(t, name, [2]int{target, others}, c.want); found != (target > 0) {
			t.Errorf("%s: found is %t", name, found)
		}
	}
}

func TestOnlyARealRunConfirmsARoute(t *testing.T) {
	p := newProbe(untimedtest.Model(t, "line:5", "literal"), untimedtest.Guard(t), 0)
	p.Confirm([]bool{false, true, true, true, true})
	expect.Equal(t, "the routed nodes", p.Routed, []bool{false, true, true, true, false})
	p.Add([]bool{false, false, false, false, true})
	expect.Equal(t, "with those of a full search", p.Routed, []bool{false, true, true, true, true})
}

func TestAProbeEndsWhenItsWorkIsUsedUp(t *testing.T) {
	m := untimedtest.Model(t, "line:3", "literal")
	p := newProbe(m, untimedtest.Guard(t), 2*workOf(m, untimed.Move{Node: 1}))
	p.playInOrder(m)
	expect.Equal(t, "the routed nodes", p.Routed, []bool{false, false, false})
	expect.Equal(t, "the work of three nodes against that of two", 2*workOf(m, untimed.Move{Node: 1}), 3*workOf(m, untimed.Move{Node: 0}))
}

func TestARouteLeavesAFailedLinkOnlyWithAnotherWayAndEnoughOGMs(t *testing.T) {
	for name, c := range map[string]struct {
		spec         string
		target, ogms int
		want         bool
	}{
		"no other way":                {"line:2", 0, 3, false},
		"one OGM":                     {"ring:3", 0, 1, false},
		"enough OGMs":                 {"ring:3", 0, 3, true},
		"enough OGMs to another node": {"ring:3", 2, 3, true},
	} {
		m := untimedtest.Model(t, c.spec, "literal", func(s *untimed.Settings) { s.Target, s.TargetOGMs, s.LinkFailures = c.target, c.ogms, 1 })
		expect.Equal(t, name, LeavesFailedLink(m, untimedtest.Guard(t)), c.want)
	}
}

func TestRoundsArePlayedToTheLast(t *testing.T) {
	run, moves := untimedtest.Model(t, "line:2", "literal").NewRun(), 0
	playRounds(run, func(untimed.Move) error { moves++; return nil })
	expect.Equal(t, "three OGMs and their echoes", moves, 6)
}
