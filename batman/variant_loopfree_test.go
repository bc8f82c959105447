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
	if s.relayed.Seq != seq || s.relayed.Flags&maxLag != lag || s.relayed.Quality != quality {
		s.t.Errorf("relayed %+v, want number %d, lag %d and quality %d", s.relayed, seq, lag, quality)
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
	for seq := range Seq(9) {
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
		s.receiveOver(1, OGM{Originator: X, Sender: B, Seq: Seq(1 + 4*seq), TTL: 9, Quality: quality})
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
	if s.relayed.Seq != 1 || s.relayed.Boot != 2 || s.relayed.Flags&Direct == 0 {
		t.Errorf("echoed %+v, want the number 1 of boot 2", s.relayed)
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

// relayer is a node whose links are all confirmed. relayed is its latest rebroadcast.
type relayer struct {
	*Driver
	neighbours []NodeID
	relayed    OGM
}

func newRelayer(v Variant, id NodeID, neighbours ...NodeID) *relayer {
	return &relayer{Driver: v.NewDriver(PaperParams(), id, testNodes, OneInterface(neighbours...), new(Output)), neighbours: neighbours}
}

func (r *relayer) hear(m OGM) { r.hearOver(255, m) }

func (r *relayer) hearOver(link uint8, m OGM) {
	if r.ReceiveGiven(link, Slot(slices.Index(r.neighbours, m.Sender)), &m).Relayed() {
		r.relayed = r.out.Sent[0]
	}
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
		b.hear(a.relayed)
	}
	return a, b
}

func TestARestartedRelayThatHearsALateNumberTakesNoRouteThroughItself(t *testing.T) {
	for _, v := range []Variant{loopfree, TrustingFirstOffers()} {
		a, b := lineToX(v)
		a.Reset()
		a.hear(fromC(1, 0))
		// B overhears the next number from X, and echoes it with its route through A.
		b.hearOver(0, OGM{Originator: X, Sender: X, Seq: 5, TTL: 9, Quality: 255})
		a.hear(b.relayed)
		if loops := a.routesBy(B) && b.routesBy(A); loops != (v.Name() == "trusting") {
			t.Errorf("%s: a loop is %t", v.Name(), loops)
		}
	}
}

func TestLoopfreeCanLoopIfNumbersGoHalfWayRound(t *testing.T) {
	a, b := lineToX(loopfree)
	a.hear(fromC(11, 0))
	a.hear(fromC(1, 0))
	if a.hear(b.relayed); !a.routesBy(B) || !b.routesBy(A) {
		t.Error("no loop, so the docs promise too little")
	}
}

func TestLoopfreeCanLoopIfAllThatARestartedRelayHearsIsLate(t *testing.T) {
	a, b, d := newRelayer(loopfree, A, C, B), newRelayer(loopfree, B, A, D), newRelayer(loopfree, D, A)
	var fromA []OGM
	for seq := range Seq(4) {
		a.hear(fromC(seq+1, 200))
		d.hear(a.relayed)
		fromA = append(fromA, a.relayed)
	}
	// B has missed all but the first, and its rebroadcast of that is late, as is C's copy.
	b.hear(fromA[0])
	a.Reset()
	a.hear(fromC(1, 0))
	a.hear(b.relayed)
	b.hear(d.relayed)
	if a.hear(b.relayed); !a.routesBy(B) || !b.routesBy(D) || !d.routesBy(A) {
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
		b.hear(a.relayed)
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

// overhearing returns a subject that routes to D through B and announces 192, and has
// just echoed D's number 21 over a link of some quality. C announces the other quality.
func overhearing(t *testing.T, link, ofC uint8) *subject {
	s := newSubject(t, loopfree, MeshParams())
	for seq := Seq(1); ; seq++ {
		s.expectRule(s.receiveOver(link, OGM{Originator: D, Sender: D, Seq: seq, TTL: 50, Quality: 255}), "direct")
		if seq == 21 {
			s.expectBest(D, B)
			s.expectLabel(21, 1, 192)
			return s
		}
		s.relayOfD(B, seq, 0, 200)
		s.relayOfD(C, seq, 0, ofC)
	}
}

func (s *subject) relayOfD(sender NodeID, seq Seq, lag Flags, quality uint8) Decision {
	return s.receiveOver(255, OGM{Originator: D, Sender: sender, Seq: seq, TTL: 40, Quality: quality, Flags: lag})
}

func TestLoopfreeRenewsItsEchoOnceWhenItsNextHopBringsTheNumber(t *testing.T) {
	s := overhearing(t, 40, 100)
	s.expectRule(s.relayOfD(C, 21, 0, 100), "once")
	s.expectRule(s.relayOfD(B, 21, 0, 200), "renew")
	s.expectOut(OGM{Originator: D, Sender: A, Seq: 21, TTL: 39, Quality: 192, Flags: held})
	s.expectRule(s.relayOfD(B, 21, 0, 200), "once")
}

func TestLoopfreeRenewsOnlyANewerRouteThatIsNeededBeyondAPoorLink(t *testing.T) {
	for name, c := range map[string]struct {
		link, ofC uint8
		lag       Flags
		ofB       uint8
		want      string
	}{
		"a link below 3/4 of the route": {143, 100, 0, 200, "renew"},
		"a link of 3/4 of the route":    {144, 100, 0, 200, "once"},
		"no neighbour is worse off":     {40, 192, 0, 200, "once"},
		"the next hop's route is older": {40, 100, 1, 200, "once"},
	} {
		t.Run(name, func(t *testing.T) {
			s := overhearing(t, c.link, c.ofC)
			s.expectRule(s.relayOfD(B, 21, c.lag, c.ofB), c.want)
		})
	}
}

func TestLoopfreeDoesNotRenewANumberThatItHasNotOverheard(t *testing.T) {
	s := overhearing(t, 40, 100)
	s.expectRule(s.relayOfD(C, 22, 1, 100), "announce")
	s.expectRule(s.relayOfD(B, 22, 0, 200), "once")
}

func TestLoopfreesDecisionsSayWhy(t *testing.T) {
	s := routed(t)
	expectWords(t, s.announce(C, 101, 0, 150), "wait: feasible, not clearly better; not relayed: the next hop's copy is expected")
	expectWords(t, s.receive(OGM{Originator: X, Sender: B, Seq: 101, TTL: 1, Quality: 200, Boot: 1}), "ttl: from the next hop; not relayed: TTL spent")
	expectWords(t, s.announce(D, 101, 1, 184), "announce: not feasible; relayed with the node's route")
	expectWords(t, s.announce(C, 101, 0, 0), "once: path quality 0; not relayed: the newest number is out already")
	entry, _ := s.Originator(X)
	expect.Equal(t, "the newest number and its first TTL", entry, OriginatorEntry{Seq: 101, TTL: 40})
}

func TestLoopfreeCountsOnlyAnEchoOfItsLatestNumberAndPresentBoot(t *testing.T) {
	s := newSubject(t, loopfree, MeshParams())
	s.Restart()
	s.Originate()
	expect.Equal(t, "the own OGM is right", s.out.Sent[0] == OGM{Originator: A, Sender: A, Seq: 1, TTL: 50, Quality: 255, Boot: 2}, true)
	s.expectRule(s.receive(OGM{Originator: A, Sender: B, Seq: 1, Flags: Direct, Boot: 1}), "own")
	s.expectRule(s.receive(OGM{Originator: A, Sender: B, Seq: 0, Flags: Direct, Boot: 2}), "own")
	s.expectRule(s.receive(OGM{Originator: A, Sender: B, Seq: 1, Flags: Direct, Boot: 2}), "echo")
}

// The node has heard only the number 1, and B's first offer for 5 has some lag.
func TestLoopfreeTakesAFirstOfferOnlyIfItCannotHaveAnnouncedThatNumber(t *testing.T) {
	for name, c := range map[string]struct {
		link  uint8
		flags Flags
		want  []NodeID
	}{
		"B has only now heard 5":     {255, 0, []NodeID{B}},
		"B had heard 5 before":       {255, held, nil},
		"its route has the number 4": {255, 1, nil},
		"the link is not confirmed":  {0, 0, nil},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSubject(t, loopfree, MeshParams())
			s.receiveOver(255, OGM{Originator: X, Sender: C, Seq: 1, TTL: 9})
			s.receiveOver(c.link, OGM{Originator: X, Sender: B, Seq: 5, TTL: 9, Quality: 200, Flags: c.flags})
			s.expectBest(X, c.want...)
			expect.Equal(t, "the offer is recorded", s.Ranking(X, slotOf(B)).Window.Marked(0), c.link > 0)
		})
	}
}

func TestLoopfreeRetractsARouteThatLagsMoreThanItsFlagsCanSay(t *testing.T) {
	s := routed(t)
	s.RemoveNeighbour(slotOf(C))
	s.announce(B, 101, maxLag, 200)
	s.expectLabel(101, maxLag, 192)
	s.expectRule(s.announce(D, 102, maxLag, 0), "retract")
}
