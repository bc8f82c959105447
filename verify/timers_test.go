package verify

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
)

// probing confirms a link when it hears a probe, and routes to each neighbour
// whose OGM comes over a confirmed link. Its second further timer only counts.
type probing struct {
	batman.Table[uint8, struct{}, struct{}, struct{}]
}

const probeKind = 1

func (n *probing) Originate() { n.Broadcast(n.NextOGM()) }

func (n *probing) Tick(timer int) {
	if timer == 0 {
		n.Broadcast(batman.OGM{Originator: n.ID(), Kind: probeKind, Metric: 1000})
	} else {
		*n.Own()++
	}
}

func (n *probing) Receive(from batman.Slot, link uint8, m *batman.OGM) batman.Decision {
	if m.Kind == probeKind {
		n.SetLinkQuality(from, batman.MaxQuality)
	} else if link > 0 {
		n.SetNextHop(m.Originator, n.Route(m.Originator), from)
	}
	return flooded
}

func (n *probing) Reselect(batman.NodeID) {}

func (n *probing) Ranking(batman.NodeID, batman.Slot) batman.Ranking {
	return batman.Ranking{Score: int(*n.Own())}
}

func probingModel(t *testing.T, changes ...func(*Settings)) Model {
	period := func(_ batman.Params, interval float64) float64 { return interval }
	m := model(t, "line:2", "literal", changes...)
	m.Variant = batman.Definition{
		Name: "probing", Traits: batman.Traits{Metric: "kbit/s"}, Kinds: []string{"probe"},
		Timers: []batman.Timer{{Name: "probe", Period: period}, {Name: "count", Period: period}},
		New:    func(batman.Params) batman.Protocol { return new(probing) },
	}.Variant()
	return m
}

func TestEachTimerFiresOnceARoundInAnyOrder(t *testing.T) {
	ticks := func(s State, node int) int { return s.Ranking(node, 0, 1-node).Score }
	properties := []Property{
		LinksDiscovered(), RoutesDiscovered(),
		Finally("as often", func(s State) bool { return ticks(s, 0) == 2 && ticks(s, 1) == 1 }),
		Always("in rounds", func(s State) bool { return ticks(s, 0) < 2 || s.Sent(0) > 0 && s.Sent(1) > 0 && ticks(s, 1) > 0 }),
		Always("tick first", func(s State) bool { return ticks(s, 0) >= s.Sent(0) }),
		Always("OGM first", func(s State) bool { return ticks(s, 0) <= s.Sent(0) }),
	}
	if got := named(check(t, probingModel(t), Options{Properties: properties}), Violated); got != "tick first OGM first" {
		t.Errorf("in rounds, %q are violated", got)
	}
	if got := named(check(t, probingModel(t, free), Options{Properties: properties}), Violated); got != "routes-discovered in rounds tick first OGM first" {
		t.Errorf("with no rounds, %q are violated", got)
	}
}

func TestTimersOfTheSameNameAreRefused(t *testing.T) {
	m := probingModel(t)
	d := m.Variant.Definition()
	d.Timers = []batman.Timer{d.Timers[0], d.Timers[0]}
	m.Variant = d.Variant()
	if err := m.Validate(); err == nil || !strings.Contains(err.Error(), "two timers have the same name") {
		t.Errorf("got the error %v", err)
	}
}

func TestATickIsAMoveOfItsOwn(t *testing.T) {
	m := probingModel(t, targetOGMs(1), withFaults(1, 0))
	trace := check(t, m, Options{Properties: []Property{LinksDiscovered()}}).Properties[0].Trace
	seen := map[string]int{}
	for _, step := range trace.Steps {
		what := fmt.Sprint(step.Action, " ", step.Timer)
		if step.OGM != nil {
			what += fmt.Sprintf(" sends %q with %d", step.OGM.Kind, *step.OGM.Metric)
		}
		seen[what]++
	}
	if want := map[string]int{`originate  sends "" with 0`: 2, `tick probe sends "probe" with 1000`: 2, "tick count": 2}; !maps.Equal(seen, want) {
		t.Errorf("the steps are %v, want %v", seen, want)
	}
	if _, err := Replay(t.Context(), m, LinksDiscovered(), trace.Moves()); err != nil {
		t.Error(err)
	}
	count := Move{Action: Tick, Node: "0", Timer: "count"}
	expectRefusal(t, m, "as often as it may", count, count)
	expectRefusal(t, m, `no timer "other"`, Move{Action: Tick, Node: "0", Timer: "other"})
	count.Lost = []string{"1"}
	expectRefusal(t, m, "could not take place", count)
}

// asking has a timer that routes to node 0 by the first slot, and sends two
// messages to the neighbour in the last. A node that hears one routes by its sender.
type asking struct{ probing }

func (n *asking) Tick(int) {
	n.SetNextHop(0, n.Route(0), 0)
	n.Send(n.Slots()-1, batman.OGM{Originator: n.ID(), Kind: 7})
	n.Send(n.Slots()-1, batman.OGM{Originator: n.ID(), Kind: probeKind})
}

func (n *asking) Receive(from batman.Slot, _ uint8, _ *batman.OGM) batman.Decision {
	n.SetNextHop(0, n.Route(0), from)
	return flooded
}

func TestATraceShowsAddresseesAndChangesThatNoMessageIsAbout(t *testing.T) {
	m := probingModel(t, withFaults(1, 0))
	d := m.Variant.Definition()
	d.New = func(batman.Params) batman.Protocol { return new(asking) }
	m.Variant, m.Topology = d.Variant(), graphOf(t, "01 12")
	tick := Move{Action: Tick, Node: "1", Timer: "probe"}
	steps := replayed(t, m, never, tick, Move{Action: Send, Node: "1"}).Steps
	first := OGM{Originator: "1", Sender: "1", Kind: "kind 7", Addressee: "2", Metric: new(uint32)}
	expect.Equal(t, "the first message", *steps[0].OGM, first)
	expect.Equal(t, "the second", []string{steps[0].Events[0].Reason, string(steps[1].Action), steps[1].OGM.Kind}, []string{"waits to be sent", "send", "probe"})
	expect.Equal(t, "changes", steps[0].Changes, []RouteChange{{"1", "0", HopChange{After: []string{"0"}}}, {"2", "0", HopChange{After: []string{"1"}}}})
	expect.Equal(t, "changes of the second step", steps[1].Changes, nil)
	tick.Lost = []string{"0"}
	expectRefusal(t, m, "could not take place", tick)
}

// tied counts both of its neighbours as best next hops, once it has chosen one.
type tied struct{ asking }

func (n *tied) BestHops(buf []batman.Slot, destination batman.NodeID) []batman.Slot {
	if n.Route(destination).NextHop() == batman.NoSlot {
		return buf
	}
	return append(buf, 0, 1)
}

func TestATraceListsTheHopThatPacketsTakeFirst(t *testing.T) {
	m := probingModel(t)
	d := m.Variant.Definition()
	d.New = func(batman.Params) batman.Protocol { return new(tied) }
	m.Variant, m.Topology = d.Variant(), graphOf(t, "01 12 02")
	expect.Equal(t, "the hops of node 1", replayed(t, m, never, send("2")).Steps[0].NextHops["1"]["0"], []string{"2", "0"})
}
