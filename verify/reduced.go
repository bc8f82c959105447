package verify

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/search"
)

// reducedModel follows the OGMs of one destination. It has every run of the
// full model, as far as routes to that destination go, and may have more:
// docs/reduction.md gives the argument.
//
// A state is the number of each node's state in its follower, and then that of
// the faults. In the destination's own place stands the count of its OGMs.
type reducedModel struct {
	*network
	properties  []Property
	destination int
	links       linkProfiles
	guard       *search.Guard
	messages    messages
	faults      *faultTable
	followers   []*follower // nil for the destination
	own         []uint32    // the destination's OGMs
	// lateFailures says that a link that fails after the last OGM can violate a property.
	lateFailures bool
}

func newReducedModel(n *network, properties []Property, destination int, links linkProfiles, guard *search.Guard) *reducedModel {
	m := &reducedModel{
		network: n, properties: properties, destination: destination, links: links, guard: guard,
		faults: newFaultTable(), followers: make([]*follower, n.size),
		lateFailures: slices.ContainsFunc(properties, func(p Property) bool { return p.kind == optimalRoutes }),
	}
	for id := range n.size {
		if id != destination {
			m.followers[id] = newFollower(n, id, destination, &m.messages)
		}
	}
	for _, out := range ownOGMs(n.newNode(destination), n.budget(destination)) {
		m.own = append(m.own, m.messages.number(out))
	}
	return m
}

// refine makes nodes remember the links that they have confirmed for good,
// which costs states and rules out runs that the full model does not have. It
// must come before the search.
func (m *reducedModel) refine() {
	for sender, audience := range m.audience {
		for _, l := range audience {
			if f := m.followers[l.node]; f != nil && !m.links[l.pair].lapses[m.end(l)] {
				f.lasting |= 1 << m.slot(l.node, sender)
			}
		}
	}
}

func (m *reducedModel) start() []uint32 { return make([]uint32, m.size+1) }

func (m *reducedModel) busy(state []uint32) bool {
	for node, f := range m.followers {
		if f != nil && f.locals.At(state[node]).pending != "" {
			return true
		}
	}
	return false
}

func (m *reducedModel) final(state []uint32) bool {
	return int(state[m.destination]) == len(m.own) && !m.busy(state)
}

func (m *reducedModel) Judge(state []uint32, open search.Goals) (violated search.Goals) {
	final, broken := m.final(state), m.faults.At(state[m.size]).broken
	for i := range m.properties {
		p := &m.properties[i]
		if !open.Has(i) || p.final && !final {
			continue
		}
		hops := func(node int) []int {
			f := m.followers[node]
			if f == nil {
				return nil
			}
			l := f.locals.At(state[node])
			if p.final {
				return *f.hopSets.At(f.routes.At(l.route).hops)
			}
			return *f.hopSets.At(l.hops)
		}
		if m.routeFlaw(p.kind, m.destination, hops, broken) != nil {
			violated |= 1 << i
		}
	}
	return violated
}

// reducedExpander is one goroutine's view of a reduced model.
type reducedExpander struct {
	*reducedModel
	next  []uint32
	yield func([]uint32) bool
	// sender and message are those of the broadcast being yielded, and missed
	// has those who miss it to a loss.
	sender  int
	message uint32
	missed  []int
	_       [64]byte
}

func (m *reducedModel) newExpander() *reducedExpander {
	return &reducedExpander{reducedModel: m, next: search.Scratch(m.size + 1)}
}

func (e *reducedExpander) Expand(state []uint32, yield func([]uint32) bool) {
	e.yield = yield
	for node, f := range e.followers {
		if f != nil && f.locals.At(state[node]).pending != "" {
			copy(e.next, state)
			e.sender = node
			if e.next[node], e.message = f.step(state[node], releaseInput); !e.broadcast() {
				return
			}
		}
	}
	copy(e.next, state)
	sent := int(state[e.destination])
	if sent < len(e.own) && (e.Schedule == Free || !e.busy(state)) {
		for node, f := range e.followers {
			if f != nil && (e.Schedule == Rounds || sent == 0) {
				e.next[node], _ = f.step(state[node], nextRoundInput)
			}
		}
		e.next[e.destination]++
		e.sender, e.message = e.destination, e.own[sent]
		e.broadcast()
	} else if e.lateFailures && e.final(state) {
		e.failLinks()
	}
}

