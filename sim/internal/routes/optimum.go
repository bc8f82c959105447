package routes

import (
	"math"
	"math/bits"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/graph"
	"github.com/batlab/batlab/sim/internal/network"
	"github.com/batlab/batlab/sim/internal/parallel"
	"github.com/batlab/batlab/topology"
)

// Optimum is what routes are judged against: the best paths of the network at one moment.
type Optimum struct {
	size      int
	distances []uint16 // by destination, then node
	Connected int      // ordered pairs
	// BestDelivery is the sum over those pairs of the chance on the best path.
	BestDelivery float64
}

// Unreachable is the distance of a node that is not connected to the destination.
const Unreachable = math.MaxUint16

// Toward returns each node's distance from a destination, in hops.
func (o *Optimum) Toward(destination batman.NodeID) []uint16 {
	return o.distances[int(destination)*o.size:][:o.size]
}

// survey works out the optimum of a network, reusing o's memory.
func (o *Optimum) survey(n *network.Network, cores int) {
	o.size, o.Connected, o.BestDelivery = len(n.Nodes), 0, 0
	if o.distances == nil {
		o.distances = make([]uint16, o.size*n.Destinations)
	}
	searches, each := make([]*paths, cores), make([]struct{ connected, delivery float64 }, n.Destinations)
	parallel.For(min(cores, n.Destinations/fewDestinations+1), n.Destinations, func(core, destination int) {
		if searches[core] == nil {
			searches[core] = newPaths(n)
		}
		island := searches[core].shortest(destination, o.Toward(batman.NodeID(destination)))[1:]
		each[destination].connected, each[destination].delivery = float64(len(island)), searches[core].bestDelivery(destination, island)
	})
	for _, toward := range each {
		o.Connected, o.BestDelivery = o.Connected+int(toward.connected), o.BestDelivery+toward.delivery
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

func newPaths(n *network.Network) *paths {
	size := len(n.Nodes)
	p := &paths{
		twoWay: n.Adjacency(), into: make([][]topology.Link, size), lossless: true,
		chances: make([]float64, size), ring: make([]int, 1<<bits.Len(uint(size))), queued: make([]bool, size),
	}
	for id, ports := range n.Ports {
		for _, port := range ports {
			if port.Open {
				p.into[port.Peer] = append(p.into[port.Peer], topology.Link{From: id, To: int(port.Peer), Quality: port.Delivery})
				p.lossless = p.lossless && port.Chance == 1
			}
		}
	}
	return p
}

// shortest fills in the distances to a destination. It returns, until the next
// call, the destination and the nodes that are connected to it.
func (p *paths) shortest(destination int, distances []uint16) []int {
	for id := range distances {
		distances[id] = Unreachable
	}
	p.island = graph.BreadthFirst(p.twoWay, destination, distances, Unreachable, p.island, len(distances))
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
