package assess

import (
	"cmp"
	"slices"

	"github.com/batlab/batlab/internal/graph"
	"github.com/batlab/batlab/topology"
)

// element is a node, or the link between a node and a peer with a higher id.
type element struct{ node, peer int }

func nodeElement(id int) element { return element{id, topology.NoNode} }

func linkElement(a, b int) element { return element{min(a, b), max(a, b)} }

func (e element) isLink() bool { return e.peer != topology.NoNode }

func (e element) compare(other element) int { return cmp.Or(e.peer-other.peer, e.node-other.node) }

func (m *mesh) named(e element) Element { return Element{m.ref(e.node), m.ref(e.peer)} }

func (m *mesh) has(e element) bool {
	if e.isLink() {
		return slices.Contains(m.adjacency[e.node], e.peer)
	}
	return e.node != m.removed
}

// without returns the two-way links that are left when an element fails.
func (m *mesh) without(e element) topology.Adjacency {
	left, peers := slices.Clone(m.adjacency), m.adjacency[e.node]
	if e.isLink() {
		peers = []int{e.peer}
	}
	left[e.node] = slices.DeleteFunc(slices.Clone(left[e.node]), func(id int) bool { return !e.isLink() || id == e.peer })
	for _, peer := range peers {
		left[peer] = slices.DeleteFunc(slices.Clone(left[peer]), func(id int) bool { return id == e.node })
	}
	return left
}

// cutOff returns the nodes that lose every gateway with an element. With no
// gateways, they are those outside the largest part that is left of its island.
func (m *mesh) cutOff(e element) []int {
	// One more node leads to all gateways.
	island, left := m.islands[m.islandOf[e.node]], append(m.without(e), m.gateways)
	distances := slices.Repeat([]int{topology.Unreachable}, len(left))
	if !e.isLink() {
		distances[e.node] = 0
	}
	if !m.allPairs {
		graph.BreadthFirst(left, len(left)-1, distances, topology.Unreachable, nil, len(left))
		return slices.DeleteFunc(slices.Clone(island), func(id int) bool { return distances[id] != topology.Unreachable })
	}
	var largest, lost []int
	for _, id := range island {
		if distances[id] == topology.Unreachable {
			part := graph.BreadthFirst(left, id, distances, topology.Unreachable, nil, len(left))
			if len(part) > len(largest) {
				part, largest = largest, part
			}
			lost = append(lost, part...)
		}
	}
	slices.Sort(lost)
	return lost
}

// suspects returns the elements that can cut anything off: the nodes of islands
// that matter, and the links of a tree in each that have no parallel link.
func (m *mesh) suspects() (suspects []element) {
	parallel := map[element]int{}
	for _, c := range m.connections {
		if c.AToB > 0 && c.BToA > 0 {
			parallel[linkElement(c.A, c.B)]++
		}
	}
	distances := slices.Repeat([]int{topology.Unreachable}, len(m.adjacency))
	for _, island := range m.islands {
		if !m.allPairs && !slices.ContainsFunc(island, m.isGateway) {
			continue
		}
		for _, id := range graph.BreadthFirst(m.adjacency, island[0], distances, topology.Unreachable, nil, len(island)) {
			neighbours := m.adjacency[id]
			if len(neighbours) > 1 || m.isGateway(id) {
				suspects = append(suspects, nodeElement(id))
			}
			if i := slices.IndexFunc(neighbours, func(n int) bool { return distances[n] < distances[id] }); i >= 0 && parallel[linkElement(id, neighbours[i])] == 1 {
				suspects = append(suspects, linkElement(id, neighbours[i]))
			}
		}
	}
	slices.SortFunc(suspects, element.compare)
	return suspects
}

func (m *mesh) weakPoints() []WeakPoint {
	points := []WeakPoint{}
	for _, e := range m.suspects() {
		if lost := m.cutOff(e); len(lost) > 0 {
			point := WeakPoint{Element: m.named(e), NodesLost: len(lost), CutOff: m.refs(lost)}
			for _, id := range lost {
				point.ClientsLost += m.source.Details(id).Clients
			}
			points = append(points, point)
		}
	}
	slices.SortStableFunc(points, func(a, b WeakPoint) int { return cmp.Or(b.NodesLost-a.NodesLost, b.ClientsLost-a.ClientsLost) })
	return points
}
