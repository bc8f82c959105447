package verify

import (
	"slices"

	"github.com/batlab/batlab/batman"
)

// lead is what a violation in a reduced search says about where to look in the
// full model. It only steers, so a wrong one costs time and nothing else.
type lead struct {
	destination int
	// routes holds, by node, the packed routes that it goes through. It is nil
	// if there is no destination to follow.
	routes [][]string
	// drops are the faults that keep the destination's OGMs from nodes.
	drops []drop
	// late lists the pairs that fail after the last OGM.
	late []int
	// damaged has a pair for each other loss that its link quality needs.
	damaged []int
}

type drop struct {
	with batman.OGM
	// pair fails just before the broadcast, or else is -1 and node loses it.
	pair, node int
}

func (m *reducedModel) lead(path [][]uint32) *lead {
	l := &lead{destination: m.destination, routes: make([][]string, m.size)}
	last := m.faults.At(path[len(path)-1][m.size])
	l.damaged = slices.Concat(last.direct, last.other)
	e := m.newExpander()
	for i, state := range path {
		for node, f := range m.followers {
			if f != nil {
				l.routes[node] = append(l.routes[node], f.routes.At(f.locals.At(state[node]).route).packed)
			}
		}
		if i == 0 {
			continue
		}
		e.Expand(path[i-1], func(next []uint32) bool {
			if !slices.Equal(next, state) {
				return true
			}
			l.addFaults(e, m.faults.At(path[i-1][m.size]).broken, m.faults.At(state[m.size]).broken)
			return false
		})
	}
	return l
}

// addFaults notes those of the step that e is yielding.
func (l *lead) addFaults(e *reducedExpander, brokenBefore, brokenAfter []int) {
	for _, pair := range brokenAfter {
		switch {
		case slices.Contains(brokenBefore, pair):
		case e.sender < 0:
			l.late = append(l.late, pair)
		default:
			l.drops = append(l.drops, drop{with: *e.messages.At(e.message), pair: pair})
		}
	}
	for _, node := range e.missed {
		l.drops = append(l.drops, drop{*e.messages.At(e.message), -1, node})
		if i := slices.Index(l.damaged, e.pair(e.sender, node)); e.sender == e.destination && i >= 0 {
			l.damaged = slices.Delete(l.damaged, i, i+1)
		}
	}
}
