package assess

import (
	"cmp"
	"slices"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/topology"
)

// link tells a physical link from its parallel ones. Its lower id comes first.
type link struct {
	ends       [2]int
	linkType   topology.LinkType
	interfaces [2]string
}

func linkOf(c topology.Connection) link {
	if c.A > c.B {
		c = c.Reversed()
	}
	return link{[2]int{c.A, c.B}, c.Type, [2]string{c.InterfaceA, c.InterfaceB}}
}

// element is what can fail: a node, a router's uplink, or a link.
type element struct {
	kind Kind
	// node is that of the first two kinds.
	node int
	link link
}

func nodeElement(id int) element { return element{kind: NodeKind, node: id} }

func uplinkElement(router int) element { return element{kind: UplinkKind, node: router} }

func linkElement(l link) element { return element{LinkKind, l.ends[0], l} }

// compare puts nodes first, and then uplinks.
func (e element) compare(other element) int {
	rank := func(k Kind) int { return slices.Index([]Kind{NodeKind, UplinkKind, LinkKind}, k) }
	return cmp.Or(rank(e.kind)-rank(other.kind), e.node-other.node, e.link.ends[1]-other.link.ends[1],
		slices.Compare(e.link.interfaces[:], other.link.interfaces[:]), cmp.Compare(e.link.linkType, other.link.linkType))
}

// hasUplink holds for a router whose tunnels are not fixed links, but come and go over its line.
func (m *mesh) hasUplink(id int) bool { return m.redials() && m.tunnels[id] != nil }

// carrier returns the element whose failure takes a link down. For a router's only
// tunnel that is its uplink, since it would mend the loss of the tunnel alone.
func (m *mesh) carrier(l link) element {
	for end, id := range l.ends {
		if l.linkType == topology.VPN && m.hasUplink(id) && slices.Equal(m.tunnels[id], l.ends[1-end:2-end]) {
			return uplinkElement(id)
		}
	}
	return linkElement(l)
}

// takesDown reports whether a link fails with the element.
func (e element) takesDown(c topology.Connection) bool {
	if e.kind == LinkKind {
		return linkOf(c) == e.link
	}
	return (c.A == e.node || c.B == e.node) && (e.kind == NodeKind || c.Type == topology.VPN)
}

// between returns the links that join two nodes, the lower id first.
func (m *mesh) between(ends [2]int) []topology.Connection {
	compare := func(c topology.Connection, ends [2]int) int { return cmp.Or(c.A-ends[0], c.B-ends[1]) }
	first, _ := slices.BinarySearchFunc(m.connections, ends, compare)
	end, _ := slices.BinarySearchFunc(m.connections, [2]int{ends[0], ends[1] + 1}, compare)
	return m.connections[first:end]
}

func (m *mesh) has(e element) bool {
	switch e.kind {
	case LinkKind:
		return slices.ContainsFunc(m.between(e.link.ends), e.takesDown)
	case UplinkKind:
		return m.tunnels[e.node] != nil
	}
	return e.node != m.removed
}

// failsAlone reports whether an event can name an element without its parallel links.
func (m *mesh) failsAlone(e element) bool {
	return len(lists.Filter(m.between(e.link.ends), m.named(e).Failure().Names)) <= 1
}

func (m *mesh) named(e element) Element {
	named := Element{Kind: e.kind, Node: m.ref(e.node), Mesh: m.islandOf[e.node]}
	switch e.kind {
	case UplinkKind:
		named.Peer = m.ref(m.tunnels[e.node][0])
	case LinkKind:
		if named.Peer = m.ref(e.link.ends[1]); len(m.between(e.link.ends)) > 1 {
			named.Type, named.Interfaces = e.link.linkType, e.link.interfaces
		}
	}
	return named
}
