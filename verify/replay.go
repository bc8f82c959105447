package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// Replay plays moves through the protocol code. It returns the trace that they
// make, or an error if the model does not allow one of them, or if the last
// state does not violate the property.
func Replay(ctx context.Context, m Model, p Property, moves []Move) (*Trace, error) {
	model, err := m.indexed()
	if err = errors.Join(err, p.validate(m.Settings)); err != nil {
		return nil, err
	}
	if model, err = model.WarmedUp(m.Settings.WarmRounds, ctx.Err); err != nil {
		return nil, err
	}
	parsed := make([]untimed.Move, len(moves))
	for i, named := range moves {
		if parsed[i], err = parseMove(model, named); err != nil {
			return nil, fmt.Errorf("step %d: %w", i+1, err)
		}
	}
	return replay(model, p.indexed(model), parsed, ctx.Err)
}

func parseMove(model *untimed.Model, named Move) (move untimed.Move, err error) {
	if move.Node, err = model.Graph.ID(named.Node); err != nil {
		return move, err
	}
	switch named.Action {
	case Originate:
		move.Action, move.Timer = untimed.Fire, untimed.OGMTimer
	case Tick:
		index := slices.IndexFunc(model.Variant.Definition().Timers, func(t batman.Timer) bool { return t.Name == named.Timer })
		if index < 0 {
			return move, fmt.Errorf("variant %s has no timer %q", model.Variant.Name(), named.Timer)
		}
		move.Action, move.Timer = untimed.Fire, index+1
	case Relay, Send:
		move.Action = untimed.Relay
	case Restart:
		move.Action = untimed.Restart
		return move, nil
	case FailLink:
		move.Action = untimed.FailLink
		peer, err := model.Graph.ID(named.Peer)
		if move.Pair = model.Pair(move.Node, peer); err == nil && move.Pair < 0 {
			err = fmt.Errorf("there is no link between %q and %q", named.Node, named.Peer)
		}
		return move, err
	default:
		return move, fmt.Errorf("unknown action %q: use %s, %s, %s, %s, %s or %s", named.Action, Originate, Tick, Relay, Send, FailLink, Restart)
	}
	move.Lost = make([]int, len(named.Lost))
	for i, name := range named.Lost {
		if move.Lost[i], err = model.Graph.ID(name); err != nil {
			return move, err
		}
	}
	return move, nil
}

// replay is [Replay] with ids for names. It gives up when halted returns an error.
func replay(model *untimed.Model, p untimed.Property, moves []untimed.Move, halted func() error) (*Trace, error) {
	run, describe, trace := model.NewRun(), describer{model}, &Trace{Steps: make([]Step, len(moves))}
	before := describe.hopTable(run)
	for i, move := range moves {
		if err := halted(); err != nil {
			return nil, err
		}
		step, err := run.Play(move)
		if err != nil {
			named := describe.move(move)
			return nil, fmt.Errorf("step %d (%s at %s) is not possible: %w", i+1, named.Action, named.Node, err)
		}
		after := describe.hopTable(run)
		if trace.Steps[i] = describe.step(move, step, run); move.Action != untimed.Restart {
			trace.Steps[i].Changes = describe.changes(before, after, step.Events)
		}
		before = after
	}
	v := run.Violation(&p)
	if v == nil {
		return nil, fmt.Errorf("every step is possible, but the last state does not violate %s", p.Name)
	}
	trace.Violation = describe.violation(p, v)
	return trace, nil
}
