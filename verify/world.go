package verify

import (
	"errors"
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
)

// move is a [Move] with ids for names.
type move struct {
	action Action
	node   int
	pair   int
	lost   []int
}

// world plays one run on real nodes and queues. It shares no table with the
// searches, so it checks what they find.
type world struct {
	*network
	nodes  []batman.Node
	queues [][]batman.Arrival
	sent   []int
	broken []int
	losses int
	// step, if set, is told what happens.
	step *Step
}

func newWorld(n *network) *world {
	return &world{
		network: n, nodes: n.variant.NewNetwork(n.Params, n.heard),
		queues: make([][]batman.Arrival, n.size), sent: make([]int, n.size),
	}
}

func (w *world) node(id int) batman.Node { return w.nodes[id] }

func (w *world) hops(node, destination int) []int { return w.bestHops(w.nodes[node], destination) }

func (w *world) progress(node int) (sent, queued int) { return w.sent[node], len(w.queues[node]) }

func (w *world) brokenPairs() []int { return w.broken }

func (w *world) agenda() agenda {
	a := newAgenda()
	for node, sent := range w.sent {
		a.add(sent, w.budget(node), len(w.queues[node]) > 0)
	}
	return a
}

// flaw returns what violates a property now, or nil.
func (w *world) flaw(p Property) *flaw {
	if p.final && !w.agenda().final() {
		return nil
	}
	return State{w.network, w}.flaw(p)
}

// play makes a move, or says why the model does not allow it.
func (w *world) play(m move) error {
	if m.action == FailLink {
		if slices.Contains(w.broken, m.pair) || len(w.broken) == w.LinkFailures {
			return fmt.Errorf("the link has failed before, or all %d link failures are used", w.LinkFailures)
		}
		w.broken = append(w.broken, m.pair)
		return nil
	}
	out, err := w.send(m)
	if err != nil {
		return err
	}
	if w.step != nil {
		w.step.OGM = new(w.named(out))
	}
	w.drain(m.node)
	lost := 0
	for _, l := range w.audience[m.node] {
		switch {
		case slices.Contains(w.broken, l.pair):
		case slices.Contains(m.lost, l.node):
			lost++
			w.note(l.node, Lost, out, "the reception is lost")
		default:
			w.arrive(l.node, out)
		}
	}
	if w.losses += lost; lost != len(m.lost) || w.losses > w.Losses {
		return fmt.Errorf("a reception is lost that could not take place, or more than the %d allowed", w.Losses)
	}
	return nil
}

func (w *world) send(m move) (batman.OGM, error) {
	if m.action == Originate {
		if !w.mayOriginate(w.agenda(), m.node, w.sent[m.node]) {
			return batman.OGM{}, errors.New("the node has no own OGM left, or its round has not opened")
		}
		w.sent[m.node]++
		out, _ := w.nodes[m.node].Originate()
		return out, nil
	}
	if len(w.queues[m.node]) == 0 {
		return batman.OGM{}, errors.New("the node has nothing to relay")
	}
	var out batman.OGM
	w.handleHead(m.node, func(head []batman.Arrival) (int, batman.Decision) {
		return 1, w.nodes[m.node].Receive(batman.Slot(head[0].From), &head[0].OGM, &out)
	})
	return out, nil
}

func (w *world) arrive(node int, m batman.OGM) {
	if d, admitted := batman.Screen(batman.NodeID(node), &m); !admitted {
		w.noteDecision(node, m, d, nil)
		return
	}
	if len(w.queues[node]) == w.Buffer {
		w.note(node, Overflowed, m, "lost: the queue is full")
		return
	}
	w.queues[node] = append(w.queues[node], batman.Arrival{OGM: m, From: uint32(w.slot(node, int(m.Sender)))})
	w.drain(node)
	switch ahead := len(w.queues[node]) - 1; {
	case ahead == 0:
		w.note(node, Queued, m, "waits to be relayed")
	case ahead > 0:
		w.note(node, Queued, m, fmt.Sprintf("waits in the queue, behind %d", ahead))
	}
}

// drain handles the OGMs at the head of a queue that need no broadcast.
func (w *world) drain(node int) {
	for len(w.queues[node]) > 0 {
		if !w.handleHead(node, w.nodes[node].Absorb) {
			return
		}
	}
}

// handleHead offers the head of a queue to handle, and reports whether it was taken.
func (w *world) handleHead(node int, handle func(head []batman.Arrival) (int, batman.Decision)) bool {
	head := w.queues[node][:1]
	before := w.hops(node, int(head[0].Originator))
	handled, d := handle(head)
	if handled == 0 {
		return false
	}
	w.queues[node] = w.queues[node][1:]
	var change *HopChange
	if after := w.hops(node, int(head[0].Originator)); !slices.Equal(before, after) {
		change = &HopChange{w.names(before), w.names(after)}
	}
	w.noteDecision(node, head[0].OGM, d, change)
	return true
}

func (w *world) note(node int, kind EventKind, m batman.OGM, reason string) {
	if w.step != nil {
		w.step.Events = append(w.step.Events, Event{Node: w.graph.Name(node), Kind: kind, OGM: w.named(m), Reason: reason})
	}
}

func (w *world) noteDecision(node int, m batman.OGM, d batman.Decision, change *HopChange) {
	if w.step != nil {
		w.step.Events = append(w.step.Events, Event{w.graph.Name(node), Handled, w.named(m), d.Rule(), d.Reason(), change})
	}
}

func (n *network) named(m batman.OGM) OGM {
	named := OGM{
		Originator: n.graph.Name(int(m.Originator)), Sender: n.graph.Name(int(m.Sender)), Seq: m.Seq, TTL: m.TTL,
		Direct: m.Flags&batman.Direct != 0, Unidirectional: m.Flags&batman.Unidirectional != 0,
	}
	if n.variant.Traits().Quality {
		named.Quality = &m.Quality
	}
	return named
}
