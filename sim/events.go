package sim

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology"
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
	// UplinkDown cuts a node's line to the internet: its VPN links fail, and it can dial no server.
	UplinkDown EventKind = "uplink-down"
	// UplinkUp restores that line.
	UplinkUp EventKind = "uplink-up"
)

// Event is a change to the network at a set time. One on a link applies to all
// links between its two nodes, unless Interfaces or Type choose among them.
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
	// Interfaces are those of the link at Node and at Peer. One name twice
	// stands for a link that has it at either end.
	Interfaces [2]string         `json:"interfaces,omitzero"`
	Type       topology.LinkType `json:"type,omitempty"`
}

// String describes the event, without its time.
func (e Event) String() string {
	text := fmt.Sprintf("%s %s", e.Kind, e.Node)
	if e.Peer != "" {
		text += " " + e.Peer
	}
	if e.Type != "" {
		text += " by " + e.Type.String()
	}
	if names := slices.DeleteFunc(slices.Compact(e.Interfaces[:]), func(name string) bool { return name == "" }); len(names) > 0 {
		text += " on " + words.List(names)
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
	// after has all links between the two nodes, as an event on some of them leaves them.
	after []linkState
}

func (p *plan) planEvents() error {
	for i, e := range p.Dynamics.Events {
		p.events = append(p.events, plannedEvent{Event: e, index: i})
	}
	slices.SortStableFunc(p.events, func(a, b plannedEvent) int { return cmp.Compare(a.At, b.At) })
	states := linkStates{}
	for i := range p.events {
		if err := p.resolve(&p.events[i], states); err != nil {
			return &EventError{p.events[i].index, err}
		}
	}
	return nil
}

// resolve checks an event, given how earlier ones have left the links.
func (p *plan) resolve(e *plannedEvent, states linkStates) error {
	if !(e.At >= 0 && e.At <= p.Settings.Until) {
		return fmt.Errorf("its time %v lies outside the run: use 0 to %v, or raise until", e.At, p.Settings.Until)
	}
	node, err := p.Topology.ID(e.Node)
	if err != nil {
		return err
	}
	e.node = batman.NodeID(node)
	switch e.Kind {
	case LinkDown, LinkUp, LinkQuality:
		return p.resolveLink(e, states)
	case UplinkDown, UplinkUp:
		if !slices.ContainsFunc(p.physical, func(w wire) bool { return w.vpn && slices.Contains(w.ends[:], e.node) }) {
			return fmt.Errorf("%q has no link of the type vpn, and so no uplink", e.Node)
		}
	case NodeStop, NodeStart, NodeRestart:
	default:
		return fmt.Errorf("unknown kind %q: choose from %s, %s, %s, %s, %s, %s, %s, %s",
			e.Kind, LinkDown, LinkUp, LinkQuality, NodeStop, NodeStart, NodeRestart, UplinkDown, UplinkUp)
	}
	if e.Event != (Event{At: e.At, Kind: e.Kind, Node: e.Node}) {
		return fmt.Errorf("%s takes one node, and no quality, interfaces or type", e.Kind)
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
	before := w.health()
	for ; next < len(events) && ticks(events[next].At) == w.now; next++ {
		w.apply(&events[next])
	}
	w.reviewTunnels()
	w.openOutage(w.record.recoveries[first:next], before)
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
			var boot uint32
			if w.variant.Traits().RandomBoots {
				boot = uint32(w.chance.boots.Uint64())
			}
			if w.nodes[e.node].RestartAs(boot); w.gateways != nil {
				w.gateways.restart(e.node)
			}
		}
		w.setRunning(e.node, e.Kind != NodeStop)
		for destination := range w.destinations {
			w.noteNextHop(e.node, batman.NodeID(destination))
		}
	case LinkDown, LinkUp, LinkQuality:
		w.applyToLinks(e)
	case UplinkDown, UplinkUp:
		w.setOffline(e.node, e.Kind == UplinkDown)
	}
}
