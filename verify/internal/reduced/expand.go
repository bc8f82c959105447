package reduced

import (
	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// Expander is one goroutine's view of a model. It implements [search.Expander].
type Expander struct {
	*Model
	rules untimed.Judge
	next  []uint32
	yield func([]uint32) bool
	// sent is the broadcast being yielded, whose sender is -1 for a fault on its
	// own. received has what comes of it, in the order of the audience.
	sent     Broadcast
	received []Reception
	_        [64]byte // keeps expanders off each other's cache lines
}

// NewExpander returns an expander for one goroutine.
func (m *Model) NewExpander() *Expander {
	return &Expander{Model: m, rules: m.NewJudge(), next: search.Scratch(m.Size + 1)}
}

// Judge returns those of the open properties that a state violates.
func (e *Expander) Judge(state []uint32, open search.Goals) (violated search.Goals) {
	final, broken := e.Final(state), e.Broken(state)
	for i := range e.Properties {
		p := &e.Properties[i]
		if !open.Has(i) || p.Final && !final {
			continue
		}
		hops := func(node int) []int {
			if p.Final {
				return e.SettledHops(node, state[node])
			}
			return e.PossibleHops(node, state[node])
		}
		if e.rules.RouteViolation(p.Kind, e.Destination, hops, broken) != nil {
			violated |= 1 << i
		}
	}
	return violated
}

// Expand yields the successors of a state.
func (e *Expander) Expand(state []uint32, yield func([]uint32) bool) {
	e.yield = yield
	copy(e.next, state)
	maySend := true
	for id := range e.Size {
		if after, message := e.Relay(id, state[id]); message != intern.NoMessage {
			maySend = maySend && e.LetsSend(state[e.Destination], id, state[id])
			if e.next[id] = after; !e.broadcast(id, message) {
				return
			}
			e.next[id] = state[id]
		}
	}
	if maySend && !e.send(state) {
		return
	}
	if e.Restarts+e.LinkFailures > 0 {
		e.fail(state)
	}
}

func (e *Expander) send(state []uint32) (goOn bool) {
	source := state[e.Destination]
	s := e.Send(source)
	if s == nil {
		return true
	}
	for id, node := range e.nodes {
		if node != nil {
			e.next[id] = e.BeforeSend(source, id, state[id])
		}
	}
	e.next[e.Destination] = s.Source
	return e.broadcast(e.Destination, s.Message)
}

// fail yields the faults that come with no broadcast.
func (e *Expander) fail(state []uint32) {
	e.sent.Sender = -1
	copy(e.next, state)
	for id := range e.Size {
		if faults, allowed := e.WithRestart(state[e.Size], id); allowed {
			for other := range e.Size {
				e.next[other] = e.AfterRestart(id, other, state[other])
			}
			if e.next[e.Size] = faults; !e.yield(e.next) {
				return
			}
			copy(e.next, state)
		}
	}
	if e.Final(state) {
		for _, e.next[e.Size] = range e.LateFailures(state[e.Size]) {
			if !e.yield(e.next) {
				return
			}
		}
	}
}

func (e *Expander) broadcast(sender int, message uint32) (goOn bool) {
	e.sent, e.received = Broadcast{sender, message, e.next[e.Destination]}, e.received[:0]
	return e.deliver(e.Audience[sender])
}

// deliver yields each way in which the broadcast can reach the rest of its
// audience, and leaves e.next as it was.
func (e *Expander) deliver(audience []untimed.Listener) (goOn bool) {
	if len(audience) == 0 {
		return e.yield(e.next)
	}
	l, done := audience[0], len(e.received)
	before, faults := e.next[l.Node], e.next[e.Size]
	var room [4]Reception
	for _, r := range e.Receptions(room[:], e.sent, l, before, faults) {
		e.next[l.Node], e.next[e.Size], e.received = r.State, r.Faults, append(e.received[:done], r)
		if !e.deliver(audience[1:]) {
			return false
		}
	}
	e.next[l.Node], e.next[e.Size] = before, faults
	return true
}
