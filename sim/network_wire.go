package sim

import (
	"math"

	"github.com/batlab/batlab/batman"
)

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
