package verify

import (
	"slices"

	"github.com/batlab/batlab/verify/internal/search"
)

// input returns the router's input for a broadcast.
func (m move) input() uint32 {
	if m.action == Originate {
		return originateInput
	}
	return relayInput
}

// enabled reports whether a node can make a broadcast.
func (m *fullModel) enabled(state []uint32, a agenda, broadcast move) bool {
	l := m.routers[broadcast.node].locals.At(state[broadcast.node])
	if broadcast.action == Originate {
		return m.mayOriginate(a, broadcast.node, int(l.sent))
	}
	return l.queue != ""
}

// apply makes a chosen move in a state, if the model allows it.
func (m *fullModel) apply(state []uint32, chosen move) bool {
	f := m.faults.At(state[m.size])
	if chosen.action == FailLink {
		allowed := len(f.broken) < m.LinkFailures && !slices.Contains(f.broken, chosen.pair)
		if allowed {
			state[m.size] = m.faults.add(state[m.size], breakPair, chosen.pair)
		}
		return allowed
	}
	isCut := func(node int) bool { return slices.Contains(f.broken, m.pair(chosen.node, node)) }
	if !m.enabled(state, m.agenda(state), chosen) || f.losses+len(chosen.lost) > m.Losses || slices.ContainsFunc(chosen.lost, isCut) {
		return false
	}
	var message uint32
	state[chosen.node], message = m.routers[chosen.node].step(state[chosen.node], chosen.input())
	for _, l := range m.audience[chosen.node] {
		if slices.Contains(chosen.lost, l.node) {
			state[m.size] = m.faults.add(state[m.size], loseOne, 0)
		} else if !slices.Contains(f.broken, l.pair) {
			state[l.node], _ = m.routers[l.node].step(state[l.node], firstArrival+message)
		}
	}
	return true
}

func (e *fullExpander) violates(state []uint32, goal int) bool { return e.Judge(state, 1<<goal) != 0 }

// shorten drops the moves and losses of a run that its violation can do without.
func (m *fullModel) shorten(goal int, moves []move, guard *search.Guard) []move {
	// The work grows with the square of the length.
	const longest = 500
	e := m.newExpander()
	for i := len(moves) - 1; i >= 0 && len(moves) <= longest && !guard.Poll(); i = min(i, len(moves)) - 1 {
		lossless := slices.Clone(moves)
		lossless[i].lost = nil
		if kept, violates := e.untilViolation(goal, slices.Delete(slices.Clone(moves), i, i+1)); violates {
			moves, i = kept, len(kept)
		} else if kept, violates := e.untilViolation(goal, lossless); violates {
			moves = kept
		}
	}
	return moves
}

// untilViolation returns those of the moves that can be made, up to the first
// state that violates a property.
func (e *fullExpander) untilViolation(goal int, moves []move) (made []move, violates bool) {
	state := e.start()
	for _, m := range moves {
		if e.apply(state, m) {
			if made = append(made, m); e.violates(state, goal) {
				return made, true
			}
		}
	}
	return nil, false
}
