// Package reduced is the state space of one destination's OGMs. It has every
// run of the full model, as far as routes to that destination go, and may have
// more. docs/reduction.md gives the argument.
//
// A state is a vector with the number of each node's state, and then the number
// of the faults so far. The destination's own entry is the count of its OGMs.
package reduced

import (
	"errors"
	"slices"

	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/link"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// Model numbers states as they are found. It is safe for concurrent use.
type Model struct {
	*untimed.Model
	properties  []untimed.Property
	destination int
	links       []*link.Profile
	guard       *search.Guard
	messages    intern.Messages
	faults      *intern.FaultTable
	nodes       []*nodeStates // nil for the destination
	own         []uint32      // the destination's OGMs, or NoMessage
	// lateFailures says that a link that fails after the last OGM can violate a property.
	lateFailures bool
}

// New returns the model of one destination. The properties are the goals of its search.
func New(model *untimed.Model, properties []untimed.Property, destination int, links []*link.Profile, guard *search.Guard) *Model {
	m := &Model{
		Model: model, properties: properties, destination: destination, links: links, guard: guard,
		faults: intern.NewFaultTable(), nodes: make([]*nodeStates, model.Size),
		lateFailures: slices.ContainsFunc(properties, func(p untimed.Property) bool { return p.Kind == untimed.OptimalRoutes }),
	}
	for id := range m.Size {
		if id != destination {
			m.nodes[id] = newNodeStates(model, id, destination, &m.messages, guard)
		}
	}
	for _, out := range link.OwnOGMs(m.NewNode(destination), m.Budget(destination)) {
		m.own = append(m.own, m.messages.Number(out))
	}
	return m
}

// CheckUnsearched returns an error unless the routes that no search follows stay
// empty: those of a node to itself, and those to a node that sends no OGM. No
// rule of a separable variant touches them, so the first state settles that.
func CheckUnsearched(m *untimed.Model, guard *search.Guard) error {
	for id := 0; id < m.Size && !guard.Poll(); id++ {
		node := m.NewNode(id)
		for destination := range m.Size {
			if (destination == id || m.Budget(destination) == 0) && node.Hops(destination) != nil {
				return errors.New("a node has a next hop before it has heard an OGM")
			}
		}
		if guard.Fail(node.Err()); node.Breach() != nil {
			return node.Breach()
		}
	}
	return nil
}

// CanRefine reports whether [Model.Refine] would change anything.
func (m *Model) CanRefine() bool {
	return slices.ContainsFunc(m.links, func(p *link.Profile) bool { return !p.Lapses[0] || !p.Lapses[1] })
}

// Refine makes nodes remember the links that they have confirmed for good. That
// costs states, and rules out runs that the full model does not have. It must
// come before the search.
func (m *Model) Refine() {
	for sender, audience := range m.Audience {
		for _, l := range audience {
			if node := m.nodes[l.Node]; node != nil && !m.links[l.Pair].Lapses[m.End(l)] {
				node.lasting |= 1 << m.Slot(l.Node, sender)
			}
		}
	}
}

// Err says why the states found so far may not cover the full model, or is nil.
// No search may be running.
func (m *Model) Err() error {
	for _, node := range m.nodes {
		if node != nil && node.breach != nil {
			return node.breach
		}
	}
	return nil
}

// Start returns the first state.
func (m *Model) Start() []uint32 { return make([]uint32, m.Size+1) }

// Sent returns the number of OGMs that the destination has sent in a state.
func (m *Model) Sent(state []uint32) int { return int(state[m.destination]) }

// Broken returns the links that have failed in a state.
func (m *Model) Broken(state []uint32) []int { return m.faults.At(state[m.Size]).Broken }

// Final reports whether all OGMs are sent and no rebroadcast is pending.
func (m *Model) Final(state []uint32) bool {
	return m.Sent(state) == len(m.own) && !m.anyPending(state)
}

func (m *Model) anyPending(state []uint32) bool {
	for id, node := range m.nodes {
		if node != nil && node.states.At(state[id]).pending != "" {
			return true
		}
	}
	return false
}

// PossibleHops returns each next hop that a node can have until its next rebroadcast.
func (m *Model) PossibleHops(state []uint32, id int) []int {
	node := m.nodes[id]
	if node == nil {
		return nil
	}
	return *node.hopSets.At(node.states.At(state[id]).hops)
}

// settledHops returns a node's best next hops once it has handled all arrivals.
func (m *Model) settledHops(state []uint32, id int) []int {
	node := m.nodes[id]
	if node == nil {
		return nil
	}
	return *node.hopSets.At(node.routes.At(node.states.At(state[id]).route).hops)
}

// Route returns what a node knows of the destination once it has handled all
// arrivals, packed. It is empty for the destination itself.
func (m *Model) Route(state []uint32, id int) string {
	node := m.nodes[id]
	if node == nil {
		return ""
	}
	return node.routes.At(node.states.At(state[id]).route).packed
}
