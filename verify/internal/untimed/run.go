package untimed

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
)

// Run plays moves on real nodes and queues. It shares no table with the
// searches, so it checks what they find. It is also the [State] that it is in.
type Run struct {
	model  *Model
	nodes  []*Node
	queues [][]batman.OGM
	// fired counts, by node and timer, how often it has fired.
	fired  [][]int
	broken []int
	// losses and restarts count those so far.
	losses, restarts int
	// events are those of the move being played.
	events []Event
	saved  []byte
}

// NewRun returns a run in the first state.
func (m *Model) NewRun() *Run {
	r := &Run{model: m, queues: make([][]batman.OGM, m.Size)}
	for id := range m.Size {
		r.nodes, r.fired = append(r.nodes, m.NewNode(id)), append(r.fired, make([]int, m.Timers))
	}
	return r
}

// Node implements [State].
func (r *Run) Node(id int) *Node { return r.nodes[id] }

// Hops implements [State].
func (r *Run) Hops(node, destination int) []int { return r.nodes[node].Hops(destination) }

// Forwards implements [State].
func (r *Run) Forwards(node, destination int) []int { return r.nodes[node].Forwards(destination) }

// Stopped implements [State]. A run is no search.
func (r *Run) Stopped() bool { return false }

// Sent implements [State].
func (r *Run) Sent(node int) int { return r.fired[node][OGMTimer] }

// Queued implements [State].
func (r *Run) Queued(node int) int { return len(r.queues[node]) }

// Broken implements [State].
func (r *Run) Broken() []int { return r.broken }

// Queue returns a node's queue, head first.
func (r *Run) Queue(node int) []batman.OGM { return r.queues[node] }

func (r *Run) progress() Progress {
	p := NewProgress()
	for node, fired := range r.fired {
		p.Add(slices.Min(fired), slices.Max(fired), r.model.Budget(node), len(r.queues[node]) > 0)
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
	switch move.Action {
	case FailLink:
		return Step{}, r.fail(move.Pair)
	case Restart:
		return Step{}, r.restart(move.Node)
	}
	r.events = nil
	out, err := r.send(move)
	if err != nil {
		return Step{}, err
	}
	r.drain(move.Node)
	err = r.deliver(move, out)
	for _, node := range r.nodes {
		err = cmp.Or(node.Err(), err)
	}
	return Step{out, r.events}, err
}

func (r *Run) fail(pair int) error {
	if slices.Contains(r.broken, pair) || len(r.broken) == r.model.LinkFailures {
		return fmt.Errorf("the link has failed before, or all %d link failures are used", r.model.LinkFailures)
	}
	r.broken = append(r.broken, pair)
	return nil
}

func (r *Run) restart(node int) error {
	if r.restarts == r.model.Restarts {
		return fmt.Errorf("all %d restarts are used", r.model.Restarts)
	}
	r.nodes[node].Restart()
	r.queues[node], r.restarts = nil, r.restarts+1
	return nil
}

// send returns the broadcast of a move, or nil if there is none.
func (r *Run) send(move Move) (*batman.OGM, error) {
	node := move.Node
	if move.Action == Relay {
		if len(r.queues[node]) == 0 {
			return nil, errors.New("the node has nothing to relay")
		}
		out, event := r.handleHead(node)
		r.queues[node], r.events = r.queues[node][1:], append(r.events, event)
		return out, nil
	}
	if !r.model.MayFire(r.progress(), node, r.fired[node][move.Timer]) {
		if move.Timer == OGMTimer {
			return nil, errors.New("the node has no own OGM left, or its round has not opened")
		}
		return nil, errors.New("the timer has fired as often as it may, or its round has not opened")
	}
	if r.fired[node][move.Timer]++; r.model.Renews(r.progress()) {
		for _, fired := range r.fired {
			clear(fired)
		}
	}
	return r.nodes[node].Fire(move.Timer), nil
}

func (r *Run) deliver(move Move, out *batman.OGM) error {
	lost := 0
	for _, l := range r.model.Audience[move.Node] {
		switch {
		case out == nil || slices.Contains(r.broken, l.Pair):
		case slices.Contains(move.Lost, l.Node):
			lost++
			r.events = append(r.events, Event{Node: l.Node, Kind: Lost, OGM: *out})
		default:
			r.arrive(l.Node, *out)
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
	r.queues[node] = append(r.queues[node], m)
	r.drain(node)
	if ahead := len(r.queues[node]) - 1; ahead >= 0 {
		r.events = append(r.events, Event{Node: node, Kind: Queued, OGM: m, Ahead: ahead})
	}
}

// drain handles the OGMs at the head of a queue that need no broadcast. It tries
// each and restores the whole node after one that does. [batman.Driver.Offer]
// would rely on what the variant claims of itself.
func (r *Run) drain(node int) {
	for len(r.queues[node]) > 0 {
		r.saved = r.nodes[node].Pack(r.saved[:0], batman.Part{})
		out, event := r.handleHead(node)
		if out != nil {
			r.nodes[node].Unpack(r.saved, batman.Part{})
			return
		}
		r.queues[node], r.events = r.queues[node][1:], append(r.events, event)
	}
}

func (r *Run) handleHead(node int) (*batman.OGM, Event) {
	head := r.queues[node][0]
	e, origin := Event{Node: node, Kind: Handled, OGM: head}, int(head.Originator)
	e.Hops.Before, e.Forwards.Before = r.Hops(node, origin), r.Forwards(node, origin)
	out, d := r.nodes[node].Handle(&head)
	e.Decision, e.Hops.After, e.Forwards.After = d, r.Hops(node, origin), r.Forwards(node, origin)
	return out, e
}
