package batman

import (
	"bytes"
	"flag"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// TestMain seeds the property tests. Pass -rapid.seed to try another seed.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "300", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func TestSequenceArithmeticAgreesWithCounting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(4, 65536).Draw(t, "range")
		space, last := SeqSpace(size), Seq(rapid.IntRange(0, size-1).Draw(t, "last"))
		steps := rapid.OneOf(rapid.IntRange(0, size-1), rapid.IntRange(size/2-1, size/2+1)).Draw(t, "steps")
		number := last
		for range steps {
			number = space.Next(number)
		}
		if got := space.Since(number, last); got != steps {
			t.Fatalf("since is %d", got)
		}
		if got := space.Newer(space.Since(last, number)); got != (1 <= steps && steps <= size/2) {
			t.Fatalf("newer is %v", got)
		}
	})
}

func TestWindowsAgreeWithAListOfBooleans(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.OneOf(rapid.IntRange(1, MaxWindow), rapid.IntRange(63, 65)).Draw(t, "size")
		row, model := make([]Window, 1), make([]bool, size)
		count := func() int { return len(slices.DeleteFunc(slices.Clone(model), func(b bool) bool { return !b })) }
		t.Repeat(map[string]func(*rapid.T){
			"mark": func(t *rapid.T) {
				age := rapid.IntRange(0, size-1).Draw(t, "age")
				row[0], model[age] = row[0].Mark(age), true
			},
			"slide": func(t *rapid.T) {
				steps := rapid.IntRange(0, 300).Draw(t, "steps")
				model = append(make([]bool, steps), model...)[:size]
				SlideAll(row, steps, FullWindow(size))
			},
			"": func(t *rapid.T) {
				for age := range 2 * MaxWindow {
					if row[0].Marked(age) != (age < size && model[age]) || row[0].Count() != count() {
						t.Fatalf("age %d differs: %+v against %v", age, row[0], model)
					}
				}
			},
		})
	})
}

func drawParams(t *rapid.T) Params {
	size := rapid.IntRange(4, 21).Draw(t, "range")
	return Params{SeqRange: size, Window: rapid.IntRange(1, size/2).Draw(t, "window"), TTL: 5, LinkTimeout: rapid.IntRange(1, 6).Draw(t, "timeout")}
}

// drawOGM draws any OGM from a neighbour of A, and often an echo.
func drawOGM(t *rapid.T, p Params, own Seq) OGM {
	sender := rapid.SampledFrom([]NodeID{B, C, D}).Draw(t, "sender")
	if rapid.IntRange(0, 3).Draw(t, "kind") == 0 {
		return OGM{Originator: A, Sender: sender, Previous: A, Seq: own, TTL: 4, Flags: Direct}
	}
	return OGM{
		Originator: rapid.SampledFrom([]NodeID{X, X, B, sender, A}).Draw(t, "originator"), Sender: sender,
		Previous: rapid.SampledFrom([]NodeID{sender, X, A}).Draw(t, "previous"),
		Seq:      Seq(rapid.IntRange(0, p.SeqRange-1).Draw(t, "seq")), TTL: rapid.Uint8Range(1, 4).Draw(t, "ttl"),
		Quality: rapid.SampledFrom([]uint8{255, 245, 100, 0}).Draw(t, "quality"),
		Flags:   rapid.SampledFrom([]Flags{0, 0, 0, Direct, Unidirectional}).Draw(t, "flags"),
	}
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

func TestHandlingAnOGMAllocatesNothing(t *testing.T) {
	for _, v := range Variants() {
		s, queue := linked(t, v), make([]Arrival, 1)
		m := &queue[0].OGM
		allocations := testing.AllocsPerRun(100, func() {
			*m = OGM{Originator: B, Sender: B, Previous: B, Seq: (m.Seq + 1) % 16, TTL: 10, Quality: 255}
			_, held := s.Absorb(queue)
			s.Release(&queue[0], &s.out, held)
			m.Originator = X
			s.Receive(0, m, &s.out)
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations", v.Name(), allocations)
		}
	}
}
