package batman

import (
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

// exchange plays rounds in which a neighbour sends an OGM and echoes A's. The
// two functions say in which rounds these arrive.
func (s *subject) exchange(rounds int, heard, echoed func(neighbour NodeID, round int) bool) {
	for round := range rounds {
		s.Originate()
		for _, id := range []NodeID{B, C, D} {
			if echoed(id, round) {
				s.echo(id)
			}
			if heard(id, round) {
				s.offer(id, id, s.Seq(), 50, 255)
			}
		}
	}
}

func always(NodeID, int) bool { return true }

// offer delivers an OGM that carries a path quality.
func (s *subject) offer(originator, sender NodeID, seq Seq, ttl, quality uint8) Decision {
	return s.receive(OGM{Originator: originator, Sender: sender, Previous: originator, Seq: seq, TTL: ttl, Quality: quality})
}

// settled returns a subject of a real network, with three perfect links.
func settled(t *testing.T, v Variant) *subject {
	s := newSubject(t, v, MeshParams())
	s.exchange(64, always, always)
	return s
}

func (s *subject) expectOut(want OGM) {
	s.t.Helper()
	if s.relayed != want {
		s.t.Errorf("relayed %+v, want %+v", s.relayed, want)
	}
}

func (s *subject) expectLinks(want ...uint8) {
	s.t.Helper()
	for slot, quality := range want {
		if got := s.LinkQuality(Slot(slot)); got != quality {
			s.t.Errorf("link %d has quality %d, want %d", slot, got, quality)
		}
	}
}

func TestIVRatesALinkByEchoesOverReceptionsTimesTheAsymmetryFactor(t *testing.T) {
	s := newSubject(t, iv, MeshParams())
	// C hears half of what A sends. A hears half of what D sends.
	s.exchange(64,
		func(id NodeID, round int) bool { return id != D || round%2 == 1 },
		func(id NodeID, round int) bool { return id == B || round%2 == 1 })
	s.expectLinks(255, 255/2, 255-255/8)
}

func TestIVCountsAnOwnOGMAsLostUntilItsDirectEcho(t *testing.T) {
	s := settled(t, iv)
	s.Originate()
	s.expectRule(s.receive(OGM{Originator: A, Sender: B, Seq: s.Seq(), Flags: Direct}), "echo")
	s.expectRule(s.receive(OGM{Originator: A, Sender: C, Seq: s.Seq()}), "own")
	s.expectRule(s.receive(OGM{Originator: A, Sender: D, Seq: s.Seq() - 1, Flags: Direct}), "own")
	s.expectLinks(255, 255*63/64, 255*63/64)
}

func TestIVEchoesANewNeighbourWithQualityZero(t *testing.T) {
	s := newSubject(t, iv, MeshParams())
	s.expectRule(s.offer(B, B, 1, 50, 255), "relay")
	s.expectOut(OGM{Originator: B, Sender: A, Previous: B, Seq: 1, TTL: 49, Flags: Direct})
	s.expectBest(B)
}

func TestIVTakesTheHopPenaltyOffWhatItRelays(t *testing.T) {
	s := settled(t, iv)
	s.expectRule(s.offer(X, B, 1, 40, 200), "rank+relay")
	s.expectOut(OGM{Originator: X, Sender: A, Previous: B, Seq: 1, TTL: 39, Quality: 200 * 245 / 255})
	s.expectCounts(X, 200, 0, 0)
	s.expectRule(s.offer(X, B, 2, 1, 200), "rank")
}

func TestIVAveragesTheLastFiveQualitiesWithoutTheGaps(t *testing.T) {
	s := settled(t, iv)
	for i, quality := range []uint8{250, 10, 20, 30, 40, 50} {
		s.offer(X, B, Seq(i), 40, quality)
	}
	s.expectCounts(X, 30, 0, 0)
	s.offer(X, C, 6, 40, 5)
	s.expectCounts(X, 35, 5, 0)
}

func TestIVLeavesASilentNextHopAtTheFifthOGM(t *testing.T) {
	s := settled(t, iv)
	s.offer(X, B, 0, 40, 250)
	for seq := range Seq(4) {
		s.offer(X, C, seq+1, 40, 100)
	}
	s.expectBest(X, B)
	s.offer(X, C, 5, 40, 100)
	s.expectBest(X, C)
}

func TestIVDropsItsOwnRebroadcastWhenItComesBack(t *testing.T) {
	s := settled(t, iv)
	s.expectRule(s.receive(OGM{Originator: X, Sender: B, Previous: A, Seq: 1, TTL: 40, Quality: 200}), "previous")
	s.expectRule(s.offer(X, C, 1, 40, 200), "rank+relay")
}

func TestIVPassesOnTheBestRoutesQualityAndTTL(t *testing.T) {
	s := settled(t, iv)
	s.offer(X, B, 1, 40, 200)
	s.offer(X, C, 2, 45, 50)
	s.expectOut(OGM{Originator: X, Sender: A, Previous: C, Seq: 2, TTL: 39, Quality: 200 * 245 / 255})
}

func TestIVRanksDuplicatesOfTheLastNumberWithinThreeHopsAndRelaysNone(t *testing.T) {
	s := settled(t, iv)
	s.offer(X, B, 1, 40, 100)
	s.offer(X, B, 2, 40, 100)
	s.expectRule(s.offer(X, C, 1, 40, 200), "none")
	s.expectRule(s.offer(X, C, 2, 36, 200), "none")
	s.expectRule(s.offer(X, C, 2, 37, 200), "rank")
	s.expectBest(X, C)
}

func TestIVRelaysADuplicateFromItsOriginator(t *testing.T) {
	s := settled(t, iv)
	s.offer(B, C, 65, 49, 245)
	s.expectRule(s.offer(B, B, 65, 50, 255), "rank+relay")
}

func TestIVRelaysAnOvertakenOGMOnce(t *testing.T) {
	s := settled(t, iv)
	s.offer(X, B, 2, 40, 100)
	s.expectRule(s.offer(X, B, 1, 40, 100), "rank+relay")
	s.expectRule(s.offer(X, C, 1, 40, 100), "none")
}

func TestIVLetsOnlyARankedNeighboursUselessCopyMakeDuplicates(t *testing.T) {
	s := settled(t, iv)
	s.expectRule(s.offer(X, B, 1, 40, 0), "none")
	s.expectRule(s.offer(X, C, 1, 40, 200), "rank+relay")

	s.expectRule(s.offer(X, C, 2, 40, 0), "none")
	s.expectRule(s.offer(X, B, 2, 40, 200), "rank")
}

func TestIVBreaksATieOnlyForABetterLink(t *testing.T) {
	s := settled(t, iv)
	tie := func(sender NodeID, link, quality uint8) {
		s.receiveOver(link, OGM{Originator: X, Sender: sender, Previous: X, TTL: 9, Quality: quality})
	}
	tie(B, 100, 255)
	tie(C, 100, 255)
	s.expectBest(X, B)
	tie(D, 255, 100)
	s.expectBest(X, D)
}

func TestIVTakesANumberBeyondItsMemoryForARestart(t *testing.T) {
	s := settled(t, iv)
	s.offer(X, B, 1000, 40, 200)
	s.expectRule(s.offer(X, B, 1, 40, 200), "rank+relay")
	s.expectRule(s.offer(X, C, 1000, 40, 200), "none")
	s.expectRule(s.offer(X, B, 2, 40, 200), "rank+relay")

	s.exchange(10, always, always)
	s.offer(B, B, 1, 50, 255)
	s.expectLinks(12) // one reception in a window of 64
}

func TestIVMovesRoutesOffARemovedNeighbour(t *testing.T) {
	s := settled(t, iv)
	s.offer(X, B, 1, 40, 200)
	s.offer(X, D, 1, 40, 100)
	s.RemoveNeighbour(slotOf(B))
	s.expectBest(X, D)
	s.RemoveNeighbour(slotOf(D))
	s.expectBest(X)
}

func TestIVRoutesAcrossTheWrapWithAnyWindow(t *testing.T) {
	small := func(numbers, window int) Params {
		return Params{SeqRange: numbers, Window: window, TTL: 5, LinkTimeout: 1}
	}
	for _, p := range []Params{small(4, 1), small(4, 2), small(5, 2), PaperParams(), small(256, 128)} {
		s := newSubject(t, iv, p)
		s.exchange(3*p.SeqRange, always, always)
		s.expectLinks(255, 255, 255)
		for i := range 3 * p.SeqRange {
			s.expectRule(s.offer(X, B, Seq(i%p.SeqRange), 4, 200), "rank+relay")
			s.expectRule(s.offer(X, C, Seq(i%p.SeqRange), 4, 100), "rank")
		}
		s.expectBest(X, B)
	}
}

func TestIVRelaysWithATTLAboveZeroWhateverItsNextHopBrought(t *testing.T) {
	s := settled(t, iv)
	s.offer(X, B, 1, 1, 200)
	if s.offer(X, C, 2, 40, 50); s.relayed.TTL != 1 {
		t.Errorf("relayed %+v", s.relayed)
	}
}

func TestTheHopPenaltyCanBeSet(t *testing.T) {
	for _, v := range []Variant{iv, loopfree} {
		p := MeshParams()
		p.Own = p.Own.With("hop-penalty", 55)
		s := newSubject(t, v, p)
		for range 2 * p.Window {
			s.Originate()
			s.echo(B)
			s.offer(B, B, s.Seq(), 50, 255)
		}
		if s.relayed.Quality != 200 {
			t.Errorf("%s relayed %+v", v.Name(), s.relayed)
		}
	}
}

func TestIVsDecisionsSayWhy(t *testing.T) {
	s := settled(t, iv)
	expectWords(t, s.offer(X, B, 100, 40, 200), "rank+relay: ranked and relayed: newer")
	expectWords(t, s.offer(X, C, 100, 40, 200), "rank: ranked: duplicate")
	expectWords(t, s.offer(X, C, 100, 36, 200), "none: dropped: duplicate, old or by a long detour")
	expectWords(t, s.offer(X, C, 37, 1, 200), "rank: ranked: older, but not seen before, TTL spent")
	expectWords(t, s.offer(X, C, 36, 40, 200), "rank+relay: ranked and relayed: its originator has restarted")
	expectWords(t, s.offer(B, B, 65, 50, 0), "relay: relayed: newer, from its originator, path quality 0")
}

func TestIVKeepsItsNextHopAmongEqualsWhenAnotherNeighbourGoes(t *testing.T) {
	s := settled(t, iv)
	s.offer(X, C, 1, 40, 200)
	s.offer(X, B, 1, 40, 200)
	s.offer(X, D, 1, 40, 100)
	s.RemoveNeighbour(slotOf(D))
	s.expectBest(X, C)
	s.offer(X, B, 1, 40, 200)
	s.expectBest(X, C)
}

func TestIVRemembersAnOriginatorWhileOnlyDuplicatesAreRanked(t *testing.T) {
	s := settled(t, iv)
	for range 2 * ForgetAges {
		s.offer(X, B, 1, 40, 200)
		s.Age()
		s.expectBest(X, B)
	}
}

func TestALinkCountsALateReceptionInItsPlace(t *testing.T) {
	s := settled(t, iv)
	s.offer(B, B, 96, 50, 255)
	expect.Equal(t, "the quality with 31 of 64 missed", s.LinkQuality(0), 255-255*31*31*31/(64*64*64))
	s.offer(B, B, 70, 50, 255)
	expect.Equal(t, "the quality with 30 missed", s.LinkQuality(0), 255-255*30*30*30/(64*64*64))
}
