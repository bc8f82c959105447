package sim

import (
	"fmt"
	"slices"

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

// Names reports whether an event applies to a link between its two nodes, whose end A is at its Node.
func (e Event) Names(c topology.Connection) bool {
	if e.Type != "" && e.Type != c.Type {
		return false
	}
	names := e.Interfaces
	return names == [2]string{} || names == [2]string{c.InterfaceA, c.InterfaceB} ||
		names[0] == names[1] && (names[0] == c.InterfaceA || names[0] == c.InterfaceB)
}
