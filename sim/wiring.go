package sim

import (
	"cmp"
	"math"
	"slices"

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

// wire is a link between two interfaces. Each array is by end.
type wire struct {
	ends       [2]batman.NodeID
	interfaces [2]uint8
	quality    [2]float64
	rate       [2]float64 // in Mbit/s
	// connection is its index in the topology, or -1 for a link that a run makes.
	connection int
	vpn        bool
	// router is the end that has dialled the other, if the link is a tunnel, and else noNode.
	router batman.NodeID
}

func newWire(a, b batman.NodeID) wire {
	rate := linkTypes[batman.UnknownMedium].assumedRate
	return wire{ends: [2]batman.NodeID{min(a, b), max(a, b)}, rate: [2]float64{rate, rate}, connection: -1, router: noNode}
}

// end returns the index of a node among the ends.
func (w *wire) end(id batman.NodeID) int {
	if w.ends[0] == id {
		return 0
	}
	return 1
}

// server returns the end of a tunnel that was dialled.
func (w *wire) server() batman.NodeID { return w.ends[1-w.end(w.router)] }

func (w wire) neighbour(end int) batman.Neighbour {
	return batman.Neighbour{
		ID: w.ends[1-end], Interface: w.interfaces[end], PeerInterface: w.interfaces[1-end],
		Rate: uint32(max(1, min(math.Round(1000*w.rate[end]), math.MaxUint32))),
	}
}

// merge returns the better of two parallel links, with the best quality each way.
func (w wire) merge(other wire) wire {
	quality := [2]float64{max(w.quality[0], other.quality[0]), max(w.quality[1], other.quality[1])}
	vpn := w.vpn && other.vpn
	if other.quality[0]+other.quality[1] > w.quality[0]+w.quality[1] {
		w = other
	}
	if w.quality, w.vpn = quality, vpn; !vpn {
		w.router = noNode
	}
	return w
}

func (p *plan) movesEither(c topology.Connection) bool {
	return p.movement.moves(batman.NodeID(c.A)) || p.movement.moves(batman.NodeID(c.B))
}

func (p *plan) planWiring(isServer []bool) error {
	p.connections = p.Topology.Connections()
	interfaces, err := p.planInterfaces(p.connections)
	if err != nil {
		return err
	}
	for i, c := range p.connections {
		if p.movesEither(c) {
			continue
		}
		w, medium := newWire(batman.NodeID(c.A), batman.NodeID(c.B)), mediumOf(c.Type)
		w.connection, w.interfaces, w.quality, w.vpn = i, interfaces[i], [2]float64{c.AToB, c.BToA}, c.Type == topology.VPN
		if router, _, isTunnel := c.Tunnel(isServer); isTunnel && c.AToB > 0 && c.BToA > 0 {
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
	return nil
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
func (w *wiring) wires(v batman.Variant) []wire {
	if v.Traits().Interfaces {
		return w.physical
	}
	return w.merged
}

// judgesThroughput reports whether rates mean anything in the experiment.
func (p *plan) judgesThroughput() bool {
	return p.statedRates || slices.ContainsFunc(p.Variants, func(v batman.Variant) bool { return v.Traits().Rates })
}
