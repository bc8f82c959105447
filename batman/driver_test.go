package batman

import (
	"bytes"
	"testing"
	"unsafe"

	"github.com/batlab/batlab/internal/testbed/expect"
)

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

func TestOnlyAVariantWithRule525ScreensWhatIsFlaggedUnidirectional(t *testing.T) {
	for name, hasRule := range map[string]bool{"literal": true, "alternative": true, "iv": true, "adv-iv": true, "loopfree": false, "adv-v": false} {
		v, err := Lookup(name)
		expect.NoError(t, err)
		flagged := OGM{Originator: X, Sender: B, Seq: 1, TTL: 9, Flags: Unidirectional | Direct}
		d, admitted := v.Screen(A, &flagged)
		expect.Equal(t, name+" admits another's flagged OGM", admitted, !hasRule)
		expect.Equal(t, name+" names the rule", d.Rule(), "5.2.5")
		_, admitted = v.Screen(X, &flagged)
		expect.Equal(t, name+" admits an own one", admitted, true)
		_, admitted = v.Screen(A, &OGM{Originator: X, Flags: ^Unidirectional})
		expect.Equal(t, name+" admits other flags", admitted, true)
		s := newSubject(t, v, MeshParams())
		expect.Equal(t, name+" drops it on reception", s.receive(flagged).Rule() == "5.2.5", hasRule)
		if v.Traits().Separable {
			expect.Equal(t, name+" drops it over a given link", s.receiveOver(255, flagged).Rule() == "5.2.5", hasRule)
		}
	}
}

func TestEachCallReportsOnlyWhatItHasDoneItself(t *testing.T) {
	m := OGM{Originator: X, Sender: C, TTL: 1}
	for name, call := range map[string]func(*subject){
		"Receive":         func(s *subject) { s.receive(m) },
		"ReceiveGiven":    func(s *subject) { s.receiveOver(0, m) },
		"Age":             func(s *subject) { s.Age() },
		"Simplify":        func(s *subject) { s.Simplify(X, 1, 1) },
		"RemoveNeighbour": func(s *subject) { s.RemoveNeighbour(slotOf(D)) },
		"SetNextHopOn":    func(s *subject) { s.SetNextHopOn(X, Local, NoSlot) },
	} {
		s := linked(t, literal)
		s.hear(B, B, 15, 9)
		m.Flags = Unidirectional
		call(s)
		expect.Equal(t, "what is reported after "+name, len(s.out.Sent)+len(s.out.Rerouted), 0)
		expect.NoError(t, s.Err())
	}
}

func TestARestartDrawsEveryBootButThePresentOne(t *testing.T) {
	boots := map[uint8]int{}
	for random := range uint32(2 * 254) {
		s := linked(t, literal)
		s.Restart()
		s.RestartAs(random)
		boots[s.Boot()]++
		expect.Equal(t, "the own number", s.Seq(), 0)
	}
	for boot := range 256 {
		expect.Equal(t, "draws of a boot", boots[uint8(boot)], int(when[uint8](boot != 0 && boot != 2, 2)))
	}
}

func TestATwinSharesTheRoutesAndReportsWhomItHasHeard(t *testing.T) {
	s := linked(t, literal)
	var twinOut Output
	earlier := s.Twin(nil, &twinOut)
	for range ForgetAges {
		s.Age()
	}
	s.echo(C)
	twin := s.Twin(earlier, &twinOut)
	expect.Equal(t, "the earlier twin is used again", twin == earlier, true)
	expect.Equal(t, "its own number", twin.Seq(), 1)
	twin.Receive(slotOf(B), &OGM{Originator: X, Sender: B, Seq: 1, TTL: 9})
	expect.Equal(t, "what the twin reports", twinOut.Rerouted, []NodeID{X})
	s.Rejoin(twin)
	s.Age()
	s.expectBest(X, B)
	expect.Equal(t, "who is silent", []bool{s.Silent(0), s.Silent(1), s.Silent(2)}, []bool{false, false, true})
}

