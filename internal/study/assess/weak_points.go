package assess

import (
	"cmp"
	"slices"

	"github.com/batlab/batlab/internal/base/graph"
	"github.com/batlab/batlab/topology"
)

// cuts is a mesh as a graph to be cut, with one more vertex that all gateways lead to.
type cuts struct {
	*graph.Cuts
	edgeOf map[link]int
	// ofUplinks has a further vertex for each router's uplink, through which its VPN links pass.
	ofUplinks *graph.Cuts
}

func (m *mesh) uplinkVertex(router int) int { return m.graph.Len() + router }

func (m *mesh) newCuts() *cuts {
	c, internet := &cuts{edgeOf: map[link]int{}}, 2*m.graph.Len()
	var edges, throughUplinks [][2]int
	for _, connection := range m.connections {
		if !isTwoWay(connection) {
			continue
		}
		ends := [2]int{connection.A, connection.B}
		c.edgeOf[linkOf(connection)], edges = len(edges), append(edges, ends)
		for end, id := range ends {
			if connection.Type == topology.VPN && m.hasUplink(id) {
				ends[end] = m.uplinkVertex(id)
			}
		}
		throughUplinks = append(throughUplinks, ends)
	}
	for id := range m.details {
		if m.hasUplink(id) {
			throughUplinks = append(throughUplinks, [2]int{id, m.uplinkVertex(id)})
		}
		if m.isGateway(id) {
			edges, throughUplinks = append(edges, [2]int{id, internet}), append(throughUplinks, [2]int{id, internet})
		}
	}
	roots := []int{internet}
	for i := 0; m.allPairs && i < len(m.islands); i++ {
		roots = append(roots, m.islands[i][0])
	}
	c.Cuts, c.ofUplinks = graph.NewCuts(internet+1, edges, roots), graph.NewCuts(internet+1, throughUplinks, roots)
	return c
}

// partsWithout returns the connected sets of nodes that an element's failure parts
// from the rest of its island. With gateways, the rest is all that still reach one.
func (m *mesh) partsWithout(e element) (parts [][]int) {
	if m.cuts == nil {
		m.cuts = m.newCuts()
	}
	var vertices [][]int
	switch e.kind {
	case NodeKind:
		vertices = m.cuts.WithoutNode(e.node)
	case UplinkKind:
		vertices = m.cuts.ofUplinks.WithoutNode(m.uplinkVertex(e.node))
	case LinkKind:
		vertices = m.cuts.WithoutEdge(m.cuts.edgeOf[e.link])
	}
	for _, part := range vertices {
		if part = slices.DeleteFunc(slices.Clone(part), func(id int) bool { return id >= m.graph.Len() }); len(part) > 0 {
			parts = append(parts, part)
		}
	}
	return parts
}

// cutOff returns, in ascending order, the nodes that lose every gateway for good
// with an element. With no gateways, they are those outside the largest part that
// is left of its island.
func (m *mesh) cutOff(e element) []int {
	parts, island := m.partsWithout(e), m.islands[m.islandOf[e.node]]
	lost := slices.Sorted(slices.Values(slices.Concat(parts...)))
	isLost := func(id int) bool { return isAmong(lost, id) || e.kind == NodeKind && id == e.node }
	switch {
	case m.allPairs && 2*len(lost) >= len(island)-1:
		parts = append([][]int{slices.DeleteFunc(slices.Clone(island), isLost)}, parts...)
		slices.SortStableFunc(parts, func(a, b []int) int { return len(b) - len(a) })
		parts = parts[1:]
	case e.kind == NodeKind && m.isServer[e.node] && m.redials() && slices.ContainsFunc(m.serversOf(e.node), func(id int) bool { return !isLost(id) }):
		parts = slices.DeleteFunc(parts, func(part []int) bool { return m.dialsOut(part, e.node) })
	}
	return slices.Sorted(slices.Values(slices.Concat(parts...)))
}

func isAmong(ascending []int, id int) bool {
	_, found := slices.BinarySearch(ascending, id)
	return found
}

// dialsOut reports whether a part that has lost a server has a router that dials another.
func (m *mesh) dialsOut(part []int, dead int) bool {
	return slices.ContainsFunc(part, func(id int) bool { return slices.Contains(m.tunnels[id], dead) })
}

// elements returns all that can fail. A tunnel that its router would redial is none.
func (m *mesh) elements() (elements []element) {
	for id := range m.details {
		if elements = append(elements, nodeElement(id)); m.hasUplink(id) {
			elements = append(elements, uplinkElement(id))
		}
	}
	for _, c := range m.connections {
		if _, _, isTunnel := c.Tunnel(m.isServer); isTwoWay(c) && (!isTunnel || !m.redials()) {
			elements = append(elements, linkElement(linkOf(c)))
		}
	}
	slices.SortFunc(elements, element.compare)
	return slices.Compact(elements)
}

func (m *mesh) weakPoints() []WeakPoint {
	points := []WeakPoint{}
	for _, e := range m.elements() {
		if lost := m.cutOff(e); len(lost) > 0 {
			points = append(points, WeakPoint{m.named(e), len(lost), m.clients(lost), m.refs(lost)})
		}
	}
	slices.SortStableFunc(points, func(a, b WeakPoint) int { return cmp.Or(b.NodesLost-a.NodesLost, b.ClientsLost-a.ClientsLost) })
	return points
}
