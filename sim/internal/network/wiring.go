package network

import (
	"cmp"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// LinkTypes has each medium's type of link, and the Mbit/s that it is assumed to
// have where the topology gives no rate.
var LinkTypes = [...]struct {
	topology.LinkType
	AssumedRate float64
}{
	batman.UnknownMedium: {topology.UnknownLink, 100},
	batman.Wifi:          {topology.Wifi, 30},
	batman.VPN:           {topology.VPN, 100},
	batman.Wired:         {topology.Wired, 1000},
}

// MediumCount is the number of values of [batman.Medium].
const MediumCount = len(LinkTypes)

func mediumOf(t topology.LinkType) batman.Medium {
	for medium, known := range LinkTypes {
		if known.LinkType == t {
			return batman.Medium(medium)
		}
	}
	return batman.UnknownMedium
}

// Wiring is the interfaces and the links that a run starts with.
type Wiring struct {
	WiringConfig
	// IsServer says, by node, whether routers can dial it.
	IsServer []bool
	// Spare has, for a server, the first of its interfaces that wait for a new tunnel.
	Spare       map[batman.NodeID]uint8
	Connections []topology.Connection
	Interfaces  [][]batman.Interface // by node
	// Physical has parallel links as such. Merged has one link for each pair of
	// nodes, with the best quality each way, for variants with one interface.
	Physical, Merged []Wire
	StatedRates      bool
	// AssumedRates counts, by medium, the links that lack a rate.
	AssumedRates [MediumCount]int
	// Crowded names the nodes that have too many interfaces, and Indistinct
	// counts the links that were merged into one between the same interfaces.
	Crowded    []string
	Indistinct int
}

func (p *Wiring) movesEither(c topology.Connection) bool {
	return p.Moves(batman.NodeID(c.A)) || p.Moves(batman.NodeID(c.B))
}

// WiringConfig is what decides the wiring.
type WiringConfig struct {
	Topology *topology.Graph
	// Stated has, by node and name, the interfaces that the experiment sets or adds.
	Stated map[int]map[string]batman.Interface
	// Moves reports whether a node moves, and so has none of the topology's links.
	Moves func(batman.NodeID) bool
	// Separate gives each unnamed tunnel and cable an interface of its own.
	Separate bool
	// InterfaceLimit is the most interfaces that a node can have.
	InterfaceLimit int
}

// NewWiring gives each node its interfaces, and puts each link on two of them.
func NewWiring(config WiringConfig) (*Wiring, error) {
	p := &Wiring{WiringConfig: config, IsServer: config.Topology.Servers(), Connections: config.Topology.Connections(), Spare: map[batman.NodeID]uint8{}}
	interfaces, err := p.planInterfaces(p.Connections)
	if err != nil {
		return nil, err
	}
	for i, c := range p.Connections {
		if p.movesEither(c) {
			continue
		}
		w, medium := NewWire(batman.NodeID(c.A), batman.NodeID(c.B)), mediumOf(c.Type)
		w.Connection, w.Interfaces, w.Quality, w.VPN = i, interfaces[i], [2]float64{c.AToB, c.BToA}, c.Type == topology.VPN
		if router, _, isTunnel := c.Tunnel(p.IsServer); isTunnel && c.AToB > 0 && c.BToA > 0 {
			w.Router = batman.NodeID(router)
		}
		// An end that states no rate is taken to be as fast as the other.
		assumed := LinkTypes[medium].AssumedRate
		w.Rate = [2]float64{cmp.Or(c.RateA, c.RateB, assumed), cmp.Or(c.RateB, c.RateA, assumed)}
		if p.StatedRates = p.StatedRates || c.RateA+c.RateB > 0; c.RateA+c.RateB == 0 {
			p.AssumedRates[medium]++
		}
		p.Indistinct++
		p.Physical = addWire(p.Physical, w, func(last Wire) bool { return last.Interfaces == w.Interfaces })
		p.Merged = addWire(p.Merged, w, func(Wire) bool { return true })
	}
	p.Indistinct -= len(p.Physical)
	return p, nil
}

// addWire adds a link to a list in order of ends, or merges it with a like one.
func addWire(list []Wire, w Wire, alike func(Wire) bool) []Wire {
	for i := len(list) - 1; i >= 0 && list[i].Ends == w.Ends; i-- {
		if alike(list[i]) {
			list[i] = list[i].Merge(w)
			return list
		}
	}
	return append(list, w)
}

// Wires returns the links as a variant sees them.
func (p *Wiring) Wires(v batman.Variant) []Wire {
	if v.Traits().Interfaces {
		return p.Physical
	}
	return p.Merged
}

// ConnectionFrom returns what the topology says of a link, with a node as its first end.
func (p *Wiring) ConnectionFrom(id batman.NodeID, index int) topology.Connection {
	if index < 0 {
		return topology.Connection{}
	}
	c := p.Connections[index]
	if c.A != int(id) {
		return c.Reversed()
	}
	return c
}

// IsParallel reports whether a connection of the topology shares its two nodes with another.
func (p *Wiring) IsParallel(index int) bool {
	alike := func(other int) bool {
		return other >= 0 && other < len(p.Connections) && p.Connections[other].A == p.Connections[index].A && p.Connections[other].B == p.Connections[index].B
	}
	return index >= 0 && (alike(index-1) || alike(index+1))
}