// failLinks yields a final state with each further link failure. Before that, a
// link fails only when it keeps an OGM from a node.
func (e *reducedExpander) failLinks() {
	e.sender = -1
	before := e.next[e.size]
	broken := e.faults.At(before).broken
	for pair := range e.pairs {
		if len(broken) < e.LinkFailures && !slices.Contains(broken, pair) {
			if e.next[e.size] = e.faults.add(before, breakPair, pair); !e.yield(e.next) {
				return
			}
		}
	}
}

func (e *reducedExpander) broadcast() (goOn bool) {
	if e.message >= maxOffered {
		e.guard.Exhaust()
		return false
	}
	return e.deliver(e.audience[e.sender])
}

// deliver yields each way in which the message can reach the rest of its
// audience, and leaves e.next as it was.
func (e *reducedExpander) deliver(audience []listener) (goOn bool) {
	if len(audience) == 0 {
		return e.yield(e.next)
	}
	l, rest := audience[0], audience[1:]
	before, faultsBefore := e.next[l.node], e.next[e.size]
	f := e.faults.At(faultsBefore)
	_, admitted := batman.Screen(batman.NodeID(l.node), e.messages.At(e.message))
	if l.node == e.destination || !admitted || slices.Contains(f.broken, l.pair) {
		return e.deliver(rest)
	}
	try := func(after, faults uint32) bool {
		e.next[l.node], e.next[e.size] = after, faults
		goOn := e.deliver(rest)
		e.next[l.node], e.next[e.size] = before, faultsBefore
		return goOn
	}

	type effect struct {
		after uint32
		cost  damage
	}
	var room [8]effect
	tried := room[:0]
	covered := func(after uint32, cost damage) bool {
		return slices.ContainsFunc(tried, func(t effect) bool { return t.after == after && t.cost.within(cost) })
	}
	follower := e.followers[l.node]
	confirmed := follower.remembersConfirmed(before, e.sender)
	for _, q := range e.qualities(l) {
		cost := e.cost(q.damage, f, l.pair)
		if f.losses+cost.total() > e.Losses || q.quality == 0 && confirmed {
			continue
		}
		if after, _ := follower.step(before, offer(e.message, q.quality)); !covered(after, cost) {
			if tried = append(tried, effect{after, cost}); !try(after, e.faults.charge(faultsBefore, l.pair, cost)) {
				return false
			}
		}
	}
	// A fault is wasted on an OGM that the node may ignore anyway.
	return covered(before, damage{}) || e.miss(l, faultsBefore, func(faults uint32) bool { return try(before, faults) })
}

// cost returns the losses that the sender's link needs beyond those that it has.
func (e *reducedExpander) cost(needed damage, f *faults, pair int) damage {
	if e.sender != e.destination {
		needed = damage{other: needed.total()}
	}
	return damage{max(0, needed.direct-count(f.direct, pair)), max(0, needed.other-count(f.other, pair))}
}

// miss tries each fault that can keep the message from a listener.
func (e *reducedExpander) miss(l listener, id uint32, try func(faults uint32) bool) (goOn bool) {
	f := e.faults.At(id)
	if len(f.broken) < e.LinkFailures && !try(e.faults.add(id, breakPair, l.pair)) {
		return false
	}
	if f.losses == e.Losses {
		return true
	}
	// Only the loss of an OGM from its originator shows in the link's quality.
	lost := e.faults.add(id, loseOne, 0)
	if e.sender == e.destination {
		lost = e.faults.add(id, loseDirect, l.pair)
	}
	e.missed = append(e.missed, l.node)
	goOn = try(lost)
	e.missed = e.missed[:len(e.missed)-1]
	return goOn
}

// qualities returns those that a listener may give the sender's link.
func (e *reducedExpander) qualities(l listener) []estimate {
	round := &e.links[l.pair].rounds[e.end(l)][e.rounds(int(e.next[e.destination]))-1]
	if e.sender == e.destination {
		return round.direct
	}
	return round.anyTime
}

func count(list []int, x int) (times int) {
	for _, item := range list {
		if item == x {
			times++
		}
	}
	return times
}
