package batman

import (
	"slices"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

// announce delivers X's OGM with a label that lags behind its number.
func (s *subject) announce(sender NodeID, seq Seq, lag Flags, quality uint8) Decision {
	return s.receive(OGM{Originator: X, Sender: sender, Seq: seq, TTL: 40, Quality: quality, Flags: lag, Boot: 1})
}

// afterRestart delivers X's OGM of a later boot, with no lag.
func (s *subject) afterRestart(boot uint8, sender NodeID, seq Seq, quality uint8) Decision {
	return s.receive(OGM{Originator: X, Sender: sender, Seq: seq, TTL: 40, Quality: quality, Boot: boot})
}

// routed returns a subject that has routed to X through B, and announced 192,
// up to the number 100. C offers less, and D routes through the subject.
func routed(t *testing.T) *subject {
	s := settled(t, loopfree)
	for seq := Seq(61); seq <= 100; seq++ {
		s.announce(B, seq, 0, 200)
		s.announce(C, seq, 0, 150)
		s.announce(D, seq, 0, 184)
	}
	s.expectBest(X, B)
	s.expectLabel(100, 0, 192)
	return s
}

func (s *subject) expectLabel(seq Seq, lag Flags, quality uint8) {
	s.t.Helper()
	if s.out.Seq != seq || s.out.Flags&maxLag != lag || s.out.Quality != quality {
		s.t.Errorf("relayed %+v, want number %d, lag %d and quality %d", s.out, seq, lag, quality)
	}
}

func TestLoopfreeRatesAFullWindowAsIVDoes(t *testing.T) {
	s := newSubject(t, loopfree, MeshParams())
	s.exchange(128,
		func(id NodeID, round int) bool { return id != D || round%2 == 1 },
		func(id NodeID, round int) bool { return id == B || round%2 == 1 })
	s.expectLinks(255, 255/2, 255-255/8)
}

func TestLoopfreeTrustsANewLinkWithinAFewOGMs(t *testing.T) {
	s := newSubject(t, loopfree, MeshParams())
	s.exchange(1, always, func(id NodeID, _ int) bool { return id == B })
	s.expectLinks(255-255/8, 0, 0)
	s.exchange(5, always, always)
	s.expectLinks(255)
}

func TestLoopfreeDoesNotCountAnEchoUnderWayAsLost(t *testing.T) {
	s := settled(t, loopfree)
	s.Originate()
	s.expectLinks(255)
	s.Originate()
	s.expectLinks(255 * 62 / 64)
}

func TestLoopfreeGivesUpALinkThatHasFailedOneWay(t *testing.T) {
	s := newSubject(t, loopfree, MeshParams())
	s.exchange(80, always, func(id NodeID, round int) bool {
		return id == B && round < 70 || id == C && round < 77 || id == D && round%8 == 0
	})
	if s.LinkQuality(0) != 0 || s.LinkQuality(1) == 0 || s.LinkQuality(2) == 0 {
		t.Errorf("the links have %d, %d and %d", s.LinkQuality(0), s.LinkQuality(1), s.LinkQuality(2))
	}
}

func TestLoopfreeTakesOnlyOffersThatBeatWhatItAnnounced(t *testing.T) {
	s := routed(t)
	s.expectRule(s.announce(B, 101, 1, 50), "announce")
	s.announce(D, 101, 1, 184) // through the subject, which announced 192 for 100
	s.announce(C, 101, 1, 192)
	s.expectBest(X, B)
	s.announce(C, 101, 1, 193)
	s.expectBest(X, C)

	s = routed(t)
	s.announce(B, 101, 1, 50)
	s.announce(C, 101, 0, 60) // worse, but newer
	s.expectBest(X, C)
}

func TestLoopfreeTakesNoLabelUpToTheFirstNumberButTheOriginatorsOwn(t *testing.T) {
	s := settled(t, loopfree)
	s.expectRule(s.announce(B, 7, 0, 200), "retract")
	s.announce(B, 8, 1, 200)
	s.expectBest(X)
	s.announce(B, 9, 1, 200)
	s.expectBest(X, B)

	s.Forget(C)
	s.offer(C, C, 65, 50, 255)
	s.expectBest(C, C)
}

func TestLoopfreeKeepsItsNextHopUntilANewCountGoesOn(t *testing.T) {
	for _, first := range []Seq{1, 98, 101, 100 + 1<<15} {
		s := routed(t)
		s.expectRule(s.afterRestart(2, C, first, 250), "retract")
		s.expectBest(X, B)
		s.expectRule(s.announce(D, 100, 0, 184), "outdated")
		s.afterRestart(2, C, first+1, 250)
		s.expectBest(X, C)
	}
}

func TestLoopfreeTakesNoRouteFromTheLastOGMsOfAnOldCount(t *testing.T) {
	s := settled(t, loopfree)
	s.afterRestart(2, C, 1, 100)
	s.announce(D, 100, 0, 184)
	s.expectRule(s.afterRestart(2, B, 1, 100), "outdated")
	s.afterRestart(2, C, 2, 100)
	s.expectBest(X)
	s.afterRestart(2, C, 3, 100)
	s.expectBest(X, C)
}

func TestLoopfreeStopsFollowingCountsThatDoNotGoOn(t *testing.T) {
	s, relayed := routed(t), 0
	for i := range uint8(30) {
		if s.afterRestart(2+i%3, B, 1, 200).Relayed() {
			relayed++
		}
	}
	if relayed != maxChanges {
		t.Errorf("it relayed %d OGMs", relayed)
	}
	s.expectRule(s.afterRestart(9, B, 1, 200), "outdated")
	s.expectRule(s.afterRestart(9, B, 2, 200), "announce")
}

func TestLoopfreeWaitsForADependableNextHopAndLeavesItAfterOneLoss(t *testing.T) {
	s := routed(t)
	s.expectRule(s.announce(C, 101, 0, 150), "wait")
	s.expectRule(s.announce(B, 101, 0, 200), "announce")
	s.expectRule(s.announce(D, 101, 0, 184), "once")
	s.announce(C, 102, 0, 150)
	s.expectBest(X, B)
	s.expectRule(s.announce(C, 103, 0, 150), "announce")
	s.expectBest(X, C)
}

func TestLoopfreeBearsWithALossyNextHopButNotForEver(t *testing.T) {
	s := settled(t, loopfree)
	for seq := range Seq(100) {
		if seq%3 == 0 {
			s.announce(B, seq, 0, 200)
		}
		d := s.announce(C, seq, 0, 120)
		if seq > 32 {
			s.expectBest(X, B)
			s.expectRule(d, map[bool]string{true: "once", false: "announce"}[seq%3 == 0])
		}
	}
	for seq := range Seq(maxSilence) {
		s.announce(C, 100+seq, 0, 120)
	}
	s.expectBest(X, C)
}

func TestLoopfreeKeepsASilentNextHopForWantOfAnotherAndRetracts(t *testing.T) {
	s := routed(t)
	for seq := Seq(101); seq <= 105; seq++ {
		s.announce(D, seq, Flags(seq-100), 184)
	}
	s.expectBest(X, B)
	s.expectLabel(105, 0, 0)
}

func TestLoopfreeChangesOnlyForAClearGain(t *testing.T) {
	s := routed(t)
	s.announce(C, 101, 0, 203)
	s.expectBest(X, B)
	s.announce(C, 101, 0, 208) // one hop fewer
	s.expectBest(X, C)
}

func TestLoopfreeHoldsItsLabelUntilABetterOfferThatLagsIsFeasible(t *testing.T) {
	s := routed(t)
	for seq := Seq(101); seq <= 103; seq++ {
		s.expectBest(X, B)
		s.announce(C, seq, 3, 250)
		s.announce(B, seq, 0, 200)
	}
	s.expectBest(X, C)
}

func TestLoopfreeRestsWhileNoNeighbourHasAUseForIt(t *testing.T) {
	s := routed(t)
	round := func(seq Seq, senders ...NodeID) (relays int) {
		for _, sender := range senders {
			if s.announce(sender, seq, 0, 200).Relayed() {
				relays++
			}
		}
		return relays
	}
	round(101, B, C, D)
	for i, want := range []int{0, 0, 0, 1, 0} {
		if got := round(102+Seq(i), B, C, D); got != want {
			t.Errorf("round %d: %d relays, want %d", i, got, want)
		}
	}
	if round(107, B, C) != 0 || round(108, B, C) != 1 {
		t.Error("it should relay once D has left out a number")
	}
}

func TestLoopfreeKeepsARouteOverAVeryBadPath(t *testing.T) {
	s := settled(t, loopfree)
	for seq, quality := range []uint8{200, 200, 10} {
		s.Node.(Separable).ReceiveGiven(1, 0, &OGM{Originator: X, Sender: B, Seq: Seq(1 + 4*seq), TTL: 9, Quality: quality}, &s.out)
		s.expectLabel(Seq(1+4*seq), 0, []uint8{0, reserve, 9}[seq])
	}
}

func TestLoopfreeRelaysFewerNumbersOfAFaintRoute(t *testing.T) {
	for quality, want := range map[uint8]int{40: 16, 20: 8, 10: 4, 0: 4} {
		s, relays := settled(t, loopfree), 0
		for seq := range Seq(24) {
			if s.announce(B, seq, 0, quality).Relayed() && seq >= 8 {
				relays++
			}
		}
		if relays != want {
			t.Errorf("quality %d: %d relays, want %d", quality, relays, want)
		}
	}
}

func TestLoopfreeEchoesARestartedNeighbourAndMeasuresItsLinkAnew(t *testing.T) {
	s := routed(t)
	s.expectRule(s.receive(OGM{Originator: B, Sender: B, Seq: 1, TTL: 50, Quality: 255, Boot: 2}), "direct")
	if s.out.Seq != 1 || s.out.Boot != 2 || s.out.Flags&Direct == 0 {
		t.Errorf("echoed %+v, want the number 1 of boot 2", s.out)
	}
	s.expectLinks(255 - 255/8)
	s.expectBest(B, B)
}

func TestLoopfreeMovesRoutesOffARemovedNeighbourOnlyToFeasibleOffers(t *testing.T) {
	s := routed(t)
	s.announce(C, 100, 0, 195)
	s.RemoveNeighbour(slotOf(B))
	s.expectBest(X, C)
	s.RemoveNeighbour(slotOf(C))
	s.expectBest(X)
}

// These are the two ways round the argument in docs/loopfree.md.
// relayer is a node whose links are all confirmed. out is its latest rebroadcast.
type relayer struct {
	Separable
	neighbours []NodeID
	out        OGM
}

func newRelayer(v Variant, id NodeID, neighbours ...NodeID) *relayer {
	return &relayer{Separable: v.NewNode(PaperParams(), id, testNodes, neighbours).(Separable), neighbours: neighbours}
}

func (r *relayer) hear(m OGM) {
	r.ReceiveGiven(255, Slot(slices.Index(r.neighbours, m.Sender)), &m, &r.out)
}

func (r *relayer) routesBy(neighbour NodeID) bool {
	return r.NextHop(X) == Slot(slices.Index(r.neighbours, neighbour))
}

func fromC(seq Seq, quality uint8) OGM {
	return OGM{Originator: X, Sender: C, Seq: seq, TTL: 9, Quality: quality}
}

// lineToX returns A and B after four numbers. B routes to X through A, and A through C.
func lineToX(v Variant) (a, b *relayer) {
	a, b = newRelayer(v, A, C, B), newRelayer(v, B, A, X)
	for seq := range Seq(4) {
		a.hear(fromC(seq+1, 200))
		b.hear(a.out)
	}
	return a, b
}

func TestARestartedRelayThatHearsALateNumberTakesNoRouteThroughItself(t *testing.T) {
	for _, v := range []Variant{loopfree, TrustingFirstOffers()} {
		a, b := lineToX(v)
		a.Reset()
		a.hear(fromC(1, 0))
		// B overhears the next number from X, and echoes it with its route through A.
		b.ReceiveGiven(0, 1, &OGM{Originator: X, Sender: X, Seq: 5, TTL: 9, Quality: 255}, &b.out)
		a.hear(b.out)
		if loops := a.routesBy(B) && b.routesBy(A); loops != (v.Name() == "trusting") {
			t.Errorf("%s: a loop is %t", v.Name(), loops)
		}
	}
}

func TestLoopfreeCanLoopIfNumbersGoHalfWayRound(t *testing.T) {
	a, b := lineToX(loopfree)
	a.hear(fromC(11, 0))
	a.hear(fromC(1, 0))
	if a.hear(b.out); !a.routesBy(B) || !b.routesBy(A) {
		t.Error("no loop, so the docs promise too little")
	}
}

func TestLoopfreeCanLoopIfAllThatARestartedRelayHearsIsLate(t *testing.T) {
	a, b, d := newRelayer(loopfree, A, C, B), newRelayer(loopfree, B, A, D), newRelayer(loopfree, D, A)
	var fromA []OGM
	for seq := range Seq(4) {
		a.hear(fromC(seq+1, 200))
		d.hear(a.out)
		fromA = append(fromA, a.out)
	}
	// B has missed all but the first, and its rebroadcast of that is late, as is C's copy.
	b.hear(fromA[0])
	a.Reset()
	a.hear(fromC(1, 0))
	a.hear(b.out)
	b.hear(d.out)
	if a.hear(b.out); !a.routesBy(B) || !b.routesBy(D) || !d.routesBy(A) {
		t.Error("no loop, so the docs promise too little")
	}
}

func TestLoopfreeCanLoopIfTwoOGMsOfAnEndedCountAreOvertaken(t *testing.T) {
	a, b := newRelayer(loopfree, A, C, B), newRelayer(loopfree, B, A)
	of := func(boot uint8, sender NodeID, seq Seq, quality uint8) OGM {
		return OGM{Originator: X, Sender: sender, Boot: boot, Seq: seq, TTL: 9, Quality: quality}
	}
	a.hear(of(1, C, 4, 200))
	for seq := range Seq(4) {
		a.hear(of(2, C, seq+1, 200))
		b.hear(a.out)
	}
	// B sent the second before it followed the new count.
	a.hear(of(1, C, 5, 0))
	if a.hear(of(1, B, 6, 200)); !a.routesBy(B) || !b.routesBy(A) {
		t.Error("no loop, so the docs promise too little")
	}
}

func TestLoopfreeCountsACopyThatIsUpToFourNumbersLate(t *testing.T) {
	s := routed(t)
	for seq := Seq(101); seq <= 106; seq++ {
		s.announce(B, seq, 0, 200)
	}
	s.expectRule(s.announce(C, 101, 0, 150), "outdated")
	s.expectRule(s.announce(C, 102, 0, 150), "once")
}

func TestLoopfreeScoresAnOfferByItsQualityTimesTheLinks(t *testing.T) {
	expect.Equal(t, "score over a perfect link", routed(t).Ranking(X, slotOf(B)).Score, 200)
}
