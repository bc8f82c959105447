package batman

import (
	"slices"
	"testing"
)

func TestRemovingANeighbourMovesItsRoutesAndFreesItsSlot(t *testing.T) {
	eachDraftVariant(t, func(t *testing.T, v Variant) {
		s := linked(t, v)
		s.hear(X, B, 1, 9)
		s.hear(X, B, 2, 9)
		s.hear(X, D, 3, 9)
		if changed := s.RemoveNeighbour(slotOf(B)); !slices.Equal(changed, []NodeID{X}) {
			t.Errorf("changed %v", changed)
		}
		s.expectBest(X, D)
		if slot := s.AddNeighbour(X); slot != slotOf(B) || s.LinkQuality(slot) != 0 {
			t.Errorf("the new neighbour got slot %d, of quality %d", slot, s.LinkQuality(slot))
		}
	})
}

func TestGrowingKeepsRoutesAndLeavesOtherNodesAlone(t *testing.T) {
	nodes := literal.NewNetwork(PaperParams(), [][]NodeID{{B, C, D}, {A}, {A}, {A}, nil})
	before := nodes[B].Pack(nil, Part{})
	s := &subject{Node: nodes[A], t: t}
	s.Originate()
	s.echo(C)
	s.hear(X, C, 1, 9)
	s.AddNeighbour(X)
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
	if changed := s.Age(); !slices.Equal(changed, []NodeID{X}) {
		t.Errorf("changed %v", changed)
	}
	s.expectBest(X)
	if s.Silent(slotOf(B)) || !s.Silent(slotOf(C)) || s.LinkQuality(slotOf(C)) != 0 {
		t.Error("C should be forgotten, and B should not")
	}
	s.expectRule(s.hear(X, B, 2, 9), "5.2.6")
}
