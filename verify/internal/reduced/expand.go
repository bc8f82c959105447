package reduced

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/link"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// Expander is one goroutine's view of a model. It implements [search.Expander].
type Expander struct {
	*Model
	rules untimed.Judge
	next  []uint32
	yield func([]uint32) bool
	// sender and message are those of the broadcast being yielded, and missed
	// lists the listeners that lose it. The sender is -1 if a link fails alone.
	sender  int
	message uint32
	missed  []int
	_       [64]byte // keeps expanders off each other's cache lines
}

// NewExpander returns an expander for one goroutine.
func (m *Model) NewExpander() *Expander {
	return &Expander{Model: m, rules: m.NewJudge(), next: search.Scratch(m.Size + 1)}
}

// Judge returns those of the open properties that a state violates.
func (e *Expander) Judge(state []uint32, open search.Goals) (violated search.Goals) {
	final, broken := e.Final(state), e.Broken(state)
	for i := range e.properties {
		p := &e.properties[i]
		if !open.Has(i) || p.Final && !final {
			continue
		}
		hops := func(node int) []int {
			if p.Final {
				return e.settledHops(state, node)
			}
			return e.PossibleHops(state, node)
		}
		if e.rules.RouteViolation(p.Kind, e.destination, hops, broken) != nil {
			violated |= 1 << i
		}
	}
	return violated
}

// Expand yields the successors of a state.
func (e *Expander) Expand(state []uint32, yield func([]uint32) bool) {
	e.yield = yield
	for id, node := range e.nodes {
		if node != nil && node.states.At(state[id]).pending != "" {
			copy(e.next, state)
			e.sender = id
			if e.next[id], e.message = node.Step(state[id], relayInput); !e.broadcast() {
				return
			}
		}
	}
	copy(e.next, state)
	sent := e.Sent(state)
	if sent < len(e.own) && (e.Free || !e.anyPending(state)) {
		for id, node := range e.nodes {
			if node != nil && (!e.Free || sent == 0) {
				e.next[id], _ = node.Step(state[id], nextRoundInput)
			}
		}
		e.next[e.destination]++
		e.sender, e.message = e.destination, e.own[sent]
		e.broadcast()
	} else if e.lateFailures && e.Final(state) {
		e.failLinks()
	}
}

// failLinks yields a final state with each further link failure. Before that, a
// link fails only when it keeps an OGM from a node.
func (e *Expander) failLinks() {
	e.sender = -1
	before := e.next[e.Size]
	broken := e.faults.At(before).Broken
	for pair := range e.Pairs {
		if len(broken) < e.LinkFailures && !slices.Contains(broken, pair) {
			if e.next[e.Size] = e.faults.Add(before, intern.Failure, pair); !e.yield(e.next) {
				return
			}
		}
	}
}

func (e *Expander) broadcast() (goOn bool) {
	if e.message == intern.NoMessage {
		return e.yield(e.next)
	}
	if e.message >= maxMessages {
		e.guard.Exhaust()
		return false
	}
	return e.deliver(e.Audience[e.sender])
}

// deliver yields each way in which the message can reach the rest of its
// audience, and leaves e.next as it was.
func (e *Expander) deliver(audience []untimed.Listener) (goOn bool) {
	if len(audience) == 0 {
		return e.yield(e.next)
	}
	l, rest := audience[0], audience[1:]
	before, faultsBefore := e.next[l.Node], e.next[e.Size]
	f := e.faults.At(faultsBefore)
	_, admitted := batman.Screen(batman.NodeID(l.Node), e.messages.At(e.message))
	if l.Node == e.destination || !admitted || slices.Contains(f.Broken, l.Pair) {
		return e.deliver(rest)
	}
	try := func(after, faults uint32) bool {
		e.next[l.Node], e.next[e.Size] = after, faults
		goOn := e.deliver(rest)
		e.next[l.Node], e.next[e.Size] = before, faultsBefore
		return goOn
	}

	type effect struct {
		after uint32
		cost  link.Losses
	}
	var room [8]effect
	tried := room[:0]
	covered := func(after uint32, cost link.Losses) bool {
		return slices.ContainsFunc(tried, func(t effect) bool { return t.after == after && t.cost.Within(cost) })
	}
	node := e.nodes[l.Node]
	confirmed := node.remembersConfirmed(before, e.sender)
	for _, q := range e.qualities(l) {
		cost := e.cost(q.Needs, f, l.Pair)
		if f.Losses+cost.Total() > e.Losses || q.Value == 0 && confirmed {
			continue
		}
		if after, _ := node.Step(before, arrivalInput(e.message, q.Value)); !covered(after, cost) {
			if tried = append(tried, effect{after, cost}); !try(after, e.charge(faultsBefore, l.Pair, cost)) {
				return false
			}
		}
	}
	// No fault is spent on an OGM that the node may ignore anyway.
	return covered(before, link.Losses{}) || e.miss(l, faultsBefore, func(faults uint32) bool { return try(before, faults) })
}

// cost returns the losses that the sender's link needs beyond those that it has.
func (e *Expander) cost(needed link.Losses, f *intern.Faults, pair int) link.Losses {
	if e.sender != e.destination {
		needed = link.Losses{Other: needed.Total()}
	}
	return link.Losses{Direct: max(0, needed.Direct-count(f.Direct, pair)), Other: max(0, needed.Other-count(f.Other, pair))}
}

// charge returns the faults with more losses on a link.
func (e *Expander) charge(faults uint32, pair int, cost link.Losses) uint32 {
	for range cost.Direct {
		faults = e.faults.Add(faults, intern.DirectLoss, pair)
	}
	for range cost.Other {
		faults = e.faults.Add(faults, intern.OtherLoss, pair)
	}
	return faults
}

// miss tries each fault that can keep the message from a listener.
func (e *Expander) miss(l untimed.Listener, faults uint32, try func(faults uint32) bool) (goOn bool) {
	f := e.faults.At(faults)
	if len(f.Broken) < e.LinkFailures && !try(e.faults.Add(faults, intern.Failure, l.Pair)) {
		return false
	}
	if f.Losses == e.Losses {
		return true
	}
	// Only the loss of an OGM from its originator shows in the link's quality.
	lost := e.faults.Add(faults, intern.Loss, 0)
	if e.sender == e.destination {
		lost = e.faults.Add(faults, intern.DirectLoss, l.Pair)
	}
	e.missed = append(e.missed, l.Node)
	goOn = try(lost)
	e.missed = e.missed[:len(e.missed)-1]
	return goOn
}

// qualities returns those that a listener may give the sender's link.
func (e *Expander) qualities(l untimed.Listener) []link.Quality {
	round := &e.links[l.Pair].Rounds[e.End(l)][e.RoundsFor(e.Sent(e.next))-1]
	if e.sender == e.destination {
		return round.Direct
	}
	return round.AnyTime
}

func count(list []int, x int) (times int) {
	for _, item := range list {
		if item == x {
			times++
		}
	}
	return times
}
