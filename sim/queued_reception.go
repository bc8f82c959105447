package sim

import "github.com/batlab/batlab/batman"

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
		if d, ok := batman.Screen(a.to, m); ok {
			admitted = append(admitted, a)
		} else {
			w.receptions++
			w.noteDecision(a.to, m, d)
		}
	}
	return admitted
}
