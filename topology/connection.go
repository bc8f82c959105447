package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/topology/internal/format"
)

// LinkType is the kind of medium that a connection uses.
type LinkType string

// The types of link.
const (
	// UnknownLink is the type of a link whose source does not give one.
	UnknownLink LinkType = ""
	// Wifi is a radio link.
	Wifi LinkType = "wifi"
	// VPN is a tunnel, usually to a gateway.
	VPN LinkType = "vpn"
	// Wired is a cable. Freifunk maps call it "other".
	Wired LinkType = "wired"
)

// LinkTypes returns all types of link.
func LinkTypes() []LinkType { return []LinkType{Wifi, VPN, Wired, UnknownLink} }

// String returns the name that [ParseLinkType] takes.
func (t LinkType) String() string { return cmp.Or(string(t), "unknown") }

// ParseLinkType returns the type named wifi, vpn, wired or unknown, in any case.
func ParseLinkType(name string) (LinkType, error) {
	for _, t := range LinkTypes() {
		if strings.EqualFold(name, t.String()) {
			return t, nil
		}
	}
	return "", fmt.Errorf("unknown link type %q: choose from wifi, vpn, wired and unknown", name)
}

// MaxRate is the highest rate of a link, in Mbit/s.
const MaxRate = format.MaxRate

// Connection is one physical link. Two nodes may have several.
type Connection struct {
	// A and B are the ids of the nodes at its ends.
	A, B int
	// AToB and BToA are the qualities. A direction with 0 carries nothing.
	AToB, BToA float64
	Type       LinkType
	// InterfaceA and InterfaceB are the name or address of the interface at each
	// end, or empty if that is not stated.
	InterfaceA, InterfaceB string
	// RateA and RateB are the Mbit/s at which each end sends, or 0 if that is not stated.
	RateA, RateB float64
	// PenaltyA and PenaltyB are the hop penalty of the interface at each end, out of 255.
	PenaltyA, PenaltyB Optional
}

// Reversed returns the same connection with its ends swapped.
func (c Connection) Reversed() Connection {
	return Connection{c.B, c.A, c.BToA, c.AToB, c.Type, c.InterfaceB, c.InterfaceA, c.RateB, c.RateA, c.PenaltyB, c.PenaltyA}
}

// FromConnections returns the graph with the given nodes and physical links.
// Each must join two different nodes, and carry frames in at least one direction.
// Where a pair has several, its [Link] has the best quality in each direction.
func FromConnections(nodes []Node, connections []Connection) (*Graph, error) {
	connections = slices.Clone(connections)
	for i, c := range connections {
		if err := c.check(nodes); err != nil {
			return nil, err
		}
		if c.A > c.B {
			connections[i] = c.Reversed()
		}
	}
	slices.SortFunc(connections, compareConnections)
	var links []Link
	for i := 0; i < len(connections); {
		best := connections[i]
		for ; i < len(connections) && connections[i].A == best.A && connections[i].B == best.B; i++ {
			best.AToB, best.BToA = max(best.AToB, connections[i].AToB), max(best.BToA, connections[i].BToA)
		}
		for _, l := range []Link{{best.A, best.B, best.AToB}, {best.B, best.A, best.BToA}} {
			if l.Quality > 0 {
				links = append(links, l)
			}
		}
	}
	g, err := New(nodes, links)
	if err != nil {
		return nil, err
	}
	g.connections = connections
	return g, nil
}

// assemble returns the graph with the given nodes, their details and physical links.
func assemble(nodes []Node, details []Details, connections []Connection) (*Graph, error) {
	g, err := FromConnections(nodes, connections)
	if err != nil {
		return nil, err
	}
	return g.WithDetails(details)
}

// WithConnections returns the graph with the same nodes and other physical links.
func (g *Graph) WithConnections(connections []Connection) (*Graph, error) {
	changed, err := FromConnections(g.nodes, connections)
	if err == nil {
		changed.ids, changed.details = g.ids, g.details
	}
	return changed, err
}

func (c Connection) check(nodes []Node) error {
	if min(c.A, c.B) < 0 || max(c.A, c.B) >= len(nodes) {
		return fmt.Errorf("link %d to %d names a node outside 0 to %d", c.A, c.B, len(nodes)-1)
	}
	var problem string
	switch {
	case !(min(c.AToB, c.BToA) >= 0 && max(c.AToB, c.BToA) <= 1 && c.AToB+c.BToA > 0):
		problem = fmt.Sprintf("the qualities %v and %v: use numbers from 0 to 1, and one above 0", c.AToB, c.BToA)
	case !(min(c.RateA, c.RateB) >= 0 && max(c.RateA, c.RateB) <= MaxRate):
		problem = fmt.Sprintf("the rates %v and %v: use Mbit/s up to %d, or 0 for none", c.RateA, c.RateB, MaxRate)
	case cmp.Or(hopPenalty.check(c.PenaltyA), hopPenalty.check(c.PenaltyB)) != nil:
		problem = fmt.Sprintf("the hop penalties %v and %v: use whole numbers from 0 to 255", c.PenaltyA.Value, c.PenaltyB.Value)
	case !slices.Contains(LinkTypes(), c.Type):
		problem = fmt.Sprintf("the unknown type %q", c.Type)
	default:
		return nil
	}
	return fmt.Errorf("link %q to %q has %s", nodes[c.A].Name, nodes[c.B].Name, problem)
}

// compareConnections orders by pair and then by the other fields, so that the order in
// which a file lists parallel links changes nothing.
func compareConnections(p, q Connection) int {
	if order := cmp.Or(p.A-q.A, p.B-q.B); order != 0 {
		return order
	}
	return cmp.Or(
		cmp.Compare(p.InterfaceA, q.InterfaceA), cmp.Compare(p.InterfaceB, q.InterfaceB), cmp.Compare(p.Type, q.Type),
		cmp.Compare(q.AToB, p.AToB), cmp.Compare(q.BToA, p.BToA), cmp.Compare(q.RateA, p.RateA), cmp.Compare(q.RateB, p.RateB),
		cmp.Compare(p.PenaltyA.Value, q.PenaltyA.Value), cmp.Compare(p.PenaltyB.Value, q.PenaltyB.Value),
	)
}

// Connections returns all physical links, each with A below B. They are in the
// order of [Graph.Pairs], and parallel ones in the order of their interfaces.
// A graph from [New] or [Generate] has one for each pair.
func (g *Graph) Connections() []Connection {
	if len(g.connections) > 0 {
		return slices.Clone(g.connections)
	}
	return g.connectionsOfPairs()
}

// connectionsOfPairs returns one connection for each pair, with nothing but its qualities.
func (g *Graph) connectionsOfPairs() []Connection {
	return lists.Map(g.Pairs(), func(p Pair) Connection { return Connection{A: p.A, B: p.B, AToB: p.AToB, BToA: p.BToA} })
}

// KnowsConnections reports whether the graph was made from physical links. If it was
// not, [Graph.Connections] has no types, interfaces, rates or parallel links.
func (g *Graph) KnowsConnections() bool { return len(g.connections) > 0 }
