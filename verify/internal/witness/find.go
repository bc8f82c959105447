// Package witness makes random runs of the full model, mostly to find one for a
// violation that the reduction has found. The reduction's counterexample only guides the
// choice of moves, so a wrong one costs time and never gives a wrong verdict.
package witness

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/full"
	"github.com/batlab/batlab/verify/internal/reduced"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// These bound the work and not the time, so that the result is repeatable.
const (
	maxRuns  = 4000
	maxMoves = 200_000
)

// finder makes random runs of the full model that keep to a counterexample.
type finder struct {
	*full.Expander
	guide  *reduced.Counterexample
	goal   int
	guard  *search.Guard
	random *rand.Rand
	view   full.View
	// inGuide remembers, by node and protocol state, whether the guide has the route.
	inGuide map[[2]uint32]bool
	// faultRate is the chance of a fault that the guide does not have, at each reception.
	faultRate float64

	state []uint32
	moves []untimed.Move
	// These are the guide's faults that this run has not used yet.
	dropsLeft      []reduced.Drop
	linkLossesLeft []int
	restartsLeft   []reduced.Restart
	// sent counts the OGMs of the guide's destination.
	sent int
}

// Find looks for a short run that violates the model's property of index goal.
func Find(m *full.Model, goal int, guide *reduced.Counterexample, guard *search.Guard) (moves []untimed.Move, found bool) {
	f := newFinder(m, goal, guard, rand.New(rand.NewPCG(1, 1)))
	f.guide = guide
	for runs, made := 0, 0; runs < maxRuns && made < maxMoves && !guard.Tripped(); runs++ {
		if f.run() {
			return f.shorten(f.moves), true
		}
		made += len(f.moves)
	}
	return nil, false
}

func newFinder(m *full.Model, goal int, guard *search.Guard, random *rand.Rand) *finder {
	return &finder{Expander: m.NewExpander(), goal: goal, guard: guard, random: random, view: m.NewView(), inGuide: map[[2]uint32]bool{}}
}

func (f *finder) violates(state []uint32) bool { return f.Judge(state, 1<<f.goal) != 0 }

// run makes one run. Each node keeps its priorities throughout, because a
// violation often needs one node to lag far behind, which equal chances seldom give.
func (f *finder) run() (violates bool) {
	f.state, f.moves, f.sent, f.restartsLeft = f.Start(), nil, 0, f.guide.Restarts
	f.dropsLeft, f.linkLossesLeft = slices.Clone(f.guide.Drops), slices.Clone(f.guide.LinkLosses)
	priorities, spread := make([]float64, (1+f.Timers)*f.Size), 6*f.random.Float64()
	for i := range priorities {
		priorities[i] = spread * f.random.Float64()
	}
	lossRate := 1 / float64(1+f.random.IntN(2*(f.TargetOGMs+f.OGMs)))
	restartRate := 0.0
	if f.restartsLeft != nil {
		restartRate = 1 / float64(1+f.random.IntN(4*len(f.Pairs)+f.Size))
	}
	for !f.violates(f.state) {
		if f.guard.Poll() || f.Unbounded && f.sent > f.guide.Sent+1 {
			return false
		}
		if !f.restart(restartRate) && !f.advance(priorities, lossRate) && !f.restart(1) {
			return f.failLate()
		}
	}
	return true
}

// restart makes the guide's next restart with some chance, once the destination
// has sent as many OGMs as in the guide.
func (f *finder) restart(chance float64) (made bool) {
	if len(f.restartsLeft) == 0 || f.sent < f.restartsLeft[0].Sent || f.random.Float64() >= chance {
		return false
	}
	move := untimed.Move{Action: untimed.Restart, Node: f.restartsLeft[0].Node}
	f.moves, f.restartsLeft = append(f.moves, move), f.restartsLeft[1:]
	return f.Apply(f.state, move)
}

