package verify

import (
	"context"
	"errors"
	"fmt"

	"github.com/batlab/batlab/verify/internal/decide"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

const maxProperties = 64

// Options say what to check, and with which means.
type Options struct {
	// Properties are those to decide. With none, they are [PaperProperties].
	Properties []Property
	// Unreduced searches the full model only, so that every trace is shortest.
	Unreduced bool
	// Jobs is the most goroutines at once. With 0 there is one for each core.
	Jobs int
	// MaxMemory is the most bytes that the whole process may hold. With 0 there
	// is no limit.
	MaxMemory int64
	// Progress, if set, is told a few times a second how many states have been
	// found and how many bytes are in use. Calls come from any goroutine, one
	// at a time.
	Progress func(states, memory int64)
}

// Check decides properties of a model. If ctx ends or memory runs short, that
// is no error: the result says so, and what is not yet decided is unknown. It
// is an error if the variant does what the model cannot hold, such as two
// broadcasts in one step.
func Check(ctx context.Context, m Model, o Options) (*Result, error) {
	model, err := m.indexed()
	if err != nil {
		return nil, err
	}
	if len(o.Properties) == 0 {
		o.Properties = PaperProperties()
	}
	if len(o.Properties) > maxProperties {
		return nil, fmt.Errorf("%d properties are too many: check at most %d at once", len(o.Properties), maxProperties)
	}
	c := &checker{Task: decide.Task{Model: model, Unreduced: o.Unreduced, Jobs: o.Jobs, Guard: search.NewGuard(ctx, o.MaxMemory, o.Progress)}}
	c.Replay, c.traces = c.replay, make([]*Trace, len(o.Properties))
	for _, p := range o.Properties {
		if err := p.validate(); err != nil {
			return nil, err
		}
		c.Properties = append(c.Properties, p.indexed(model))
	}
	// A replay and a search each hold the nodes once, and pack them once more.
	const copies = 4
	if o.MaxMemory > 0 && copies*m.Variant.StateBytes(model.Size, 2*len(model.Pairs)) > o.MaxMemory {
		c.Guard.Exhaust()
	}
	report, err := c.Run()
	if err != nil {
		return nil, err
	}
	return c.result(report), nil
}

func limitOf(err error) Limit {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return Timeout
	case errors.Is(err, context.Canceled):
		return Interrupt
	}
	return Memory
}

// checker is one call of Check.
type checker struct {
	decide.Task
	// traces holds, by property, the violations that have been replayed.
	traces []*Trace
}

// replay plays a violation through the protocol code, and keeps its trace.
func (c *checker) replay(goal int, moves []untimed.Move, shortest bool) (confirmed bool, err error) {
	// A short trace is replayed even after a limit, so that its violation is not lost.
	const alwaysReplayed = 200
	halted := func() error {
		if len(moves) > alwaysReplayed && c.Guard.Poll() {
			return c.Guard.Err()
		}
		return nil
	}
	trace, err := replay(c.Model, c.Properties[goal], moves, halted)
	if err == nil {
		trace.Shortest, c.traces[goal] = shortest, trace
	} else if halted() == nil {
		return false, fmt.Errorf("a violation did not replay, so its predicate depends on more than the state, or the verifier has a bug: %w", err)
	}
	return trace != nil, nil
}

func (c *checker) result(report decide.Report) *Result {
	r := &Result{
		Variant: c.Variant.Name(), Outcomes: report.Outcomes, Reduced: report.Reduced,
		Overflow: report.Overflow, Notes: report.Notes, Searches: []Search{},
	}
	for _, s := range report.Searches {
		r.States, r.Transitions = r.States+s.States, r.Transitions+s.Transitions
		r.Searches = append(r.Searches, Search{s.Destination, s.States, s.Transitions, s.Depth, s.Complete})
	}
	for goal, p := range c.Properties {
		f := Finding{Name: p.Name, Trace: c.traces[goal]}
		switch {
		case report.Violated.Has(goal):
			f.Verdict, r.Overflow = Violated, r.Overflow || f.Trace.Overflows()
		case report.Holds.Has(goal):
			f.Verdict = Holds
		default:
			f.Verdict, r.Stopped = Unknown, limitOf(c.Guard.Err())
		}
		r.Properties = append(r.Properties, f)
	}
	return r
}
