package sim

import "github.com/batlab/batlab/batman"

// medium carries OGMs between nodes, and decides when they are handled.
type medium interface {
	reset()
	// fire calls a node for one of its timers, and sends its messages now.
	fire(id batman.NodeID, timer int)
	// advance does what is due up to a time. It may put off work that affects
	// only routes, until settle.
	advance(until tick)
	settle()
	// reconsider is called when a node's state has changed without an OGM.
	reconsider(id batman.NodeID)
	// discard drops the OGMs that a node holds.
	discard(id batman.NodeID)
	// holds reports whether a node has yet to handle an OGM from a slot.
	holds(id batman.NodeID, from batman.Slot) bool
	// load returns the state of the queues.
	load() queueLoad
	// queueLength returns how many OGMs wait in a node's queue.
	queueLength(id batman.NodeID) int
}

// newMedium returns the medium that a run's variant and settings ask for.
func newMedium(r *liveRun) medium {
	switch {
	case r.variant.Definition().Framing != nil:
		return newFramed(r)
	case r.config.buffer > 0:
		return newQueued(r)
	default:
		return newUnqueued(r)
	}
}

// queueLoad describes the queues of all nodes.
type queueLoad struct {
	waiting, longest int
	overflows        int64
	// integral is that of waiting over time, in ticks.
	integral float64
}

// noQueues is embedded by the media in which a node handles each OGM on reception.
type noQueues struct{}

func (noQueues) load() queueLoad               { return queueLoad{} }
func (noQueues) queueLength(batman.NodeID) int { return 0 }
func (noQueues) reconsider(batman.NodeID)      {}

// ownOGM stands for the OGM timer, among the indexes of a variant's timers.
const ownOGM = -1
