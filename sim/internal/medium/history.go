package medium

import (
	"math"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
)

// linkHistory remembers how nodes have rated their links, since all work was
// last settled. A change counts from the tick after it. Links do not come or go
// in that time, so it is kept beside the arcs, in the order that floods read it.
type linkHistory struct {
	byArc [][]linkPast // by sender; empty if none of its arcs has a change
	since clock.Tick
	// full says that work must be settled before the next change.
	full    bool
	watched []uint8
}

const keptChanges = 6

// linkPast has the changes of one link, at times from linkHistory.since on.
type linkPast struct {
	at [keptChanges]uint32
	// qualities are those before each change, and then that after the last.
	qualities [keptChanges + 1]uint8
	changes   uint8
}

func (h *linkHistory) clear(now clock.Tick) {
	for sender := range h.byArc {
		h.byArc[sender] = h.byArc[sender][:0]
	}
	h.since, h.full = now, false
}

// needsSettling reports whether a change at some time may not fit.
func (h *linkHistory) needsSettling(now clock.Tick) bool {
	return h.full || now-h.since >= math.MaxInt32
}

// note records a link's quality, if that is no longer what it was before.
func (h *linkHistory) note(r *Run, id batman.NodeID, s batman.Slot, before uint8) {
	after, p := r.Nodes[id].LinkQuality(s), &r.Ports[id][s]
	if after == before || p.Pair == nil {
		return
	}
	incoming := &r.Ports[p.Peer][p.Pair.Slots[p.Pair.End(p.Peer)]]
	if !incoming.Open {
		return
	}
	for len(h.byArc[p.Peer]) < len(r.Arcs[p.Peer]) {
		h.byArc[p.Peer] = append(h.byArc[p.Peer], linkPast{})
	}
	past, at := &h.byArc[p.Peer][incoming.ArcIndex], uint32(r.Now-h.since)
	if past.changes == 0 {
		for i := range past.at {
			past.at[i] = math.MaxUint32
		}
	}
	if past.changes == 0 || past.at[past.changes-1] != at {
		past.at[past.changes], past.qualities[past.changes] = at, before
		past.changes++
	}
	past.qualities[past.changes] = after
	h.full = h.full || past.changes == keptChanges
}

// watchAll and noteAll go around a call that may change any link of a node.
func (h *linkHistory) watchAll(node *batman.Driver) {
	h.watched = h.watched[:0]
	for s := range batman.Slot(node.Slots()) {
		h.watched = append(h.watched, node.LinkQuality(s))
	}
}

func (h *linkHistory) noteAll(r *Run, id batman.NodeID) {
	for s, before := range h.watched {
		h.note(r, id, batman.Slot(s), before)
	}
}

// elapsed returns a time as linkPast counts it.
func (h *linkHistory) elapsed(now clock.Tick) uint64 { return uint64(min(now-h.since, math.MaxInt32)) }

// qualityAt is for a link that has changes. It counts those before a time with
// no branch, as their number is hard to predict.
func (p *linkPast) qualityAt(elapsed uint64) uint8 {
	before := func(i int) uint64 { return (uint64(p.at[i]) - elapsed) >> 63 }
	return p.qualities[before(0)+before(1)+before(2)+before(3)+before(4)+before(5)]
}
