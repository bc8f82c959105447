package reduced

import (
	"slices"

	"github.com/batlab/batlab/verify/internal/intern"
)

// This file has the parts of moves, each of which reads one entry of a state.
// The explicit search puts them together for one state at a time, and the
// symbolic search for sets of states.

// Relay returns a node's next rebroadcast, and its state after it. The message
// is NoMessage if none is pending.
func (m *Model) Relay(id int, state uint32) (after, message uint32) {
	if !m.Pending(id, state) {
		return state, intern.NoMessage
	}
	return m.nodes[id].Step(state, relayInput)
}

// NextRelay returns the message of [Model.Relay] alone.
func (m *Model) NextRelay(id int, state uint32) uint32 {
	if !m.Pending(id, state) {
		return intern.NoMessage
	}
	return m.nodes[id].states.At(state).pending.At(0)
}

// Pending reports whether a node has a rebroadcast to make.
func (m *Model) Pending(id int, state uint32) bool {
	return id != m.destination && m.nodes[id].states.At(state).pending != ""
}

// Send returns what the destination sends next, or nil if it has no OGM left.
// Under rounds, that must wait until no rebroadcast is pending.
func (m *Model) Send(source uint32) *Send { return m.sources[source].send }

// BeforeSend returns a node's state as the destination sends from a state.
func (m *Model) BeforeSend(source uint32, id int, state uint32) uint32 {
	if !m.Free || m.sources[source].sent == 0 {
		state, _ = m.nodes[id].Step(state, nextRoundInput)
	}
	return state
}

// Restarted returns the state of a node or the destination after a restart.
func (m *Model) Restarted(id int, state uint32) uint32 {
	if id == m.destination {
		return m.sources[state].restarted
	}
	state, _ = m.nodes[id].Step(state, restartInput)
	return state
}

// WithRestart returns the faults with a restart of a node, if one is left.
func (m *Model) WithRestart(faults uint32, id int) (more uint32, allowed bool) {
	if len(m.faults.At(faults).Restarted) == m.Restarts {
		return faults, false
	}
	return m.faults.Add(faults, intern.Restart, id), true
}

// LateFailures returns the faults with each further link failure that counts in
// a final state. Before that, a link fails only when it keeps an OGM from a node.
func (m *Model) LateFailures(faults uint32) (more []uint32) {
	broken := m.faults.At(faults).Broken
	for pair := 0; m.lateFailures && len(broken) < m.LinkFailures && pair < len(m.Pairs); pair++ {
		if !slices.Contains(broken, pair) {
			more = append(more, m.faults.Add(faults, intern.Failure, pair))
		}
	}
	return more
}
