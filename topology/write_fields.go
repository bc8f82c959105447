package topology

import (
	"strconv"

	"github.com/batlab/batlab/topology/internal/format"
)

// network returns the graph with some connections as the text that a writer is given.
func (g *Graph) network(connections []Connection) *format.Network {
	details := g.AllDetails()
	network := &format.Network{Links: make([]format.Link, len(connections)), LooksLikeDegrees: looksLikeDegrees(g.nodes, details)}
	for id, d := range details {
		node := format.Node{Name: g.Name(id), Roles: g.roleFields(d)}
		if at, placed := g.Position(id); placed {
			node.Position = format.Fields{format.NumberField("x", at.X), format.NumberField("y", at.Y)}
		}
		if at := d.Location; at != nil {
			node.Location = format.Fields{format.NumberField("latitude", at.Latitude), format.NumberField("longitude", at.Longitude)}
		}
		network.Nodes = append(network.Nodes, node)
	}
	for i, c := range connections {
		if c.AToB == 0 {
			c = c.Reversed()
		}
		network.Links[i] = format.Link{
			A: c.A, B: c.B, AToB: c.AToB, BToA: c.BToA,
			Medium: c.mediumFields(), MediumFromB: c.Reversed().mediumFields(), IsParallel: isParallel(connections, i),
		}
	}
	return network
}

// isParallel reports whether one of a graph's connections shares its pair of nodes with another.
func isParallel(connections []Connection, index int) bool {
	c := connections[index]
	same := func(i int) bool {
		return i >= 0 && i < len(connections) && connections[i].A == c.A && connections[i].B == c.B
	}
	return same(index-1) || same(index+1)
}

// roleFields returns the details that [builder.describe] reads back, except the location.
func (g *Graph) roleFields(d Details) (f format.Fields) {
	name := func(id int, missing string) string {
		if id == NoNode {
			return missing
		}
		return g.Name(id)
	}
	if d.Clients > 0 {
		f = append(f, format.Field{Name: "clients", Value: strconv.Itoa(d.Clients), Kind: format.Integer})
	}
	// Without is_gateway, a gateway named "true" would be read back as "this node is one".
	gateway := name(d.Gateway, d.MissingGateway)
	if d.IsGateway || gateway != "" {
		f = append(f, format.Field{Name: "is_gateway", Value: strconv.FormatBool(d.IsGateway), Kind: format.Boolean})
	}
	f.AddText("gateway", gateway)
	f.AddText("gateway_nexthop", name(d.NextHop, d.MissingNextHop))
	if d.IsServer {
		f = append(f, format.Field{Name: "is_server", Value: "true", Kind: format.Boolean})
	}
	f.AddText("domain", d.Domain)
	for _, s := range nodeSettings {
		own := s.in(&d.Settings)
		f.AddNumber(s.attribute, own.Value, own.Stated)
	}
	return f
}

// mediumFields returns what is stated of the type, interfaces, rates and hop penalties.
func (c Connection) mediumFields() (f format.Fields) {
	f.AddText("type", string(c.Type))
	f.AddText("source_interface", c.InterfaceA)
	f.AddText("target_interface", c.InterfaceB)
	if c.RateA == c.RateB {
		f.AddNumber("bandwidth_mbit", c.RateA, c.RateA > 0)
	} else {
		f.AddNumber("source_mbit", c.RateA, c.RateA > 0)
		f.AddNumber("target_mbit", c.RateB, c.RateB > 0)
	}
	f.AddNumber("source_hop_penalty", c.PenaltyA.Value, c.PenaltyA.Stated)
	f.AddNumber("target_hop_penalty", c.PenaltyB.Value, c.PenaltyB.Stated)
	return f
}
