package verify

import (
	"slices"

	"github.com/batlab/batlab/verify/internal/search"
)

// fullModel is the untimed model with nothing left out. A state is the number
// of each node's state in its router, and then that of the faults.
type fullModel struct {
	*network
	properties []Property
	messages   messages
	faults     *faultTable
	routers    []*router
}

func newFullModel(n *network, properties []Property) *fullModel {
	m := &fullModel{network: n, properties: properties, faults: newFaultTable()}
	for id := range n.size {
		m.routers = append(m.routers, newRouter(n, id, &m.messages))
	}
	return m
}

func (m *fullModel) start() []uint32 { return make([]uint32, m.size+1) }

// fullExpander is one goroutine's view of the full model.
type fullExpander struct {
	*fullModel
	fullJudge
	next  []uint32
	yield func([]uint32) bool
	// move is the one that leads to the successor being yielded.
	move move
	// overflows counts the arrivals that met a full queue.
	overflows int64
	_         [64]byte
}

func (m *fullModel) newExpander() *fullExpander {
	return &fullExpander{fullModel: m, fullJudge: newFullJudge(m), next: search.Scratch(m.size + 1)}
}

func (m *fullModel) agenda(state []uint32) agenda {
	a := newAgenda()
	for node, r := range m.routers {
		l := r.locals.At(state[node])
		a.add(int(l.sent), m.budget(node), l.queue != "")
	}
	return a
}

func (e *fullExpander) Expand(state []uint32, yield func([]uint32) bool) {
	e.yield = yield
	copy(e.next, state)
	a := e.agenda(state)
	for node, r := range e.routers {
		l := r.locals.At(state[node])
		if e.mayOriginate(a, node, int(l.sent)) && !e.broadcast(node, Originate, originateInput) {
			return
		}
		if l.queue != "" && !e.broadcast(node, Relay, relayInput) {
			return
		}
	}
	if broken := e.faults.At(state[e.size]).broken; len(broken) < e.LinkFailures {
		for pair := range e.pairs {
			e.move.action, e.move.pair = FailLink, pair
			if e.next[e.size] = e.faults.add(state[e.size], breakPair, pair); !slices.Contains(broken, pair) && !yield(e.next) {
				return
			}
		}
	}
}

func (e *fullExpander) broadcast(sender int, action Action, input uint32) (goOn bool) {
	e.move.action, e.move.node = action, sender
	before := e.next[sender]
	var message uint32
	e.next[sender], message = e.routers[sender].step(before, input)
	goOn = e.deliver(e.audience[sender], message, e.faults.At(e.next[e.size]))
	e.next[sender] = before
	return goOn
}

// deliver yields each way in which a message can reach the rest of its
// audience, and leaves e.next as it was.
func (e *fullExpander) deliver(audience []listener, message uint32, f *faults) (goOn bool) {
	if len(audience) == 0 {
		return e.yield(e.next)
	}
	l, rest := audience[0], audience[1:]
	if slices.Contains(f.broken, l.pair) {
		return e.deliver(rest, message, f)
	}
	before := e.next[l.node]
	after, outcome := e.routers[l.node].step(before, firstArrival+message)
	if outcome == overflowed {
		e.overflows++
	}
	e.next[l.node] = after
	goOn = e.deliver(rest, message, f)
	e.next[l.node] = before
	// To lose what would be dropped at the door is to waste the loss.
	if !goOn || f.losses == e.Losses || outcome != taken {
		return goOn
	}
	faultsBefore := e.next[e.size]
	e.next[e.size], e.move.lost = e.faults.add(faultsBefore, loseOne, 0), append(e.move.lost, l.node)
	goOn = e.deliver(rest, message, e.faults.At(e.next[e.size]))
	e.next[e.size], e.move.lost = faultsBefore, e.move.lost[:len(e.move.lost)-1]
	return goOn
}

// moves returns the moves along a path of states.
func (m *fullModel) moves(path [][]uint32) []move {
	e, moves := m.newExpander(), make([]move, len(path)-1)
	for i := range moves {
		e.Expand(path[i], func(next []uint32) bool {
			moves[i] = e.move
			moves[i].lost = slices.Clone(e.move.lost)
			return !slices.Equal(next, path[i+1])
		})
	}
	return moves
}
