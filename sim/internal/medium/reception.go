package medium

import (
	"math"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/network"
)

// arcsTo returns, until the next call, the arcs of a message that has an addressee.
// They lose less than a broadcast where the link has retries.
func (r *Run) arcsTo(addressee batman.NodeID, m *batman.OGM) []network.Arc {
	r.addressed = r.addressed[:0]
	for _, p := range r.Ports[m.Sender] {
		if p.Open && p.Peer == addressee && r.InterfaceIndex(m.Sender, p.Pair.Interfaces[p.Pair.End(m.Sender)]) == r.InterfaceIndex(m.Sender, m.Interface) {
			p.Arc.Loss = uint32((1 - p.Delivery) * math.MaxUint32)
			r.addressed = append(r.addressed, p.Arc)
		}
	}
	return r.addressed
}

// arcsOf returns the receivers of a message, in a variant without interfaces.
func (r *Run) arcsOf(m *batman.OGM) []network.Arc {
	if addressee, addressed := m.Addressee(); addressed {
		return r.arcsTo(addressee, m)
	}
	return r.Arcs[m.Sender]
}

// survivors returns, until the next call, the arcs on which an OGM is not lost.
func (r *Run) survivors(arcs []network.Arc, m *batman.OGM) []network.Arc {
	r.reached = r.reached[:0]
	for _, a := range arcs {
		if a.Lost(&r.Chance.Losses) {
			r.noteStep(Lost, a.To, m)
		} else {
			r.reached = append(r.reached, a)
		}
	}
	return r.reached
}

// screen drops the OGMs that Rule 5.2.5 keeps out of a receiver's queue, and returns
// the other arcs. It reuses the memory of arcs.
func (r *Run) screen(arcs []network.Arc, m *batman.OGM) []network.Arc {
	admitted := arcs[:0]
	for _, a := range arcs {
		if d, ok := r.Variant.Screen(a.To, m); ok {
			admitted = append(admitted, a)
		} else {
			r.Receptions++
			r.noteDecision(a.To, m, d)
		}
	}
	return admitted
}
