package untimed

import (
	"errors"
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
)

// Run plays moves on real nodes and queues. It shares no table with the
// searches, so it checks what they find. It is also the [State] that it is in.
type Run struct {
	model  *Model
	nodes  []batman.Node
	queues [][]batman.Arrival
	sent   []int
	broken []int
	losses int
	// events are those of the move being played.
	events []Event
}

// NewRun returns a run in the first state.
func (m *Model) NewRun() *Run {
	return &Run{
		model: m, nodes: m.Variant.NewNetwork(m.Params, m.Heard),
		queues: make([][]batman.Arrival, m.Size), sent: make([]int, m.Size),
	}
}

// Node implements [State].
func (r *Run) Node(id int) batman.Node { return r.nodes[id] }

// Hops implements [State].
func (r *Run) Hops(node, destination int) []int { return r.model.BestHops(r.nodes[node], destination) }

// Sent implements [State].
func (r *Run) Sent(node int) int { return r.sent[node] }

// Queued implements [State].
func (r *Run) Queued(node int) int { return len(r.queues[node]) }

// Broken implements [State].
func (r *Run) Broken() []int { return r.broken }

// Queue returns a node's queue, head first.
func (r *Run) Queue(node int) []batman.Arrival { return r.queues[node] }

func (r *Run) progress() Progress {
	p := NewProgress()
	for node, sent := range r.sent {
		p.Add(sent, r.model.Budget(node), len(r.queues[node]) > 0)
	}
	return p
}

// Violation returns what violates a property now, or nil.
func (r *Run) Violation(p *Property) *Violation {
	if p.Final && !r.progress().Final() {
		return nil
	}
	j := r.model.NewJudge()
	return j.Violation(p, r)
}

// Play makes a move, or says why the model does not allow it. After an error
// the run is of no further use.
func (r *Run) Play(move Move) (Step, error) {
	if move.Action == FailLink {
		return Step{}, r.fail(move.Pair)
	}
	r.events = nil
	out, err := r.send(move)
	if err != nil {
		return Step{}, err
	}
	r.drain(move.Node)
	err = r.deliver(move, out)
	return Step{&out, r.events}, err
}

func (r *Run) fail(pair int) error {
	if slices.Contains(r.broken, pair) || len(r.broken) == r.model.LinkFailures {
		return fmt.Errorf("the link has failed before, or all %d link failures are used", r.model.LinkFailures)
	}
	r.broken = append(r.broken, pair)
	return nil
}

func (r *Run) send(move Move) (batman.OGM, error) {
	node := move.Node
	if move.Action == Originate {
		if !r.model.MayOriginate(r.progress(), node, r.sent[node]) {
			return batman.OGM{}, errors.New("the node has no own OGM left, or its round has not opened")
		}
		r.sent[node]++
		out, _ := r.nodes[node].Originate()
		return out, nil
	}
	if len(r.queues[node]) == 0 {
		return batman.OGM{}, errors.New("the node has nothing to relay")
	}
	var out batman.OGM
	r.handleHead(node, func(head []batman.Arrival) (int, batman.Decision) {
		return 1, r.nodes[node].Receive(batman.Slot(head[0].From), &head[0].OGM, &out)
	})
	return out, nil
}

func (r *Run) deliver(move Move, out batman.OGM) error {
	lost := 0
	for _, l := range r.model.Audience[move.Node] {
		switch {
		case slices.Contains(r.broken, l.Pair):
		case slices.Contains(move.Lost, l.Node):
			lost++
			r.events = append(r.events, Event{Node: l.Node, Kind: Lost, OGM: out})
		default:
			r.arrive(l.Node, out)
		}
	}
	if r.losses += lost; lost != len(move.Lost) || r.losses > r.model.Losses {
		return fmt.Errorf("a reception is lost that could not take place, or more than the %d allowed", r.model.Losses)
	}
	return nil
}

func (r *Run) arrive(node int, m batman.OGM) {
	if d, admitted := batman.Screen(batman.NodeID(node), &m); !admitted {
		r.events = append(r.events, Event{Node: node, Kind: Handled, OGM: m, Decision: d})
		return
	}
	if len(r.queues[node]) == r.model.Buffer {
		r.events = append(r.events, Event{Node: node, Kind: Overflowed, OGM: m})
		return
	}
	r.queues[node] = append(r.queues[node], batman.Arrival{OGM: m, From: uint32(r.model.Slot(node, int(m.Sender)))})
	r.drain(node)
	if ahead := len(r.queues[node]) - 1; ahead >= 0 {
		r.events = append(r.events, Event{Node: node, Kind: Queued, OGM: m, Ahead: ahead})
	}
}

// drain handles the OGMs at the head of a queue that need no broadcast.
func (r *Run) drain(node int) {
	for len(r.queues[node]) > 0 {
		if !r.handleHead(node, r.nodes[node].Absorb) {
			return
		}
	}
}

// handleHead offers the head of a queue to handle, and reports whether it was taken.
func (r *Run) handleHead(node int, handle func(head []batman.Arrival) (int, batman.Decision)) bool {
	head := r.queues[node][:1]
	originator := int(head[0].Originator)
	before := r.Hops(node, originator)
	handled, d := handle(head)
	if handled == 0 {
		return false
	}
	r.queues[node] = r.queues[node][1:]
	r.events = append(r.events, Event{Node: node, Kind: Handled, OGM: head[0].OGM, Decision: d, Before: before, After: r.Hops(node, originator)})
	return true
}
