package batman

// These tests follow the paper's Sections 4 and 5, rule by rule.

import (
	"bytes"
	"testing"
)

func TestOwnNumberIsIncrementedBeforeEachOGMAndWraps(t *testing.T) {
	s := newSubject(t, literal, Params{SeqRange: 4, Window: 2, TTL: 7, LinkTimeout: 2})
	for _, want := range []Seq{1, 2, 3, 0, 1} {
		s.Originate()
		if m := s.out.Sent[0]; m != (OGM{Originator: A, Sender: A, Seq: want, TTL: 7}) {
			t.Errorf("got %+v, want number %d", m, want)
		}
	}
}

func TestRule524OwnOGMIsNeverRankedOrRelayed(t *testing.T) {
	eachDraftVariant(t, func(t *testing.T, v Variant) {
		s := linked(t, v)
		s.expectRule(s.hear(A, B, 1, 8), "5.2.4")
		s.expectBest(A)
	})
}

func TestProcess53OnlyADirectEchoOfTheLatestOGMConfirmsALink(t *testing.T) {
	for name, c := range map[string]struct {
		seq       Seq
		flags     Flags
		confirmed bool
	}{
		"direct": {2, Direct, true}, "flagged unidirectional": {2, Direct | Unidirectional, true},
		"by a detour": {2, 0, false}, "late": {1, Direct, false}, "early": {3, Direct, false},
	} {
		s := newSubject(t, literal, PaperParams())
		s.Originate()
		s.Originate()
		s.receive(OGM{Originator: A, Sender: C, Seq: c.seq, TTL: 9, Flags: c.flags})
		if got := s.LinkQuality(slotOf(C)) > 0; got != c.confirmed || s.LinkQuality(slotOf(B)) != 0 {
			t.Errorf("%s: confirmed is %v", name, got)
		}
	}
}

func TestProcess53ALinkExpiresAtTheTimeoutAndReturnsWhenNumbersWrap(t *testing.T) {
	s, p := linked(t, literal), PaperParams()
	for sent := 1; sent <= p.SeqRange; sent++ {
		s.Originate()
		if got, want := s.LinkQuality(slotOf(B)) > 0, sent < p.LinkTimeout || sent == p.SeqRange; got != want {
			t.Errorf("%d OGMs after the echo, bidirectional is %v", sent, got)
		}
	}
}

func TestRule525DropsWhatIsFlaggedUnidirectional(t *testing.T) {
	eachDraftVariant(t, func(t *testing.T, v Variant) {
		s := linked(t, v)
		s.expectRule(s.receive(OGM{Originator: X, Sender: B, Seq: 1, TTL: 9, Flags: Direct | Unidirectional}), "5.2.5")
		s.expectBest(X)
	})
}

func TestRule526NeedsABidirectionalLink(t *testing.T) {
	eachDraftVariant(t, func(t *testing.T, v Variant) {
		s := newSubject(t, v, PaperParams())
		s.expectRule(s.hear(X, B, 1, 9), "none")
		s.expectBest(X)
	})
}

// In each case, X's numbers 8 and 10 have come through B with TTL 7.
func TestRules526And527ByVariant(t *testing.T) {
	const both, rank, relay, none = "5.2.6+5.2.7", "5.2.6", "5.2.7", "none"
	for name, c := range map[string]struct {
		sender NodeID
		seq    Seq
		ttl    uint8
		want   [3]string // literal, alternative, verbatim
	}{
		"newer from the best":             {B, 11, 3, [3]string{both, both, both}},
		"newer from another":              {C, 11, 9, [3]string{rank, rank, rank}},
		"ahead by half the range":         {B, 2, 7, [3]string{both, both, both}},
		"ahead by more than half":         {B, 3, 7, [3]string{none, none, none}},
		"TTL 2":                           {B, 11, 2, [3]string{both, both, both}},
		"TTL 1":                           {B, 11, 1, [3]string{rank, rank, rank}},
		"fresh from the best":             {B, 9, 7, [3]string{relay, both, both}},
		"fresh from the best, better TTL": {B, 9, 8, [3]string{relay, both, both}},
		"fresh from the best, worse TTL":  {B, 9, 6, [3]string{relay, none, rank}},
		"fresh from another":              {C, 10, 7, [3]string{none, rank, rank}},
		"fresh from another, worse TTL":   {C, 10, 6, [3]string{none, none, rank}},
		"oldest in the window":            {B, 6, 7, [3]string{relay, both, both}},
		"just before the window":          {B, 5, 7, [3]string{none, none, none}},
		"duplicate with the last TTL":     {B, 10, 7, [3]string{relay, none, none}},
		"duplicate with a better TTL":     {B, 10, 8, [3]string{none, none, none}},
	} {
		for i, v := range draftVariants {
			t.Run(name+"/"+v.Name(), func(t *testing.T) {
				s := linked(t, v)
				s.hear(X, B, 8, 7)
				s.hear(X, B, 10, 7)
				s.expectRule(s.hear(X, c.sender, c.seq, c.ttl), c.want[i])
			})
		}
	}
}

