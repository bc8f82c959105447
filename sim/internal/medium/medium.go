// Package medium carries messages between the nodes of a run, and counts their
// traffic. There are three media: queued for the paper's model, unqueued for real
// networks, and framed for variants whose messages share frames.
package medium

import (
	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
)

// Medium carries OGMs between nodes, and decides when they are handled.
type Medium interface {
	Reset()
	// Fire calls a node for one of its timers, and sends its messages now.
	Fire(id batman.NodeID, timer int)
	// Advance does what is due up to a time. It may put off work that affects
	// only routes, until Settle.
	Advance(until clock.Tick)
	Settle()
	// Reconsider is called when a node's state has changed without an OGM.
	Reconsider(id batman.NodeID)
	// Discard drops the OGMs that a node holds.
	Discard(id batman.NodeID)
	// Holds reports whether a node has yet to handle an OGM from a slot.
	Holds(id batman.NodeID, from batman.Slot) bool
	// Load returns the state of the queues.
	Load() QueueLoad
	// QueueLength returns how many OGMs wait in a node's queue.
	QueueLength(id batman.NodeID) int
}

// New returns the medium that a run's variant and settings ask for.
func New(r *Run) Medium {
	switch {
	case r.Variant.Definition().Framing != nil:
		return newFramed(r)
	case r.config.Buffer > 0:
		return newQueued(r)
	default:
		return newUnqueued(r)
	}
}

// QueueLoad describes the queues of all nodes.
type QueueLoad struct {
	Waiting, Longest int
	Overflows        int64
	// Integral is that of waiting over time, in ticks.
	Integral float64
}

// noQueues is embedded by the media in which a node handles each OGM on reception.
type noQueues struct{}

func (noQueues) Load() QueueLoad               { return QueueLoad{} }
func (noQueues) QueueLength(batman.NodeID) int { return 0 }
func (noQueues) Reconsider(batman.NodeID)      {}

// OwnOGM stands for the OGM timer, among the indexes of a variant's timers.
const OwnOGM = -1
