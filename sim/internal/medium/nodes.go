package medium

import (
	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/network"
	"github.com/batlab/batlab/sim/internal/routes"
)

// wake calls a node for one of its timers, and returns what it sends.
func (r *Run) wake(id batman.NodeID, timer int) []batman.OGM {
	if timer == OwnOGM {
		r.Nodes[id].Originate()
	} else {
		r.Nodes[id].Tick(timer)
	}
	if r.NoteChanges(id); r.Loops != nil && (timer != OwnOGM || !r.Variant.Traits().Separable) {
		r.Loops.TouchTies(id)
	}
	sent := r.takeSent()
	for i := range sent {
		r.noteStep(Originated, id, &sent[i])
	}
	return sent
}

// takeSent returns what the latest call of a node has sent. Calls of nodes leave
// the slice alone, and the next takeSent reuses it.
func (r *Run) takeSent() []batman.OGM {
	r.outgoing, r.Out.Sent = r.Out.Sent, r.outgoing
	return r.outgoing
}

// noteDecision is called for every OGM that a node handles. It is small enough to inline.
func (r *Run) noteDecision(id batman.NodeID, m *batman.OGM, d batman.Decision) {
	if d.Rerouted() || r.SeesEachDecision {
		r.noteRareDecision(id, m, d)
	}
}

func (r *Run) noteRareDecision(id batman.NodeID, m *batman.OGM, d batman.Decision) {
	if d.Rerouted() {
		r.NoteChanges(id)
	}
	if r.Loops != nil && !r.Variant.Traits().Separable {
		r.Loops.TouchTies(id)
	} else if r.Loops != nil && d.Ranked() {
		r.Loops.Touch(id, m.Originator)
	}
	if r.Trace != nil {
		r.Trace(Handled, id, *m, d)
	}
}

// NoteChanges copies the next hops that the latest call of a node has changed.
func (r *Run) NoteChanges(id batman.NodeID) {
	for i, destination := range r.Out.Rerouted {
		if i == 0 || destination != r.Out.Rerouted[i-1] {
			r.NoteNextHop(id, destination)
		}
	}
}

// NoteNextHop copies a node's next hops to a destination. A stopped node has none.
func (r *Run) NoteNextHop(id, destination batman.NodeID) {
	if r.Loops != nil {
		r.Loops.Touch(id, destination)
	}
	node := r.Nodes[id]
	next := routes.HopThrough(r.Network, id, node.NextHop(destination), destination)
	if before := r.Routes.Toward(destination)[id]; r.changes != nil && before != routes.NoHop && (next == routes.NoHop || r.Owners[next.Table] != r.Owners[before.Table]) {
		r.changes[int(destination)*len(r.Nodes)+int(id)]++
	}
	r.Routes.Set(r.Now, network.TableID(id), destination, next)
	for i := 0; r.HasInterfaceTables() && i < r.InterfacesOf(id); i++ {
		r.Routes.Set(r.Now, r.TableOf(id, uint8(i)), destination, routes.HopThrough(r.Network, id, node.NextHopOn(destination, i), destination))
	}
}

// ChangesOf returns how often a node's next hop has changed since the warm-up, if the run has a focus.
func (r *Run) ChangesOf(node, destination int) int {
	if r.changes == nil {
		return 0
	}
	return int(r.changes[destination*len(r.Nodes)+node])
}

// StepKind says what happened to an OGM at a node.
type StepKind uint8

// The kinds of step.
const (
	Originated StepKind = iota
	Handled
	Lost
	Overflowed
)

func (r *Run) noteStep(kind StepKind, id batman.NodeID, m *batman.OGM) {
	if r.Trace != nil {
		r.Trace(kind, id, *m, batman.Decision{})
	}
}
