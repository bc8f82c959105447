package network

import (
	"math"

	"github.com/batlab/batlab/batman"
)

// Wire is a link between two interfaces. Each array is by end.
type Wire struct {
	Ends       [2]batman.NodeID
	Interfaces [2]uint8
	Quality    [2]float64
	Rate       [2]float64 // in Mbit/s
	// Connection is its index in the topology, or -1 for a link that a run makes.
	Connection int
	VPN        bool
	// Router is the end that has dialled the other, if the link is a tunnel, and else NoNode.
	Router batman.NodeID
}

// NewWire returns a link of quality 0 that is not in the topology.
func NewWire(a, b batman.NodeID) Wire {
	rate := LinkTypes[batman.UnknownMedium].AssumedRate
	return Wire{Ends: [2]batman.NodeID{min(a, b), max(a, b)}, Rate: [2]float64{rate, rate}, Connection: -1, Router: NoNode}
}

// End returns the index of a node among the ends.
func (w *Wire) End(id batman.NodeID) int {
	if w.Ends[0] == id {
		return 0
	}
	return 1
}

// Server returns the end of a tunnel that was dialled.
func (w *Wire) Server() batman.NodeID { return w.Ends[1-w.End(w.Router)] }

func (w Wire) neighbour(end int) batman.Neighbour {
	return batman.Neighbour{
		ID: w.Ends[1-end], Interface: w.Interfaces[end], PeerInterface: w.Interfaces[1-end],
		Rate: uint32(max(1, min(math.Round(1000*w.Rate[end]), math.MaxUint32))),
	}
}

// Merge returns the better of two parallel links, with the best quality each way.
func (w Wire) Merge(other Wire) Wire {
	quality := [2]float64{max(w.Quality[0], other.Quality[0]), max(w.Quality[1], other.Quality[1])}
	vpn := w.VPN && other.VPN
	if other.Quality[0]+other.Quality[1] > w.Quality[0]+w.Quality[1] {
		w = other
	}
	if w.Quality, w.VPN = quality, vpn; !vpn {
		w.Router = NoNode
	}
	return w
}
