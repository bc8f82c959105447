package topology

import (
	"cmp"
	"fmt"
	"maps"
	"math"
)

// NoNode stands for a node that is not known.
const NoNode = -1

// Coordinates is a place on Earth, in degrees.
type Coordinates struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

// Details is what a map knows about a node, beside its name and position.
type Details struct {
	// FileID is the id that the file gave the node, or else its name.
	FileID    string
	Clients   int
	IsGateway bool
	// IsServer marks a node that routers dial for their tunnels: see [Graph.Servers].
	IsServer bool
	// Domain is the map's label for the node's part of the community.
	Domain string
	// Settings are those in which it differs from the other nodes.
	Settings Settings
	// Gateway is the gateway that the node reported, and NextHop the neighbour by
	// which it reached it. Each is the id of a node, or NoNode.
	Gateway, NextHop int
	// MissingGateway and MissingNextHop keep what the node reported, where that
	// is no node of the map.
	MissingGateway, MissingNextHop string
	// Location is nil if the node has none. Otherwise its position is in metres.
	Location *Coordinates
}

// Details returns what is known about a node.
func (g *Graph) Details(id int) Details {
	if g.details == nil {
		return Details{FileID: g.Name(id), Gateway: NoNode, NextHop: NoNode}
	}
	return g.details[id].clone()
}

func (d Details) clone() Details {
	if d.Location != nil {
		d.Location = new(*d.Location)
	}
	return d
}

// WithDetails returns the graph with the details of all its nodes, by id.
func (g *Graph) WithDetails(details []Details) (*Graph, error) {
	if len(details) != g.Len() {
		return nil, fmt.Errorf("there are details of %d nodes, but the network has %d", len(details), g.Len())
	}
	detailed := *g
	detailed.ids, detailed.details = maps.Clone(g.ids), make([]Details, g.Len())
	for id, d := range details {
		switch at := d.Location; {
		case min(d.Gateway, d.NextHop) < NoNode || max(d.Gateway, d.NextHop) >= g.Len():
			return nil, fmt.Errorf("the gateway or next hop of node %q is outside 0 to %d", g.Name(id), g.Len()-1)
		case d.Clients < 0:
			return nil, fmt.Errorf("node %q has %d clients: use a number from 0", g.Name(id), d.Clients)
		case at != nil && !(math.Abs(at.Latitude) <= 90 && math.Abs(at.Longitude) <= 180):
			return nil, fmt.Errorf("the location of node %q is not on Earth", g.Name(id))
		}
		for _, s := range nodeSettings {
			if err := s.check(*s.in(&d.Settings)); err != nil {
				return nil, fmt.Errorf("node %q: %w", g.Name(id), err)
			}
		}
		d.FileID = cmp.Or(d.FileID, g.Name(id))
		if _, taken := detailed.ids[d.FileID]; !taken {
			detailed.ids[d.FileID] = id
		}
		detailed.details[id] = d.clone()
	}
	return &detailed, nil
}

// AllDetails returns the details of all nodes, by id.
func (g *Graph) AllDetails() []Details {
	details := make([]Details, g.Len())
	for id := range details {
		details[id] = g.Details(id)
	}
	return details
}