// failLate makes the link failures with which the guide ends, in a final state.
func (f *finder) failLate() (violates bool) {
	for _, pair := range f.guide.LateFailures {
		fail := untimed.Move{Action: untimed.FailLink, Pair: pair}
		if f.Apply(f.state, fail) {
			f.moves = append(f.moves, fail)
		}
	}
	return f.violates(f.state)
}

// advance makes the broadcast of highest priority that keeps to the guide, or
// else the highest of all. It reports false in a final state.
func (f *finder) advance(priorities []float64, lossRate float64) bool {
	type option struct {
		untimed.Move
		priority float64
	}
	var options []option
	progress := f.Progress(f.state)
	for node := range f.Size {
		for i := range f.Timers + 1 {
			move := untimed.Move{Action: untimed.Relay, Node: node}
			if i < f.Timers {
				move.Action, move.Timer = untimed.Fire, i
			}
			if f.Enabled(f.state, progress, move) {
				options = append(options, option{move, priorities[(1+f.Timers)*node+i] + f.random.ExpFloat64()})
			}
		}
	}
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(b.priority, a.priority) })
	for _, o := range options {
		if f.attempt(f.addChanceFaults(o.Move), lossRate, true) {
			return true
		}
	}
	return len(options) > 0 && f.attempt(options[0].Move, 0, false)
}

// attempt makes a broadcast with the faults that the guide gives it. If it is
// strict and a node would leave the guide's routes, it changes nothing.
func (f *finder) attempt(move untimed.Move, lossRate float64, strict bool) bool {
	sent := f.Broadcast(f.state, move)
	next, drops, linkLosses := slices.Clone(f.state), slices.Clone(f.dropsLeft), slices.Clone(f.linkLossesLeft)
	var failures []untimed.Move
	drops = slices.DeleteFunc(drops, func(d reduced.Drop) bool {
		fail := untimed.Move{Action: untimed.FailLink, Pair: d.Pair}
		switch {
		case sent == nil || d.OGM != *sent || d.Pair < 0 && slices.Contains(move.Lost, d.Node):
			return false
		case d.Pair < 0:
			move.Lost = append(move.Lost, d.Node)
		case f.Apply(next, fail):
			failures = append(failures, fail)
		}
		return true
	})
	for _, l := range f.Audience[move.Node] {
		concernsLink := sent != nil && (sent.Originator == sent.Sender || int(sent.Originator) == l.Node && sent.Flags&batman.Direct != 0)
		if i := slices.Index(linkLosses, l.Pair); i >= 0 && concernsLink && !slices.Contains(move.Lost, l.Node) && f.random.Float64() < lossRate {
			move.Lost, linkLosses = append(move.Lost, l.Node), slices.Delete(linkLosses, i, i+1)
		}
	}
	if !f.Apply(next, move) {
		move.Lost = nil
		f.Apply(next, move)
	}
	if strict && !f.keepsToGuide(next) {
		return false
	}
	if move.Action == untimed.Fire && move.Timer == untimed.OGMTimer && move.Node == f.guide.Destination {
		f.sent++
	}
	f.state, f.moves, f.dropsLeft, f.linkLossesLeft = next, append(append(f.moves, failures...), move), drops, linkLosses
	return true
}

// keepsToGuide reports whether no node goes from one of the guide's routes to
// a route that the guide does not have.
func (f *finder) keepsToGuide(next []uint32) bool {
	for node, routes := range f.guide.Routes {
		if routes != nil && next[node] != f.state[node] && f.hasGuideRoute(f.state, node) && !f.hasGuideRoute(next, node) {
			return false
		}
	}
	return true
}

func (f *finder) hasGuideRoute(state []uint32, node int) bool {
	f.view.State = state
	key := [2]uint32{uint32(node), f.view.ProtocolState(node)}
	has, known := f.inGuide[key]
	if !known {
		has = slices.Contains(f.guide.Routes[node], f.view.Route(node, f.guide.Destination))
		f.inGuide[key] = has
	}
	return has
}
