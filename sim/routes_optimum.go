package sim

import (
	"math"
	"math/bits"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/graph"
	"github.com/batlab/batlab/topology"
)

// optimum is what routes are judged against: the best paths of the network at one moment.
type optimum struct {
	size      int
	distances []uint16 // by destination, then node
	connected int      // ordered pairs
	// bestDelivery is the sum over those pairs of the chance on the best path.
	bestDelivery float64
}

const unreachable = math.MaxUint16

func (o *optimum) toward(destination batman.NodeID) []uint16 {
	return o.distances[int(destination)*o.size:][:o.size]
}

// survey works out the optimum of a network, reusing o's memory.
func (o *optimum) survey(n *network, cores int) {
	o.size, o.connected, o.bestDelivery = len(n.nodes), 0, 0
	if o.distances == nil {
		o.distances = make([]uint16, o.size*n.destinations)
	}
	searches, each := make([]*paths, cores), make([]struct{ connected, delivery float64 }, n.destinations)
	inParallel(min(cores, n.destinations/fewDestinations+1), n.destinations, func(core, destination int) {
		if searches[core] == nil {
			searches[core] = newPaths(n)
		}
		island := searches[core].shortest(destination, o.toward(batman.NodeID(destination)))[1:]
		each[destination].connected, each[destination].delivery = float64(len(island)), searches[core].bestDelivery(destination, island)
	})
	for _, toward := range each {
		o.connected, o.bestDelivery = o.connected+int(toward.connected), o.bestDelivery+toward.delivery
	}
}

// fewDestinations is how many are not worth a further core.
const fewDestinations = 64

// bestDelivery adds up the chances on the best paths from some nodes.
func (p *paths) bestDelivery(destination int, nodes []int) (sum float64) {
	if p.lossless {
		return float64(len(nodes))
	}
	chances := p.likeliest(destination)
	for _, id := range nodes {
		sum += chances[id]
	}
	return sum
}

// paths searches a network from one destination after another. With churn or
// movement that happens for every sample, so it allocates nothing.
type paths struct {
	twoWay   topology.Adjacency
	into     [][]topology.Link // by To, with the loss of the settings counted in
	lossless bool

	island  []int
	chances []float64
	ring    []int
	queued  []bool
}

func newPaths(n *network) *paths {
	size := len(n.nodes)
	p := &paths{
		twoWay: n.adjacency(), into: make([][]topology.Link, size), lossless: true,
		chances: make([]float64, size), ring: make([]int, 1<<bits.Len(uint(size))), queued: make([]bool, size),
	}
	for id, ports := range n.ports {
		for _, port := range ports {
			if port.open {
				p.into[port.peer] = append(p.into[port.peer], topology.Link{From: id, To: int(port.peer), Quality: port.delivery})
				p.lossless = p.lossless && port.chance == 1
			}
		}
	}
	return p
}

// shortest fills in the distances to a destination. It returns, until the next
// call, the destination and the nodes that are connected to it.
func (p *paths) shortest(destination int, distances []uint16) []int {
	for id := range distances {
		distances[id] = unreachable
	}
	p.island = graph.BreadthFirst(p.twoWay, destination, distances, unreachable, p.island, len(distances))
	return p.island
}

// likeliest returns, until the next call, each node's chance on the path most
// likely to deliver. That may use one-way links, so no routing can do better.
//
// A node is queued again when its chance improves. As the likeliest path is
// seldom much longer than the shortest, that beats the heap of Dijkstra's method.
func (p *paths) likeliest(destination int) []float64 {
	chances, mask := p.chances, len(p.ring)-1
	clear(chances)
	chances[destination], p.ring[0] = 1, destination
	for head, tail := 0, 1; head != tail; head++ {
		to := p.ring[head&mask]
		p.queued[to] = false
		for _, l := range p.into[to] {
			chance := chances[to] * l.Quality
			if chance <= chances[l.From] {
				continue
			}
			if chances[l.From] = chance; !p.queued[l.From] {
				p.ring[tail&mask], p.queued[l.From] = l.From, true
				tail++
			}
		}
	}
	return chances
}
