package untimed

import (
	"slices"

	"github.com/batlab/batlab/batman"
)

// PlayRound plays one round in good order, with no fault. The further timers
// fire first and the target's OGM last, so that its OGM finds the links as good
// as they get. Each message spreads as far as it goes before the next timer
// fires. after is told of each move, and may end the round with an error.
func (r *Run) PlayRound(after func(Move) error) error {
	m := r.model
	for timer := m.Timers - 1; timer >= OGMTimer; timer-- {
		for i := range m.Size {
			node := (m.Target + 1 + i) % m.Size
			if !m.MayFire(r.progress(), node, r.fired[node][timer]) {
				continue
			}
			if err := r.flood(Move{Action: Fire, Node: node, Timer: timer}, after); err != nil {
				return err
			}
		}
	}
	return nil
}

// flood makes a move, and then all rebroadcasts in the order that they fall due.
func (r *Run) flood(first Move, after func(Move) error) error {
	for due := []Move{first}; len(due) > 0; due = due[1:] {
		move := due[0]
		if _, err := r.Play(move); err != nil {
			return err
		} else if err := after(move); err != nil {
			return err
		}
		for _, l := range append([]Listener{{Node: move.Node}}, r.model.Audience[move.Node]...) {
			if r.Queued(l.Node) > 0 && !slices.ContainsFunc(due[1:], func(m Move) bool { return m.Node == l.Node }) {
				due = append(due, Move{Action: Relay, Node: l.Node})
			}
		}
	}
	return nil
}

// Choices returns the moves that the run allows next, faults aside.
func (r *Run) Choices() (moves []Move) {
	progress := r.progress()
	for node, timers := range r.fired {
		for timer, fired := range timers {
			if r.model.MayFire(progress, node, fired) {
				moves = append(moves, Move{Action: Fire, Node: node, Timer: timer})
			}
		}
		if r.Queued(node) > 0 {
			moves = append(moves, Move{Action: Relay, Node: node})
		}
	}
	return moves
}

// WithBudgets returns the model with other budgets.
func (m *Model) WithBudgets(targetOGMs, ogms int) *Model {
	other := *m
	other.TargetOGMs, other.OGMs, other.Unbounded = targetOGMs, ogms, false
	return &other
}

// afterWarmUp is the second at which the clock stands after a warm-up, so that
// what a node has timed during it is long over.
const afterWarmUp = 3600

// WarmedUp returns the model that starts where some rounds of [Run.PlayRound]
// end, in which every node sends. It gives up when halted returns an error.
func (m *Model) WarmedUp(rounds int, halted func() error) (*Model, error) {
	if rounds == 0 {
		return m, nil
	}
	run, warm := m.WithBudgets(rounds, rounds).NewRun(), *m
	for range rounds {
		if err := run.PlayRound(func(Move) error { return halted() }); err != nil {
			return nil, err
		}
	}
	for _, node := range run.nodes {
		warm.warm = append(warm.warm, node.Pack(nil, batman.Part{}))
	}
	return &warm, nil
}

// Warm reports whether the model starts after a warm-up.
func (m *Model) Warm() bool { return m.warm != nil }
