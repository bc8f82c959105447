package verify

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/search"
)

// These bound a hunt in work and not in time, so that its result is repeatable.
const (
	maxWalks     = 4000
	maxWalkSteps = 200_000
)

// hunter makes random runs of the full model that keep to a lead.
type hunter struct {
	*fullExpander
	*lead
	goal   int
	random *rand.Rand
	// onLead remembers, by node and core, whether the route is among the lead's.
	onLead map[[2]uint32]bool

	state []uint32
	moves []move
	// These are what is left of the lead's faults in this run.
	dropsLeft   []drop
	damagedLeft []int
}

// hunt looks for a run that violates a property.
func (m *fullModel) hunt(goal int, l *lead, guard *search.Guard) (moves []move, found bool) {
	h := &hunter{fullExpander: m.newExpander(), lead: l, goal: goal, random: rand.New(rand.NewPCG(1, 1)), onLead: map[[2]uint32]bool{}}
	for walks, steps := 0, 0; walks < maxWalks && steps < maxWalkSteps && !guard.Tripped(); walks++ {
		if h.walk(guard) {
			return h.moves, true
		}
		steps += len(h.moves)
	}
	return nil, false
}

// walk makes one run. Each node is eager or slow for all of it, since
// violations often need one to lag far behind, which even chances seldom give.
func (h *hunter) walk(guard *search.Guard) (violates bool) {
	h.state, h.moves = h.start(), nil
	h.dropsLeft, h.damagedLeft = slices.Clone(h.drops), slices.Clone(h.damaged)
	eagerness, contrast := make([]float64, 2*h.size), 6*h.random.Float64()
	for i := range eagerness {
		eagerness[i] = contrast * h.random.Float64()
	}
	lossRate := 1 / float64(1+h.random.IntN(2*(h.TargetOGMs+h.OGMs)))
	for !h.violates(h.state, h.goal) {
		if guard.Poll() {
			return false
		}
		if !h.advance(eagerness, lossRate) {
			return h.failLate()
		}
	}
	return true
}

func (h *hunter) failLate() (violates bool) {
	for _, pair := range h.late {
		fail := move{action: FailLink, pair: pair}
		if h.apply(h.state, fail) {
			h.moves = append(h.moves, fail)
		}
	}
	return h.violates(h.state, h.goal)
}

// advance makes the most eager broadcast that keeps to the lead, or else the
// most eager of all. It reports false in a final state.
func (h *hunter) advance(eagerness []float64, lossRate float64) bool {
	type option struct {
		move
		urge float64
	}
	var options []option
	a := h.agenda(h.state)
	for node := range h.size {
		for i, action := range []Action{Originate, Relay} {
			if m := (move{action: action, node: node}); h.enabled(h.state, a, m) {
				options = append(options, option{m, eagerness[2*node+i] + h.random.ExpFloat64()})
			}
		}
	}
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(b.urge, a.urge) })
	for _, o := range options {
		if h.attempt(o.move, lossRate, true) {
			return true
		}
	}
	return len(options) > 0 && h.attempt(options[0].move, 0, false)
}

// attempt makes a broadcast with the faults that the lead gives it. If it is
// strict and that leaves the lead, it changes nothing.
func (h *hunter) attempt(m move, lossRate float64, strict bool) bool {
	_, message := h.routers[m.node].step(h.state[m.node], m.input())
	sent := *h.messages.At(message)
	next, faults, damaged := slices.Clone(h.state), slices.Clone(h.dropsLeft), slices.Clone(h.damagedLeft)
	var moves []move
	faults = slices.DeleteFunc(faults, func(f drop) bool {
		fail := move{action: FailLink, pair: f.pair}
		switch {
		case f.with != sent || f.pair < 0 && slices.Contains(m.lost, f.node):
			return false
		case f.pair < 0:
			m.lost = append(m.lost, f.node)
		case h.apply(next, fail):
			moves = append(moves, fail)
		}
		return true
	})
	for _, l := range h.audience[m.node] {
		concernsLink := sent.Originator == sent.Sender || int(sent.Originator) == l.node && sent.Flags&batman.Direct != 0
		if i := slices.Index(damaged, l.pair); i >= 0 && concernsLink && !slices.Contains(m.lost, l.node) && h.random.Float64() < lossRate {
			m.lost, damaged = append(m.lost, l.node), slices.Delete(damaged, i, i+1)
		}
	}
	if !h.apply(next, m) {
		m.lost = nil
		h.apply(next, m)
	}
	if strict && !h.keepsToLead(next) {
		return false
	}
	h.state, h.moves, h.dropsLeft, h.damagedLeft = next, append(append(h.moves, moves...), m), faults, damaged
	return true
}

// keepsToLead reports whether no node goes from the lead's routes to another.
func (h *hunter) keepsToLead(next []uint32) bool {
	for node, routes := range h.routes {
		if routes != nil && next[node] != h.state[node] && h.follows(h.state, node) && !h.follows(next, node) {
			return false
		}
	}
	return true
}

func (h *hunter) follows(state []uint32, node int) bool {
	h.fullJudge.state = state
	key := [2]uint32{uint32(node), h.local(node).core}
	follows, known := h.onLead[key]
	if !known {
		follows = slices.Contains(h.routes[node], h.packer.pack(h.node(node), batman.RoutePart(batman.NodeID(h.destination))))
		h.onLead[key] = follows
	}
	return follows
}
