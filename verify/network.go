package verify

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// network is a valid model, indexed for the searches.
type network struct {
	Settings
	graph   *topology.Graph
	variant batman.Variant
	size    int
	target  int
	pairs   []topology.Pair
	// heard lists, by slot, the nodes that each node hears.
	heard [][]batman.NodeID
	// audience lists the nodes that hear each node.
	audience [][]listener
	// reachesTarget marks the nodes connected to the target before any failure.
	reachesTarget []bool
}

type listener struct {
	node int
	pair int
}

func newNetwork(m Model) (*network, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	g := m.Topology
	n := &network{
		Settings: m.Settings, graph: g, variant: m.Variant, size: g.Len(), pairs: g.Pairs(),
		heard: make([][]batman.NodeID, g.Len()), audience: make([][]listener, g.Len()),
	}
	if n.Target != "" {
		n.target, _ = g.ID(n.Target)
	}
	join := func(from, to, pair int, quality float64) {
		if quality > 0 {
			n.heard[to] = append(n.heard[to], batman.NodeID(from))
			n.audience[from] = append(n.audience[from], listener{to, pair})
		}
	}
	// The order of the pairs leaves every list in order of id.
	for i, p := range n.pairs {
		join(p.A, p.B, i, p.AToB)
		join(p.B, p.A, i, p.BToA)
	}
	for _, distance := range g.Adjacency().Distances(n.target) {
		n.reachesTarget = append(n.reachesTarget, distance != topology.Unreachable)
	}
	return n, nil
}

func (n *network) newNode(id int) batman.Node {
	return n.variant.NewNode(n.Params, batman.NodeID(id), n.size, n.heard[id])
}

// budget returns the number of own OGMs that a node sends.
func (n *network) budget(node int) int {
	if node == n.target {
		return n.TargetOGMs
	}
	return n.OGMs
}

// slot returns a node's slot for a neighbour, or NoSlot if it does not hear it.
func (n *network) slot(node, neighbour int) batman.Slot {
	if s, found := slices.BinarySearch(n.heard[node], batman.NodeID(neighbour)); found {
		return batman.Slot(s)
	}
	return batman.NoSlot
}

// pair returns the index of the link between two nodes, or -1.
func (n *network) pair(a, b int) int {
	for _, ends := range [][2]int{{a, b}, {b, a}} {
		for _, l := range n.audience[ends[0]] {
			if l.node == ends[1] {
				return l.pair
			}
		}
	}
	return -1
}

// end says which end of its pair a listener is: 0 for A, and 1 for B.
func (n *network) end(l listener) int {
	if l.node == n.pairs[l.pair].B {
		return 1
	}
	return 0
}

// bestHops returns the ids of a node's best next hops, in ascending order.
func (n *network) bestHops(node batman.Node, destination int) []int {
	var hops []int
	var buf [8]batman.Slot
	for _, s := range node.BestHops(buf[:0], batman.NodeID(destination)) {
		hops = append(hops, int(n.heard[node.ID()][s]))
	}
	return hops
}

// remaining returns the two-way links that are not broken.
func (n *network) remaining(broken []int) topology.Adjacency {
	adjacency := make(topology.Adjacency, n.size)
	for i, p := range n.pairs {
		if p.AToB > 0 && p.BToA > 0 && !slices.Contains(broken, i) {
			adjacency[p.A], adjacency[p.B] = append(adjacency[p.A], p.B), append(adjacency[p.B], p.A)
		}
	}
	return adjacency
}

func (n *network) names(ids []int) []string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = n.graph.Name(id)
	}
	return names
}

// agenda sums up the nodes of a state, to say who may send an own OGM.
type agenda struct {
	// least is the fewest OGMs sent by a node that has some left, and most is
	// the most sent by any.
	least, most int
	busy        bool
}

const allSent = maxBudget + 1

func newAgenda() agenda { return agenda{least: allSent} }

func (a *agenda) add(sent, budget int, busy bool) {
	if sent < budget {
		a.least = min(a.least, sent)
	}
	a.most, a.busy = max(a.most, sent), a.busy || busy
}

func (a agenda) final() bool { return a.least == allSent && !a.busy }

func (n *network) mayOriginate(a agenda, node, sent int) bool {
	return sent < n.budget(node) && (n.Schedule == Free || sent == a.least && (a.most > a.least || !a.busy))
}
