package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
)

// EventKind says what an [Event] does.
type EventKind string

// The kinds of event.
const (
	// LinkDown cuts a link in both directions.
	LinkDown EventKind = "link-down"
	// LinkUp restores a link, or makes a new one, perfect unless a quality is given.
	LinkUp EventKind = "link-up"
	// LinkQuality changes the quality of a link.
	LinkQuality EventKind = "link-quality"
	// NodeStop silences a node and drops the OGMs that it holds. Its tables stay, and age.
	NodeStop EventKind = "node-stop"
	// NodeStart lets a stopped node go on, with its tables and its sequence number.
	NodeStart EventKind = "node-start"
	// NodeRestart starts a node, stopped or not, with empty tables and sequence number 0.
	NodeRestart EventKind = "node-restart"
)

// Event is a change to the network at a set time. One on a link applies to all
// links between its two nodes.
type Event struct {
	At   float64   `json:"at"`
	Kind EventKind `json:"kind"`
	// Node names the node, or the first end of the link.
	Node string `json:"node"`
	// Peer names the other end of the link.
	Peer string `json:"peer,omitempty"`
	// Quality is the link's new quality from Node to Peer, and back. A
	// direction of quality 0 carries nothing.
	Quality *[2]float64 `json:"quality,omitempty"`
}

// String describes the event, without its time.
func (e Event) String() string {
	text := fmt.Sprintf("%s %s", e.Kind, e.Node)
	if e.Peer != "" {
		text += " " + e.Peer
	}
	if q := e.Quality; q != nil && q[0] == q[1] {
		text += fmt.Sprintf(" (%v)", q[0])
	} else if q != nil {
		text += fmt.Sprintf(" (%v, back %v)", q[0], q[1])
	}
	return text
}

// EventError says which event an experiment was refused for.
type EventError struct {
	// Index is the event's position in [Dynamics.Events].
	Index int
	Err   error
}

func (e *EventError) Error() string { return fmt.Sprintf("event %d: %v", e.Index+1, e.Err) }

// Unwrap returns the cause.
func (e *EventError) Unwrap() error { return e.Err }

type plannedEvent struct {
	Event
	index      int
	node, peer batman.NodeID
}

func (p *plan) planEvents() error {
	for i, e := range p.Dynamics.Events {
		p.events = append(p.events, plannedEvent{Event: e, index: i})
	}
	slices.SortStableFunc(p.events, func(a, b plannedEvent) int { return cmp.Compare(a.At, b.At) })
	made := map[[2]batman.NodeID]bool{}
	for i := range p.events {
		if err := p.resolve(&p.events[i], made); err != nil {
			return &EventError{p.events[i].index, err}
		}
	}
	return nil
}

// resolve checks an event, given the links that earlier ones have made.
func (p *plan) resolve(e *plannedEvent, made map[[2]batman.NodeID]bool) error {
	if !(e.At >= 0 && e.At <= p.Settings.Until) {
		return fmt.Errorf("its time %v lies outside the run: use 0 to %v, or raise until", e.At, p.Settings.Until)
	}
	node, err := p.Topology.ID(e.Node)
	if err != nil {
		return err
	}
	e.node = batman.NodeID(node)
	switch e.Kind {
	case NodeStop, NodeStart, NodeRestart:
		if e.Peer != "" || e.Quality != nil {
			return fmt.Errorf("%s takes one node, and no quality", e.Kind)
		}
		return nil
	case LinkDown, LinkUp, LinkQuality:
		return p.resolveLink(e, made)
	}
	return fmt.Errorf("unknown kind %q: choose from %s, %s, %s, %s, %s, %s",
		e.Kind, LinkDown, LinkUp, LinkQuality, NodeStop, NodeStart, NodeRestart)
}

func (p *plan) resolveLink(e *plannedEvent, made map[[2]batman.NodeID]bool) error {
	peer, err := p.Topology.ID(e.Peer)
	if err != nil {
		return err
	}
	e.peer = batman.NodeID(peer)
	ends := [2]batman.NodeID{min(e.node, e.peer), max(e.node, e.peer)}
	made[ends] = made[ends] || e.Kind == LinkUp
	linked := p.Topology.Quality(int(e.node), peer)+p.Topology.Quality(peer, int(e.node)) > 0
	switch {
	case e.node == e.peer:
		return fmt.Errorf("both ends are %q: name two nodes", e.Node)
	case p.movement.moves(e.node) || p.movement.moves(e.peer):
		return fmt.Errorf("distance decides the link between %q and %q, as one of them moves: name two fixed nodes", e.Node, e.Peer)
	case !linked && !made[ends]:
		return fmt.Errorf("%q and %q have no link: make one first with %s", e.Node, e.Peer, LinkUp)
	case e.Kind == LinkDown && e.Quality != nil:
		return errors.New("link-down takes no quality")
	case e.Kind == LinkQuality && e.Quality == nil:
		return errors.New("link-quality needs a quality")
	case e.Quality != nil:
		return cmp.Or(within("quality", e.Quality[0], 0, 1), within("quality", e.Quality[1], 0, 1))
	}
	return nil
}

func (w *world) beginEvents() {
	if events := w.plan.events; len(events) > 0 {
		w.schedule(ticks(events[0].At), eventTimer, 0)
	}
}

// applyEvents applies all events that are due, of which first is the first.
func (w *world) applyEvents(first int) {
	events, next := w.plan.events, first
	failing := w.failingPairs()
	for ; next < len(events) && ticks(events[next].At) == w.now; next++ {
		w.apply(&events[next])
	}
	w.openOutage(w.record.recoveries[first:next], failing)
	if next < len(events) {
		w.schedule(ticks(events[next].At), eventTimer, next)
	}
}

func (w *world) apply(e *plannedEvent) {
	switch e.Kind {
	case NodeStop, NodeStart, NodeRestart:
		if e.Kind != NodeStart {
			w.medium.discard(e.node)
		}
		if e.Kind == NodeRestart {
			w.nodes[e.node].Restart()
		}
		w.setRunning(e.node, e.Kind != NodeStop)
		for destination := range w.destinations {
			w.noteNextHop(e.node, batman.NodeID(destination))
		}
	case LinkDown, LinkUp, LinkQuality:
		for _, p := range w.between(e.node, e.peer) {
			w.applyToLink(e, p)
		}
	}
}

func (w *world) applyToLink(e *plannedEvent, p *pair) {
	if q, end := e.Quality, p.end(e.node); q != nil {
		p.quality[end], p.quality[1-end] = q[0], q[1]
	} else if e.Kind == LinkUp && p.quality == [2]float64{} {
		p.quality = [2]float64{1, 1}
	}
	w.block(p, byEvent, e.Kind == LinkDown || e.Kind == LinkQuality && p.blocked&byEvent != 0)
}
