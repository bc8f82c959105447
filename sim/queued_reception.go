package sim

import (
	"math"

	"github.com/batlab/batlab/batman"
)

// arcsTo returns, until the next call, those of a message for one node. Unlike a
// broadcast, it is tried again on a link that has retries.
func (w *world) arcsTo(addressee batman.NodeID, m *batman.OGM) []arc {
	w.addressed = w.addressed[:0]
	for _, p := range w.ports[m.Sender] {
		if p.open && p.peer == addressee && w.interfaceIndex(m.Sender, p.pair.interfaces[p.pair.end(m.Sender)]) == w.interfaceIndex(m.Sender, m.Interface) {
			p.arc.loss = uint32((1 - p.delivery) * math.MaxUint32)
			w.addressed = append(w.addressed, p.arc)
		}
	}
	return w.addressed
}

// arcsOf returns the receivers of a message, in a variant without interfaces.
func (w *world) arcsOf(m *batman.OGM) []arc {
	if addressee, addressed := m.Addressee(); addressed {
		return w.arcsTo(addressee, m)
	}
	return w.arcs[m.Sender]
}

// survivors returns, until the next call, the arcs on which an OGM is not lost.
func (w *world) survivors(arcs []arc, m *batman.OGM) []arc {
	w.reached = w.reached[:0]
	for _, a := range arcs {
		if a.lost(&w.chance.losses) {
			w.noteStep(Lost, a.to, m)
		} else {
			w.reached = append(w.reached, a)
		}
	}
	return w.reached
}

// screen applies Rule 5.2.5 before a queue. It reuses the memory of arcs.
func (w *world) screen(arcs []arc, m *batman.OGM) []arc {
	admitted := arcs[:0]
	for _, a := range arcs {
		if d, ok := w.variant.Screen(a.to, m); ok {
			admitted = append(admitted, a)
		} else {
			w.receptions++
			w.noteDecision(a.to, m, d)
		}
	}
	return admitted
}
