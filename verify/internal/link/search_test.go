package link

import (
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/verify/internal/untimed"
	"github.com/batlab/batlab/verify/internal/untimed/untimedtest"
)

var (
	unconfirmed = Quality{}
	confirmed   = Quality{Value: batman.MaxQuality}
	either      = []Quality{unconfirmed, confirmed}
)

// profileOf returns that of two nodes of the variant literal. End 0 is the target.
func profileOf(t *testing.T, changes ...func(*untimed.Settings)) *Profile {
	t.Helper()
	links, err := Search(untimedtest.Model(t, "line:2", "literal", changes...), untimedtest.Guard(t))
	expect.NoError(t, err)
	return links[0]
}

func TestALinkIsConfirmedAtSomePointOfTheFirstRound(t *testing.T) {
	p := profileOf(t)
	expect.Equal(t, "rounds", p.rounds, [2][]Round{
		{{AnyTime: either, Direct: either}, {AnyTime: []Quality{confirmed}}},
		{{AnyTime: either, Direct: either}, {AnyTime: []Quality{confirmed}, Direct: []Quality{confirmed}}},
	})
	expect.Equal(t, "losses to stay unconfirmed", p.LossesToStayUnconfirmed, -1)
}

func TestOneLossKeepsALinkUnconfirmedInTheSecondRound(t *testing.T) {
	p := profileOf(t, func(s *untimed.Settings) { s.Losses = 2 })
	// Node 1 has lost its own OGM or the echo. The target's own OGMs play no part.
	expect.Equal(t, "qualities", p.Round(1, 2).Direct, []Quality{confirmed, {Needs: Losses{Other: 1}}})
	expect.Equal(t, "losses to stay unconfirmed", p.LossesToStayUnconfirmed, 1)
	p = profileOf(t, func(s *untimed.Settings) { s.Losses, s.OGMs = 2, 2 })
	expect.Equal(t, "losses with two OGMs each", p.LossesToStayUnconfirmed, 2)
}

func TestANodeThatSendsNothingConfirmsNoLink(t *testing.T) {
	p := profileOf(t, func(s *untimed.Settings) { s.OGMs = 0 })
	expect.Equal(t, "qualities", p.Round(1, 2).AnyTime, []Quality{unconfirmed})
	expect.Equal(t, "losses to stay unconfirmed", p.LossesToStayUnconfirmed, 0)
}

// Only the target sends a second OGM, which outdates the echo of its first.
func TestALinkLapsesOnlyIfItsEchoCanExpire(t *testing.T) {
	for timeout, want := range map[int][2]bool{1: {true, false}, 2: {false, false}} {
		expect.Equal(t, "the ends that lapse", profileOf(t, func(s *untimed.Settings) { s.LinkTimeout = timeout }).Lapses, want)
	}
}

func TestEndlessRoundsAreAlikeFromTheSecondOn(t *testing.T) {
	p := profileOf(t, func(s *untimed.Settings) { s.Unbounded, s.TargetOGMs, s.LinkFailures = true, 1, 1 })
	expect.Equal(t, "rounds", p.Rounds(), 2)
	expect.Equal(t, "the first round", *p.Round(0, 1), Round{AnyTime: either, Direct: either})
	expect.Equal(t, "a late round", *p.Round(0, 99), Round{AnyTime: []Quality{confirmed}, Direct: []Quality{confirmed}})
}

func TestARestartedEndIsUnconfirmedUntilItHasANewEcho(t *testing.T) {
	p := profileOf(t, func(s *untimed.Settings) { s.Free, s.Restarts = true, 1 })
	expect.Equal(t, "rounds", p.Rounds(), 1)
	expect.Equal(t, "qualities", p.Round(1, 1).AnyTime, []Quality{unconfirmed, {Restarts: 1}, confirmed, {Value: batman.MaxQuality, Restarts: 1}})
	expect.Equal(t, "qualities before an echo", p.Round(1, 1).Unechoed, []Quality{{Restarts: 1}})
	// The draft has no boots, so the target takes the echo of an old OGM 1 for that of a new one.
	expect.Equal(t, "those of the target", p.Round(0, 1).Unechoed, []Quality{{Restarts: 1}, {Value: batman.MaxQuality, Restarts: 1}})
}

func TestRoundsThatRepeatAreFoldedIntoOne(t *testing.T) {
	round := func(qualities ...Quality) Round { return Round{AnyTime: qualities, Direct: qualities[:1]} }
	steady, otherDirect := Round{AnyTime: either, Direct: either}, round(either...)
	p := Profile{rounds: [2][]Round{
		{steady, steady, round(confirmed), round(unconfirmed)},
		{otherDirect, steady, round(unconfirmed), round(confirmed)},
	}}
	p.fold(2)
	expect.Equal(t, "rounds", p.rounds, [2][]Round{{steady, steady}, {otherDirect, steady}})
}

func TestAQualityIsListedOnlyWithTheFewestFaults(t *testing.T) {
	kept := []Quality{
		{Value: 9, PeerRestarts: 1}, {Value: 9, Restarts: 1, PeerRestarts: 1},
		{Value: 7, Needs: Losses{Other: 1}}, {Value: 7, Needs: Losses{Direct: 1}}, {Value: 9, Needs: Losses{Other: 1}},
	}
	seen := map[Quality]bool{{Value: 7, Needs: Losses{1, 1}}: true, {Value: 9, PeerRestarts: 2}: true}
	for _, q := range kept {
		seen[q] = true
	}
	expect.Equal(t, "qualities", cheapest(seen), kept)
}

func TestOnlyAFaithfulEchoOfALivingDirectOGMPasses(t *testing.T) {
	direct, dying, relayed := batman.OGM{Seq: 3, TTL: 2}, batman.OGM{Seq: 3, TTL: 1}, batman.OGM{Sender: 1, Seq: 3, TTL: 2}
	echo := &batman.OGM{Seq: 3, Flags: batman.Direct}
	for name, c := range map[string]struct {
		heard  batman.OGM
		answer *batman.OGM
		passes bool
	}{
		"an echo":                  {direct, echo, true},
		"no echo":                  {direct, nil, false},
		"another number":           {direct, &batman.OGM{Seq: 4, Flags: batman.Direct}, false},
		"another boot":             {direct, &batman.OGM{Seq: 3, Boot: 1, Flags: batman.Direct}, false},
		"no echo at TTL 1":         {dying, nil, true},
		"an echo at TTL 1":         {dying, echo, false},
		"a rebroadcast":            {relayed, &batman.OGM{Seq: 4}, true},
		"an echo of a rebroadcast": {relayed, echo, false},
	} {
		expect.Equal(t, name+" passes", CheckEcho(&c.heard, c.answer) == nil, c.passes)
	}
}