func TestABreachInATwinIsReportedByItsNode(t *testing.T) {
	d, _ := newProbe(true)
	twin := d.Twin(nil, new(Output))
	twin.Receive(0, &OGM{Originator: X, Sender: B})
	expect.NoError(t, d.Err())
	d.Rejoin(twin)
	expect.Error(t, d.Err(), "claim to be separable is false")
}

func TestACuePointsAtWhatAReceptionReads(t *testing.T) {
	s := newAdvSubject(t, advIV, Values{})
	n, slot := s.rules.(*advIVNode), slotOf(D)
	cue, before := s.Cue(slot), s.Pack(nil, Part{})
	route, hops := n.RouteOn(X, 1)
	toLink, _ := n.RouteOn(n.LinkID(slot), Local)
	// The table of interface 1 is the third.
	third := cue.routes + uintptr(X)*uintptr(cue.routeStride) + 2*uintptr(cue.tableStride)
	expect.Equal(t, "the route", third, uintptr(unsafe.Pointer(route)))
	expect.Equal(t, "the hop", third+uintptr(cue.hop), uintptr(unsafe.Pointer(&hops[slot])))
	expect.Equal(t, "the route to the link", cue.linkRoute, uintptr(unsafe.Pointer(toLink)))
	expect.Equal(t, "the link's state", cue.linkState, uintptr(unsafe.Pointer(n.Link(slot))))
	cue.Load([]OGM{{Originator: X}})
	for id := range NodeID(testNodes) {
		s.Prefetch(id)
	}
	expect.Equal(t, "the state after loading", s.Pack(nil, Part{}), before)
}

func TestMemoryGrowsWithNodesSlotsAndTables(t *testing.T) {
	// In the draft, a route takes 8 bytes and a window 16. In adv-v, they take 16 and 12.
	expect.Equal(t, "10 nodes with 30 slots", literal.StateBytes(10, 30), 10*(10*8+30*16))
	expect.Equal(t, "one originator, whatever the interfaces", literal.RouteBytes(10, 30, 3), 10*8+30*16)
	expect.Equal(t, "one originator in four tables", advV.RouteBytes(10, 30, 3), 4*(10*16+30*12))
}

func TestNeighboursOfTheBestLinkedNodeLieTogether(t *testing.T) {
	wirings := []Wiring{OneInterface(X), OneInterface(D), OneInterface(D), OneInterface(C, B), OneInterface(A)}
	drivers := advV.NewDriversFor(2, MeshParams(), wirings, new(Output))
	order := []NodeID{D, C, B, A, X}
	for i, id := range order[1:] {
		expect.Equal(t, "a node lies after the one before", addressOf(drivers[id].memory.Routes) > addressOf(drivers[order[i]].memory.Routes), true)
		expect.Equal(t, "its destinations", drivers[id].rules.(*advVNode).Nodes(), 2)
	}
}

func TestANodesOwnSettingsReplaceThoseOfTheNetwork(t *testing.T) {
	p := MeshParams()
	p.Own = p.Own.With("tvlv-bytes", 4)
	drivers := advV.NewDrivers(p, []Wiring{{}, {Own: Values{}.With("tvlv-bytes", 100)}}, new(Output))
	expect.Equal(t, "the sizes of OGMs", []int{drivers[0].Frame(&OGM{}).Bytes, drivers[1].Frame(&OGM{}).Bytes}, []int{24, 120})
}

func TestANodeWithOneTableUsesItOnEveryInterface(t *testing.T) {
	s := linked(t, literal)
	s.hear(X, C, 1, 9)
	expect.Equal(t, "the next hop", s.NextHopOn(X, 3), slotOf(C))
	expect.Equal(t, "it can simplify, and follow a capture", []bool{s.CanSimplify(), s.Follower() != nil}, []bool{true, false})
}
