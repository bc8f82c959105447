package sim

import "github.com/batlab/batlab/batman"

// linkHistory remembers how nodes have rated their links, since all work was
// last settled. A change counts from the tick after it.
type linkHistory struct {
	latest  []tick           // by node: the time of its latest change
	changes [][][]linkChange // by node and slot
	watched []uint8
}

type linkChange struct {
	at     tick
	before uint8
}

func newLinkHistory(nodes int) linkHistory {
	return linkHistory{latest: make([]tick, nodes), changes: make([][][]linkChange, nodes)}
}

func (h *linkHistory) clear() {
	for id, at := range h.latest {
		if at == never {
			continue
		}
		h.latest[id] = never
		for s, changes := range h.changes[id] {
			h.changes[id][s] = changes[:0]
		}
	}
}

// note records a link's quality, if that is no longer what it was before.
func (h *linkHistory) note(node *batman.Driver, s batman.Slot, before uint8, now tick) {
	if node.LinkQuality(s) == before {
		return
	}
	id := node.ID()
	for int(s) >= len(h.changes[id]) {
		h.changes[id] = append(h.changes[id], nil)
	}
	h.latest[id], h.changes[id][s] = now, append(h.changes[id][s], linkChange{now, before})
}

// watchAll and noteAll go around a call that may change any link of a node.
func (h *linkHistory) watchAll(node *batman.Driver) {
	h.watched = h.watched[:0]
	for s := range batman.Slot(node.Slots()) {
		h.watched = append(h.watched, node.LinkQuality(s))
	}
}

func (h *linkHistory) noteAll(node *batman.Driver, now tick) {
	for s, before := range h.watched {
		h.note(node, batman.Slot(s), before, now)
	}
}

// before returns a link's quality at a time, if it has changed since.
func (h *linkHistory) before(id batman.NodeID, s batman.Slot, at tick) (quality uint8, changed bool) {
	if int(s) < len(h.changes[id]) {
		changes := h.changes[id][s]
		for i := len(changes) - 1; i >= 0 && changes[i].at >= at; i-- {
			quality, changed = changes[i].before, true
		}
	}
	return quality, changed
}
