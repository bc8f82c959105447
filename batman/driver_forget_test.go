package batman

import (
	"slices"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestRemovingANeighbourMovesItsRoutesAndFreesItsSlot(t *testing.T) {
	eachDraftVariant(t, func(t *testing.T, v Variant) {
		s := linked(t, v)
		s.hear(X, B, 1, 9)
		s.hear(X, B, 2, 9)
		s.hear(X, D, 3, 9)
		if s.RemoveNeighbour(slotOf(B)); !slices.Equal(s.out.Rerouted, []NodeID{X}) {
			t.Errorf("changed %v", s.out.Rerouted)
		}
		s.expectBest(X, D)
		if slot := s.AddNeighbour(Neighbour{ID: X}); slot != slotOf(B) || s.LinkQuality(slot) != 0 {
			t.Errorf("the new neighbour got slot %d, of quality %d", slot, s.LinkQuality(slot))
		}
	})
}

func TestGrowingKeepsRoutesAndLeavesOtherNodesAlone(t *testing.T) {
	nodes := literal.NewDrivers(PaperParams(), []Wiring{OneInterface(B, C, D), OneInterface(A), OneInterface(A), OneInterface(A), {}}, new(Output))
	before := nodes[B].Pack(nil, Part{})
	s := &subject{Driver: nodes[A], t: t}
	s.Originate()
	s.echo(C)
	s.hear(X, C, 1, 9)
	s.AddNeighbour(Neighbour{ID: X})
	s.Grow(100)
	s.hear(99, C, 1, 9)
	s.expectCounts(X, 0, 1, 0, 0)
	s.expectBest(99, C)
	if !slices.Equal(before, nodes[B].Pack(nil, Part{})) {
		t.Error("another node of the network changed")
	}
}

func TestTheSilentAreForgottenAfterExactlyForgetAges(t *testing.T) {
	s := linked(t, literal)
	for range 150 { // so that the stamps wrap
		s.Age()
		s.echo(B, C, D)
	}
	s.hear(X, B, 9, 9)
	for range ForgetAges {
		s.Age()
		s.echo(B)
		s.hear(X, B, 2, 9) // as from a restarted X: dropped, so it does not count as heard
	}
	s.expectBest(X, B)
	if s.Silent(slotOf(C)) {
		t.Error("C is forgotten too early")
	}
	if s.Age(); !slices.Equal(s.out.Rerouted, []NodeID{X}) {
		t.Errorf("changed %v", s.out.Rerouted)
	}
	s.expectBest(X)
	if s.Silent(slotOf(B)) || !s.Silent(slotOf(C)) || s.LinkQuality(slotOf(C)) != 0 {
		t.Error("C should be forgotten, and B should not")
	}
	s.expectRule(s.hear(X, B, 2, 9), "5.2.6")
}

func TestAfterAResetNoNeighbourIsSilent(t *testing.T) {
	s := linked(t, literal)
	for range 2 * ForgetAges {
		s.Age()
	}
	if s.Reset(); s.Silent(0) {
		t.Error("the node has kept its age")
	}
}

func TestMoreRoomKeepsWhatIsKnownOfLinks(t *testing.T) {
	s := linked(t, literal)
	s.AddNeighbour(Neighbour{ID: X})
	if s.Originate(); s.LinkQuality(slotOf(B)) == 0 {
		t.Error("the echo is lost")
	}
}

func TestAnUnpackedStateCountsAsJustHeard(t *testing.T) {
	s := linked(t, literal)
	s.hear(X, B, 1, 9)
	packed := s.Pack(nil, Part{})
	for range 100 {
		s.Age()
	}
	expect.Equal(t, "the packed state after ageing", s.Pack(nil, Part{}), packed)
	s.Unpack(packed, Part{})
	for range ForgetAges {
		s.Age()
	}
	s.expectBest(X, B)
	s.Age()
	s.expectBest(X)
}

func TestEachPartCarriesOnlyItsOwnState(t *testing.T) {
	source := linked(t, literal)
	source.hear(X, C, 1, 9)
	source.hear(B, B, 1, 9)
	s := newSubject(t, literal, PaperParams())
	for _, part := range []Part{LinkPart(slotOf(C)), RoutePart(X)} {
		s.Unpack(source.Pack(nil, part), part)
	}
	s.expectLinks(0, 255, 0)
	s.expectBest(X, C)
	s.expectBest(B)
	expect.Equal(t, "the own number", s.Seq(), 0)
	s.Unpack(source.Pack(nil, SeqPart()), SeqPart())
	expect.Equal(t, "the own number with its part", s.Seq(), 1)
}

func TestANewNeighbourHasItsFullTimeBeforeItIsSilent(t *testing.T) {
	s := linked(t, literal)
	for range 100 {
		s.Age()
	}
	slot := s.AddNeighbour(Neighbour{ID: X})
	for range ForgetAges {
		s.Age()
	}
	expect.Equal(t, "it is silent", s.Silent(slot), false)
	s.RemoveNeighbour(slot)
	_, used := s.Neighbour(slot)
	expect.Equal(t, "its slot is in use after removal", used, false)
}

func TestRemovingANeighbourReportsEachRouteThatItHadAPartIn(t *testing.T) {
	s := linked(t, alternative)
	s.hear(X, B, 1, 9)
	s.hear(X, C, 1, 9)
	s.hear(D, D, 1, 9)
	s.hear(C, C, 1, 9)
	s.RemoveNeighbour(slotOf(C))
	expect.Equal(t, "the routes", s.out.Rerouted, []NodeID{C, X})
}
