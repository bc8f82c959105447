package batadv

import (
	"slices"

	"github.com/batlab/batlab/internal/graph"
	"github.com/batlab/batlab/sim"
)

// port is an interface, by its node's index and its own.
type port struct{ node, index int }

// hop is a step from an interface to a neighbour's.
type hop struct{ from, to port }

// network is the state of a case's links and nodes.
type network struct {
	Case
	// delivery has the directions that carry frames.
	delivery map[hop]float64
	running  []bool
}

func newNetwork(c Case) *network {
	n := &network{Case: c, delivery: map[hop]float64{}, running: slices.Repeat([]bool{true}, len(c.Nodes))}
	for _, l := range c.Links {
		n.setLink(l, true)
	}
	return n
}

// ports returns the interfaces of a node.
func (n *network) ports(node int) []port {
	ports := make([]port, len(n.Nodes[node].Interfaces))
	for index := range ports {
		ports[index] = port{node, index}
	}
	return ports
}

func (n *network) setLink(l Link, up bool) {
	a, b := port{n.Index(l.A.Node), l.A.Interface}, port{n.Index(l.B.Node), l.B.Interface}
	for i, h := range []hop{{a, b}, {b, a}} {
		if delete(n.delivery, h); up && l.Delivery[i] > 0 {
			n.delivery[h] = l.Delivery[i]
		}
	}
}

func (n *network) apply(e sim.Event) {
	if e.Kind == sim.NodeStop || e.Kind == sim.NodeRestart {
		n.running[n.Index(e.Node)] = e.Kind == sim.NodeRestart
		return
	}
	for _, l := range n.Links {
		if l.joins(e.Node, e.Peer) {
			n.setLink(l, e.Kind == sim.LinkUp)
		}
	}
}

func (n *network) carries(h hop) bool {
	return n.delivery[h] > 0 && n.running[h.from.node] && n.running[h.to.node]
}

// connected returns the pairs of nodes that links join in both directions.
func (n *network) connected() []pair {
	neighbours := make([][]int, len(n.Nodes))
	for h := range n.delivery {
		if n.carries(h) && n.carries(hop{h.to, h.from}) {
			neighbours[h.from.node] = append(neighbours[h.from.node], h.to.node)
		}
	}
	var pairs []pair
	for source := range n.Nodes {
		distances := slices.Repeat([]int{-1}, len(n.Nodes))
		for _, destination := range graph.BreadthFirst(neighbours, source, distances, -1, nil, len(n.Nodes))[1:] {
			pairs = append(pairs, pair{source, destination})
		}
	}
	return pairs
}
