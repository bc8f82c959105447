package batman

import (
	"bytes"
	"testing"
)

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
	n := alternative.NewNode(PaperParams(), A, testNodes, []NodeID{B, B})
	n.Originate()
	for _, s := range []Slot{1, 0} {
		n.Receive(s, &OGM{Originator: A, Sender: B, Seq: 1, Flags: Direct}, new(OGM))
		n.Receive(s, &OGM{Originator: X, Sender: B, Seq: 1, TTL: 9}, new(OGM))
	}
	if n.NextHop(X) != 0 {
		t.Errorf("the next hop is slot %d", n.NextHop(X))
	}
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
	s.AddNeighbour(X)
	if s.Originate(); s.LinkQuality(slotOf(B)) == 0 {
		t.Error("the echo is lost")
	}
}

// waverer changes its next hop and takes that back. It relays, and then counts that on another route.
type waverer struct {
	Table[struct{}, struct{}, int, struct{}]
}

func (*waverer) Originate()                   {}
func (*waverer) Reselect(NodeID)              {}
func (*waverer) Ranking(NodeID, Slot) Ranking { return Ranking{} }

func (w *waverer) Receive(from Slot, _ uint8, m *OGM) Decision {
	r := w.Route(m.Originator)
	w.SetNextHop(m.Originator, r, from)
	w.SetNextHop(m.Originator, r, NoSlot)
	w.Broadcast(*m)
	w.Route(m.Sender).State++
	return Decision{}
}

func TestAChangeThatIsTakenBackIsNoneAndAHeldMessageLeavesNoTrace(t *testing.T) {
	var out Output
	v := Definition{Name: "waverer", New: func(Params) Protocol { return new(waverer) }}.Variant()
	d, m := v.NewDriver(PaperParams(), A, testNodes, OneInterface(B), &out), &OGM{Originator: X, Sender: B}
	before := d.Pack(nil, Part{})
	held := d.Offer(0, m)
	if !held.Relayed() || len(out.Sent) > 0 || !bytes.Equal(before, d.Pack(nil, Part{})) {
		t.Error("the held message has had an effect")
	}
	if released := d.Release(0, m, held); released.Rerouted() || len(out.Rerouted) > 0 || len(out.Sent) != 1 {
		t.Errorf("rerouted %v and sent %v", out.Rerouted, out.Sent)
	}
}
