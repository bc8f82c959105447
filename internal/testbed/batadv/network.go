package batadv

import (
	"slices"

	"github.com/batlab/batlab/internal/base/graph"
	"github.com/batlab/batlab/sim"
)

// port is an interface, by its node's index and its own.
type port struct{ node, index int }

// hop is a step from an interface to a neighbour's.
type hop struct{ from, to port }

func (c Case) portOf(e End) port { return port{c.Index(e.Node), e.Interface} }

// network is the state of a case's links and nodes.
type network struct {
	Case
	// delivery has the directions in which the medium carries frames.
	delivery map[hop]float64
	running  []bool
	// cut has the tunnels that an event has blocked.
	cut map[tunnel]bool
	// sessions says whether the fastd of a source takes a destination for connected.
	sessions map[pair]bool
}

func newNetwork(c Case) *network {
	n := &network{
		Case: c, delivery: map[hop]float64{}, running: slices.Repeat([]bool{true}, len(c.Nodes)),
		cut: map[tunnel]bool{}, sessions: map[pair]bool{},
	}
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

// meshPorts returns the interfaces of all nodes, but no dummies.
func (n *network) meshPorts() []port {
	var ports []port
	for node := range n.Nodes {
		ports = append(ports, n.ports(node)[n.firstMeshInterface():]...)
	}
	return ports
}

func (n *network) runningRouters() []int {
	return n.nodesWhere(func(node int) bool { return n.running[node] && !n.Nodes[node].Server })
}

func (n *network) setLink(l Link, up bool) {
	a, b := n.portOf(l.A), n.portOf(l.B)
	if n.isTap(a) {
		n.cut[n.tunnelBetween(a.node, b.node)] = !up
		return
	}
	for i, h := range []hop{{a, b}, {b, a}} {
		delete(n.delivery, h)
		if up && l.Delivery[i] > 0 {
			n.delivery[h] = l.Delivery[i]
		}
	}
}

func (n *network) apply(e sim.Event) {
	node := n.Index(e.Node)
	switch e.Kind {
	case sim.NodeStop, sim.NodeRestart:
		n.running[node] = e.Kind == sim.NodeRestart
	case sim.UplinkDown:
		for _, server := range n.servers() {
			n.cut[tunnel{node, server}] = true
		}
	default:
		for _, l := range n.Links {
			if l.joins(e.Node, e.Peer) {
				n.setLink(l, e.Kind == sim.LinkUp)
			}
		}
	}
}

func (n *network) carries(h hop) bool {
	if n.isTap(h.from) {
		t := n.tunnelBetween(h.from.node, h.to.node)
		return n.established(t) && !n.blocked(t)
	}
	return n.delivery[h] > 0 && n.running[h.from.node] && n.running[h.to.node]
}

// connected returns the pairs of nodes that the medium joins in both directions.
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
