package batman

import (
	"bytes"
	"slices"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"pgregory.net/rapid"
)

func TestAbsorbStopsBeforeARebroadcastAndChangesNothingForIt(t *testing.T) {
	s := linked(t, literal)
	s.hear(X, B, 1, 9)
	node := s.Node()
	before := s.Pack(nil, Part{})
	queue := []Arrival{
		{OGM{Originator: X, Sender: C, Seq: 1, TTL: 9}, uint32(slotOf(C))},
		{OGM{Originator: X, Sender: B, Seq: 2, TTL: 9}, uint32(slotOf(B))},
	}
	handled, held := node.Absorb(queue)
	if handled != 1 || !held.Relayed() || !bytes.Equal(before, s.Pack(nil, Part{})) {
		t.Fatalf("handled %d, and then: %s", handled, held.Reason())
	}
	node.Release(&queue[1], new(OGM), held)
	s.expectCounts(X, 2, 0, 0)
}

// Programs that use Node rely on all of this, whatever the variant.
func TestEveryVariantKeepsTheContractOfNode(t *testing.T) {
	for _, v := range Variants() {
		t.Run(v.Name(), rapid.MakeCheck(func(t *rapid.T) {
			p := drawParams(t)
			node, twin := v.NewNode(p, A, testNodes, []NodeID{B, C, D}), v.NewNode(p, A, testNodes, []NodeID{B, C, D})
			for range 60 {
				if rapid.IntRange(0, 7).Draw(t, "step") == 0 {
					node.Originate()
					continue
				}
				if rest := twin.Unpack(node.Pack(nil, Part{}), Part{}); len(rest) != 0 {
					t.Fatalf("%d bytes were not unpacked", len(rest))
				}
				checkReception(t, node, twin, drawOGM(t, p, node.Seq()))
			}
		}))
	}
}

// checkReception has a node receive an OGM, and its twin take it from a queue.
func checkReception(t *rapid.T, node, twin Node, m OGM) {
	var out, twinOut OGM
	hop, before := node.NextHop(m.Originator), twin.Pack(nil, Part{})
	d := node.Receive(slotOf(m.Sender), &m, &out)
	queue := []Arrival{{m, uint32(slotOf(m.Sender))}}
	handled, twinD := twin.Absorb(queue)
	if handled == 0 {
		if !bytes.Equal(before, twin.Pack(nil, Part{})) {
			t.Fatal("a held OGM changed the node")
		}
		twinD = twin.Release(&queue[0], &twinOut, twinD)
	}
	if d != twinD || out != twinOut || d.Relayed() != (handled == 0) || !bytes.Equal(node.Pack(nil, Part{}), twin.Pack(nil, Part{})) {
		t.Fatalf("Receive and Absorb differ: %s against %s", d.Reason(), twinD.Reason())
	}
	next, best := node.NextHop(m.Originator), node.BestHops(nil, m.Originator)
	if d.Rerouted() != (hop != next) || (next == NoSlot) != (len(best) == 0) || next != NoSlot && !slices.Contains(best, next) {
		t.Fatalf("next hop went from %d to %d, with best hops %v and rerouted %v", hop, next, best, d.Rerouted())
	}
}

func TestANodeReturnsWhatItHasDone(t *testing.T) {
	nodes := literal.NewNetwork(PaperParams(), [][]NodeID{{B}, {A}})
	a, b := nodes[A], nodes[B].(Separable)
	own, _ := a.Originate()
	expect.Equal(t, "the own OGM", own == OGM{Originator: A, Sender: A, Seq: 1, TTL: 10}, true)
	var echo OGM
	b.ReceiveGiven(MaxQuality, 0, &own, &echo)
	expect.Equal(t, "the echo", echo == OGM{Originator: A, Sender: B, Seq: 1, TTL: 9, Flags: Direct}, true)
	expect.Equal(t, "the routes that a removal changes", b.RemoveNeighbour(0), []NodeID{A})
	b.ReceiveGiven(MaxQuality, b.AddNeighbour(A), &OGM{Originator: A, Seq: 2}, &echo)
	for range ForgetAges {
		b.Age()
	}
	expect.Equal(t, "the routes that are forgotten", b.Age(), []NodeID{A})
	a.Reset()
	expect.Equal(t, "the own number after a reset", a.Seq(), 0)
	_, separable := advIV.NewNode(MeshParams(), A, 1, nil).(Separable)
	expect.Equal(t, "adv-iv is separable", separable, false)
}

func TestScreenAdmitsAFlaggedOGMOnlyAtItsOriginator(t *testing.T) {
	for receiver, want := range map[NodeID]bool{X: true, A: false} {
		if _, admitted := Screen(receiver, &OGM{Originator: X, Flags: Unidirectional}); admitted != want {
			t.Errorf("node %d: admitted is %v", receiver, admitted)
		}
	}
}

func TestSetClockTakesSeconds(t *testing.T) {
	d, p := newProbe(false)
	d.SetClock(7)
	expect.Equal(t, "hundredths", p.Hundredths(), 700)
}
