package reduced

import (
	"slices"

	"github.com/batlab/batlab/batman"
)

// Counterexample outlines a violation that the reduction has found. The full
// model may or may not have a run like it.
type Counterexample struct {
	Destination int
	// Routes holds, by node, the packed routes that the node goes through. It
	// is nil if the violation concerns no destination.
	Routes [][]string
	// Drops are the faults that keep the destination's OGMs from nodes.
	Drops []Drop
	// LateFailures lists the links that fail after the last OGM.
	LateFailures []int
	// LinkLosses has the link of each further loss that a link quality needs.
	LinkLosses []int
}

// Drop is a fault that keeps an OGM from a node.
type Drop struct {
	OGM batman.OGM
	// Pair is the link that fails just before the broadcast. If it is -1, Node
	// loses the reception.
	Pair, Node int
}

// Counterexample outlines a path of states from the first one.
func (m *Model) Counterexample(path [][]uint32) *Counterexample {
	c := &Counterexample{Destination: m.destination, Routes: make([][]string, m.Size)}
	last := m.faults.At(path[len(path)-1][m.Size])
	c.LinkLosses = slices.Concat(last.Direct, last.Other)
	e := m.NewExpander()
	for i, state := range path {
		for id := range m.Size {
			if id != m.destination {
				c.Routes[id] = append(c.Routes[id], m.Route(state, id))
			}
		}
		if i == 0 {
			continue
		}
		e.Expand(path[i-1], func(next []uint32) bool {
			if !slices.Equal(next, state) {
				return true
			}
			c.addFaults(e, m.Broken(path[i-1]), m.Broken(state))
			return false
		})
	}
	return c
}

// addFaults notes those of the step that e is yielding.
func (c *Counterexample) addFaults(e *Expander, brokenBefore, brokenAfter []int) {
	for _, pair := range brokenAfter {
		switch {
		case slices.Contains(brokenBefore, pair):
		case e.sender < 0:
			c.LateFailures = append(c.LateFailures, pair)
		default:
			c.Drops = append(c.Drops, Drop{OGM: *e.messages.At(e.message), Pair: pair})
		}
	}
	for _, node := range e.missed {
		c.Drops = append(c.Drops, Drop{*e.messages.At(e.message), -1, node})
		if i := slices.Index(c.LinkLosses, e.Pair(e.sender, node)); e.sender == e.destination && i >= 0 {
			c.LinkLosses = slices.Delete(c.LinkLosses, i, i+1)
		}
	}
}
