package sim

import (
	"math"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// truth is what routes are judged against: the network as it is at one moment.
type truth struct {
	size      int
	distances []uint16 // by destination, then node
	connected int      // ordered pairs
	// bestDelivery is the sum over those pairs of the chance on the best path.
	bestDelivery float64
}

const unreachable = math.MaxUint16

func (t *truth) toward(destination batman.NodeID) []uint16 {
	return t.distances[int(destination)*t.size:][:t.size]
}

// survey works out the truth about a network, reusing t's memory.
func (t *truth) survey(n *network) {
	t.size, t.connected, t.bestDelivery = len(n.nodes), 0, 0
	if t.distances == nil {
		t.distances = make([]uint16, t.size*t.size)
	}
	adjacency, paths := n.adjacency(), newBestPaths(n)
	for destination := range t.size {
		row, chances := t.toward(batman.NodeID(destination)), paths.toward(destination)
		sum := 0.0
		for id, distance := range adjacency.Distances(destination) {
			row[id] = uint16(distance)
			if distance != topology.Unreachable && id != destination {
				t.connected++
				sum += chances[id]
			}
		}
		t.bestDelivery += sum
	}
}

// bestPaths finds the paths most likely to deliver, by Dijkstra's method. They
// may use one-way links, so that no routing can do better.
type bestPaths struct {
	into     [][]topology.Link // by To, with the loss of the settings counted in
	lossless bool
	chances  []float64
	frontier heap[int]
	level    []int
}

func newBestPaths(n *network) *bestPaths {
	b := &bestPaths{into: make([][]topology.Link, len(n.nodes)), lossless: true, chances: make([]float64, len(n.nodes))}
	for id, ports := range n.ports {
		b.chances[id] = 1
		for _, p := range ports {
			if p.open {
				b.into[p.peer] = append(b.into[p.peer], topology.Link{From: id, To: int(p.peer), Quality: p.chance})
				b.lossless = b.lossless && p.chance == 1
			}
		}
	}
	return b
}

// toward returns each connected node's best chance, until the next call.
func (b *bestPaths) toward(destination int) []float64 {
	if b.lossless {
		return b.chances
	}
	// Inverting the bits of a positive number reverses its order.
	key := func(chance float64) uint64 { return ^math.Float64bits(chance) }
	clear(b.chances)
	b.chances[destination] = 1
	b.frontier.push(key(1), destination)
	for len(b.frontier) > 0 {
		top := b.frontier.pop()
		if top.key != key(b.chances[top.value]) {
			continue
		}
		// Perfect links lead to nodes just as good, which can skip the heap.
		b.level = append(b.level[:0], top.value)
		for i := 0; i < len(b.level); i++ {
			for _, l := range b.into[b.level[i]] {
				chance := b.chances[l.To] * l.Quality
				if chance <= b.chances[l.From] {
					continue
				}
				b.chances[l.From] = chance
				if l.Quality == 1 {
					b.level = append(b.level, l.From)
				} else {
					b.frontier.push(key(chance), l.From)
				}
			}
		}
	}
	return b.chances
}