func TestRule527IsJudgedBeforeRanking(t *testing.T) {
	eachDraftVariant(t, func(t *testing.T, v Variant) {
		s := linked(t, v)
		s.expectRule(s.hear(X, B, 1, 9), "5.2.6")
		s.expectRule(s.hear(X, B, 2, 9), "5.2.6+5.2.7")
	})
}

func TestProcess55SetsSenderTTLAndFlags(t *testing.T) {
	s := newSubject(t, literal, PaperParams())
	expect := func(d Decision, want OGM) {
		t.Helper()
		if !d.Relayed() || s.relayed != want {
			t.Errorf("%s: %+v, want %+v", d.Reason(), s.relayed, want)
		}
	}
	expect(s.hear(B, B, 1, 10), OGM{Originator: B, Sender: A, Seq: 1, TTL: 9, Flags: Direct | Unidirectional})
	s.Originate()
	s.echo(B)
	expect(s.hear(B, B, 2, 10), OGM{Originator: B, Sender: A, Seq: 2, TTL: 9, Flags: Direct})
	s.hear(X, B, 1, 9)
	expect(s.receive(OGM{Originator: X, Sender: B, Seq: 2, TTL: 9, Flags: Direct}), OGM{Originator: X, Sender: A, Seq: 2, TTL: 8})
}

func TestProcess54DesignatesOneNextHopInLiteral(t *testing.T) {
	s := linked(t, literal)
	s.hear(X, D, 1, 9)
	s.hear(X, C, 2, 9)
	s.hear(X, B, 3, 9)
	s.expectBest(X, D) // it stays while it has the top count
	s.hear(X, C, 7, 9)
	s.expectCounts(X, 1, 1, 0)
	s.expectBest(X, C) // else the sender takes over, if it has the top count

	s = linked(t, literal)
	for i, sender := range []NodeID{D, D, B, B} {
		s.hear(X, sender, Seq(1+i), 9)
	}
	if d := s.hear(X, C, 6, 9); !d.Rerouted() {
		t.Error("the change of next hop was not reported")
	}
	s.expectCounts(X, 2, 1, 1)
	s.expectBest(X, B) // else the lowest id that has it
}

func TestProcess54KeepsTiesInTheAlternative(t *testing.T) {
	s := linked(t, alternative)
	s.hear(X, D, 1, 9)
	s.hear(X, C, 1, 9)
	s.expectBest(X, C, D)
	s.hear(X, D, 2, 9)
	s.expectBest(X, D)
}

// The paper's Section 2. Its figure gives only counts, so the marks are ours.
func TestThePapersWorkedExample(t *testing.T) {
	s := newSubject(t, alternativeVerbatim, PaperParams())
	for s.Seq() != 14 {
		s.Originate()
	}
	s.echo(B, C, D)
	play := func(originator NodeID, first Seq, senders ...[]NodeID) {
		for i, list := range senders {
			for _, sender := range list {
				s.hear(originator, sender, (first+Seq(i))%16, 8)
			}
		}
	}
	// The window of B runs from 13 over the wrap to 1.
	play(B, 13, []NodeID{B, C}, []NodeID{D}, []NodeID{B}, []NodeID{C, D}, []NodeID{B})
	s.expectCounts(B, 3, 2, 2)
	s.expectBest(B, B)
	if entry, _ := s.Originator(B); entry != (OriginatorEntry{Seq: 1, TTL: 8}) {
		t.Errorf("recorded %+v of B", entry)
	}
	// The window of C runs from 6 to 10.
	play(C, 6, []NodeID{C}, []NodeID{C}, []NodeID{B, D}, []NodeID{B, C}, []NodeID{B})
	s.expectCounts(C, 3, 3, 1)
	s.expectBest(C, B, C)

	// B echoes A's number 2, and its link outlives those confirmed at 14.
	for s.Seq() != 2 {
		s.Originate()
	}
	s.echo(B)
	// C's number 12 comes through D, and 6 and 7 leave the window.
	s.hear(C, D, 12, 8)
	s.expectCounts(C, 3, 1, 2)
	s.expectBest(C, B)
	s.Originate()
	if s.LinkQuality(slotOf(B)) == 0 || s.LinkQuality(slotOf(C)) != 0 {
		t.Error("only the link to B should be left")
	}
}

