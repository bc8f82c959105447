package sim

import "github.com/batlab/batlab/batman"

// wake calls a node for one of its timers, and returns what it sends.
func (r *liveRun) wake(id batman.NodeID, timer int) []batman.OGM {
	if timer == ownOGM {
		r.nodes[id].Originate()
	} else {
		r.nodes[id].Tick(timer)
	}
	if r.noteChanges(id); r.loops != nil && (timer != ownOGM || !r.variant.Traits().Separable) {
		r.loops.touchTies(id)
	}
	sent := r.takeSent()
	for i := range sent {
		r.noteStep(stepOriginated, id, &sent[i])
	}
	return sent
}

// takeSent returns what the latest call of a node has sent. Calls of nodes leave
// the slice alone, and the next takeSent reuses it.
func (r *liveRun) takeSent() []batman.OGM {
	r.outgoing, r.out.Sent = r.out.Sent, r.outgoing
	return r.outgoing
}

// noteDecision is called for every OGM that a node handles. It is small enough to inline.
func (r *liveRun) noteDecision(id batman.NodeID, m *batman.OGM, d batman.Decision) {
	if d.Rerouted() || r.seesEachDecision {
		r.noteRareDecision(id, m, d)
	}
}

func (r *liveRun) noteRareDecision(id batman.NodeID, m *batman.OGM, d batman.Decision) {
	if d.Rerouted() {
		r.noteChanges(id)
	}
	if r.loops != nil && !r.variant.Traits().Separable {
		r.loops.touchTies(id)
	} else if r.loops != nil && d.Ranked() {
		r.loops.touch(id, m.Originator)
	}
	if r.trace != nil {
		r.trace(stepHandled, id, *m, d)
	}
}

// noteChanges copies the next hops that the latest call of a node has changed.
func (r *liveRun) noteChanges(id batman.NodeID) {
	for i, destination := range r.out.Rerouted {
		if i == 0 || destination != r.out.Rerouted[i-1] {
			r.noteNextHop(id, destination)
		}
	}
}

// noteNextHop copies a node's next hops to a destination. A stopped node has none.
func (r *liveRun) noteNextHop(id, destination batman.NodeID) {
	if r.loops != nil {
		r.loops.touch(id, destination)
	}
	node := r.nodes[id]
	next := hopThrough(r.network, id, node.NextHop(destination), destination)
	if before := r.routes.toward(destination)[id]; r.changes != nil && before != noHop && (next == noHop || r.owners[next.table] != r.owners[before.table]) {
		r.changes[int(destination)*len(r.nodes)+int(id)]++
	}
	r.routes.set(r.now, tableID(id), destination, next)
	for i := 0; r.hasInterfaceTables() && i < r.interfacesOf(id); i++ {
		r.routes.set(r.now, r.tableOf(id, uint8(i)), destination, hopThrough(r.network, id, node.NextHopOn(destination, i), destination))
	}
}

// changesOf returns how often a node's next hop has changed since the warm-up, if the run has a focus.
func (r *liveRun) changesOf(node, destination int) int {
	if r.changes == nil {
		return 0
	}
	return int(r.changes[destination*len(r.nodes)+node])
}

// stepKind says what happened to an OGM at a node.
type stepKind uint8

// The kinds of step.
const (
	stepOriginated stepKind = iota
	stepHandled
	stepLost
	stepOverflowed
)

func (r *liveRun) noteStep(kind stepKind, id batman.NodeID, m *batman.OGM) {
	if r.trace != nil {
		r.trace(kind, id, *m, batman.Decision{})
	}
}
