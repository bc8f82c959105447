package sim

import (
	"cmp"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// linkTypes has each medium's type of link, and the Mbit/s that it is assumed to
// have where the topology gives no rate.
var linkTypes = [...]struct {
	topology.LinkType
	assumedRate float64
}{
	batman.UnknownMedium: {topology.UnknownLink, 100},
	batman.Wifi:          {topology.Wifi, 30},
	batman.VPN:           {topology.VPN, 100},
	batman.Wired:         {topology.Wired, 1000},
}

const media = len(linkTypes)

func mediumOf(t topology.LinkType) batman.Medium {
	for medium, known := range linkTypes {
		if known.LinkType == t {
			return batman.Medium(medium)
		}
	}
	return batman.UnknownMedium
}

// wiring is the interfaces and the links that a run starts with.
type wiring struct {
	wiringConfig
	// isServer says, by node, whether routers can dial it.
	isServer []bool
	// spare has, for a server, the first of its interfaces that wait for a new tunnel.
	spare       map[batman.NodeID]uint8
	connections []topology.Connection
	interfaces  [][]batman.Interface // by node
	// physical has parallel links as such. merged has one link for each pair of
	// nodes, with the best quality each way, for variants with one interface.
	physical, merged []wire
	statedRates      bool
	// assumedRates counts, by medium, the links that lack a rate.
	assumedRates [media]int
	// crowded names the nodes that have too many interfaces, and indistinct
	// counts the links that were merged into one between the same interfaces.
	crowded    []string
	indistinct int
}

func (p *wiring) movesEither(c topology.Connection) bool {
	return p.moves(batman.NodeID(c.A)) || p.moves(batman.NodeID(c.B))
}

// wiringConfig is what decides the wiring.
type wiringConfig struct {
	topology *topology.Graph
	// stated has, by node and name, the interfaces that the experiment sets or adds.
	stated map[int]map[string]batman.Interface
	// moves reports whether a node moves, and so has none of the topology's links.
	moves func(batman.NodeID) bool
	// separate gives each unnamed tunnel and cable an interface of its own.
	separate bool
	// interfaceLimit is the most interfaces that a node can have.
	interfaceLimit int
}

// newWiring gives each node its interfaces, and puts each link on two of them.
func newWiring(config wiringConfig) (*wiring, error) {
	p := &wiring{wiringConfig: config, isServer: config.topology.Servers(), connections: config.topology.Connections(), spare: map[batman.NodeID]uint8{}}
	interfaces, err := p.planInterfaces(p.connections)
	if err != nil {
		return nil, err
	}
	for i, c := range p.connections {
		if p.movesEither(c) {
			continue
		}
		w, medium := newWire(batman.NodeID(c.A), batman.NodeID(c.B)), mediumOf(c.Type)
		w.connection, w.interfaces, w.quality, w.vpn = i, interfaces[i], [2]float64{c.AToB, c.BToA}, c.Type == topology.VPN
		if router, _, isTunnel := c.Tunnel(p.isServer); isTunnel && c.AToB > 0 && c.BToA > 0 {
			w.router = batman.NodeID(router)
		}
		// An end that states no rate is taken to be as fast as the other.
		assumed := linkTypes[medium].assumedRate
		w.rate = [2]float64{cmp.Or(c.RateA, c.RateB, assumed), cmp.Or(c.RateB, c.RateA, assumed)}
		if p.statedRates = p.statedRates || c.RateA+c.RateB > 0; c.RateA+c.RateB == 0 {
			p.assumedRates[medium]++
		}
		p.indistinct++
		p.physical = addWire(p.physical, w, func(last wire) bool { return last.interfaces == w.interfaces })
		p.merged = addWire(p.merged, w, func(wire) bool { return true })
	}
	p.indistinct -= len(p.physical)
	return p, nil
}

// addWire adds a link to a list in order of ends, or merges it with a like one.
func addWire(list []wire, w wire, alike func(wire) bool) []wire {
	for i := len(list) - 1; i >= 0 && list[i].ends == w.ends; i-- {
		if alike(list[i]) {
			list[i] = list[i].merge(w)
			return list
		}
	}
	return append(list, w)
}

// wires returns the links as a variant sees them.
func (p *wiring) wires(v batman.Variant) []wire {
	if v.Traits().Interfaces {
		return p.physical
	}
	return p.merged
}

// connectionFrom returns what the topology says of a link, with a node as its first end.
func (p *wiring) connectionFrom(id batman.NodeID, index int) topology.Connection {
	if index < 0 {
		return topology.Connection{}
	}
	c := p.connections[index]
	if c.A != int(id) {
		return c.Reversed()
	}
	return c
}

// isParallel reports whether a connection of the topology shares its two nodes with another.
func (p *wiring) isParallel(index int) bool {
	alike := func(other int) bool {
		return other >= 0 && other < len(p.connections) && p.connections[other].A == p.connections[index].A && p.connections[other].B == p.connections[index].B
	}
	return index >= 0 && (alike(index-1) || alike(index+1))
}