func TestAReadingMayRankWhatTheBuiltInOnesDrop(t *testing.T) {
	everything := func(Facts) bool { return true }
	s := linked(t, Reading{Name: "greedy", Rank: everything, Relay: everything, Designated: true}.Variant())
	s.hear(X, B, 8, 9)
	s.expectRule(s.hear(X, C, 8, 9), "5.2.6")
	s.expectCounts(X, 1, 1, 0)
	// A number that is older than the window has no place to be marked.
	s.expectRule(s.hear(X, D, 2, 9), "5.2.6")
	s.expectCounts(X, 1, 1, 0)
}

func TestOfTwoLinksToOneNeighbourTheLowerSlotWinsATie(t *testing.T) {
	n := alternative.NewDriver(PaperParams(), A, testNodes, OneInterface(B, B), new(Output))
	n.Originate()
	for _, s := range []Slot{1, 0} {
		n.Receive(s, &OGM{Originator: A, Sender: B, Seq: 1, Flags: Direct})
		n.Receive(s, &OGM{Originator: X, Sender: B, Seq: 1, TTL: 9})
	}
	if n.NextHop(X) != 0 {
		t.Errorf("the next hop is slot %d", n.NextHop(X))
	}
}

// In each case, X's numbers 8 and 10 have come through B with TTL 7, and D's link is not confirmed.
func TestTheDraftsDecisionsSayWhy(t *testing.T) {
	for want, m := range map[string]OGM{
		"5.2.6+5.2.7: ranked and relayed: newer, from a best next hop":              {Originator: X, Sender: B, Seq: 11, TTL: 7},
		"5.2.6+5.2.7: ranked and relayed: newer, from its originator":               {Originator: C, Sender: C, Seq: 1, TTL: 7},
		"5.2.6: ranked: newer, TTL spent":                                           {Originator: X, Sender: B, Seq: 11, TTL: 1},
		"5.2.6: ranked: fresh, not from a best next hop":                            {Originator: X, Sender: C, Seq: 10, TTL: 7},
		"5.2.7: relayed as unidirectional: from its originator, link not confirmed": {Originator: D, Sender: D, Seq: 1, TTL: 7},
		"none: dropped: link not confirmed":                                         {Originator: X, Sender: D, Seq: 11, TTL: 7},
		"none: dropped: duplicate, from a best next hop":                            {Originator: X, Sender: B, Seq: 10, TTL: 7},
		"none: dropped: fresh, TTL below the last":                                  {Originator: X, Sender: B, Seq: 9, TTL: 6},
		"none: dropped: fresh, TTL below the last, not from a best next hop":        {Originator: X, Sender: C, Seq: 9, TTL: 6},
		"none: dropped: older than the window, from a best next hop":                {Originator: X, Sender: B, Seq: 5, TTL: 6},
	} {
		s := newSubject(t, alternative, PaperParams())
		s.Originate()
		s.echo(B, C)
		s.hear(X, B, 8, 7)
		s.hear(X, B, 10, 7)
		expectWords(t, s.receive(m), want)
	}
	s := linked(t, literal)
	s.hear(X, B, 8, 7)
	expectWords(t, s.hear(X, B, 7, 7), "5.2.7: relayed: fresh, from a best next hop")
	expectWords(t, s.hear(X, C, 7, 7), "none: dropped: not newer, not from a best next hop")
}

// The window is 5, and one number is still to come.
func TestSimplifyingMakesRoutesAlikeThatDifferOnlyInSpentHistory(t *testing.T) {
	simplified := func(ttl uint8, senders ...NodeID) []byte {
		s := linked(t, literal)
		for i, sender := range senders {
			s.hear(X, sender, Seq(1+i), ttl)
		}
		s.Simplify(X, 6, 1)
		return s.Pack(nil, RoutePart(X))
	}
	if !bytes.Equal(simplified(9, D, B, B, B, C), simplified(5, C, B, B, D, B)) {
		t.Error("the routes differ, though B leads by too much in both")
	}
	if bytes.Equal(simplified(9, D, B, B, B, C), simplified(9, B, B, B, C, C)) {
		t.Error("the routes are alike, though C can take over in one")
	}
}
