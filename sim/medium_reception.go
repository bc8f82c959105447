package sim

import (
	"math"

	"github.com/batlab/batlab/batman"
)

// arcsTo returns, until the next call, those of a message for one node. Unlike a
// broadcast, it is tried again on a link that has retries.
func (r *liveRun) arcsTo(addressee batman.NodeID, m *batman.OGM) []arc {
	r.addressed = r.addressed[:0]
	for _, p := range r.ports[m.Sender] {
		if p.open && p.peer == addressee && r.interfaceIndex(m.Sender, p.pair.interfaces[p.pair.end(m.Sender)]) == r.interfaceIndex(m.Sender, m.Interface) {
			p.arc.loss = uint32((1 - p.delivery) * math.MaxUint32)
			r.addressed = append(r.addressed, p.arc)
		}
	}
	return r.addressed
}

// arcsOf returns the receivers of a message, in a variant without interfaces.
func (r *liveRun) arcsOf(m *batman.OGM) []arc {
	if addressee, addressed := m.Addressee(); addressed {
		return r.arcsTo(addressee, m)
	}
	return r.arcs[m.Sender]
}

// survivors returns, until the next call, the arcs on which an OGM is not lost.
func (r *liveRun) survivors(arcs []arc, m *batman.OGM) []arc {
	r.reached = r.reached[:0]
	for _, a := range arcs {
		if a.lost(&r.chance.losses) {
			r.noteStep(stepLost, a.to, m)
		} else {
			r.reached = append(r.reached, a)
		}
	}
	return r.reached
}

// screen applies Rule 5.2.5 before a queue. It reuses the memory of arcs.
func (r *liveRun) screen(arcs []arc, m *batman.OGM) []arc {
	admitted := arcs[:0]
	for _, a := range arcs {
		if d, ok := r.variant.Screen(a.to, m); ok {
			admitted = append(admitted, a)
		} else {
			r.receptions++
			r.noteDecision(a.to, m, d)
		}
	}
	return admitted
}
