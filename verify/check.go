package verify

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"

	"github.com/batlab/batlab/verify/internal/search"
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
// is no error: the result says so, and what is not yet decided is unknown.
func Check(ctx context.Context, m Model, o Options) (*Result, error) {
	n, err := newNetwork(m)
	if err != nil {
		return nil, err
	}
	if len(o.Properties) == 0 {
		o.Properties = PaperProperties()
	}
	if len(o.Properties) > maxProperties {
		return nil, fmt.Errorf("%d properties are too many: check at most %d at once", len(o.Properties), maxProperties)
	}
	c := &checker{network: n, Options: o, guard: search.NewGuard(ctx, o.MaxMemory, o.Progress)}
	c.result = Result{Variant: m.Variant.Name(), Searches: []Search{}}
	for _, p := range o.Properties {
		if err := p.validate(); err != nil {
			return nil, err
		}
		c.result.Properties = append(c.result.Properties, Finding{Name: p.name, Verdict: Unknown})
	}
	if c.run(); c.err != nil {
		return nil, c.err
	}
	if c.undecided() != 0 {
		c.result.Stopped = limitOf(c.guard.Err())
	}
	return &c.result, nil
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

// checker is one call of Check. Each property is a goal of its searches.
type checker struct {
	*network
	Options
	guard  *search.Guard
	result Result
	err    error
}

func (c *checker) run() {
	// A replay and a search each hold the nodes once, and pack them once more.
	const copies = 4
	if c.MaxMemory > 0 && copies*c.variant.StateBytes(c.size, 2*len(c.pairs)) > c.MaxMemory {
		c.guard.Exhaust()
	}
	if !c.Unreduced && !c.guard.Poll() {
		c.reduce()
	}
	if c.undecided() != 0 && c.err == nil && !c.guard.Poll() {
		c.searchFull()
	}
}

func (c *checker) undecided() (goals search.Goals) {
	for i, f := range c.result.Properties {
		if f.Verdict == Unknown {
			goals |= 1 << i
		}
	}
	return goals
}

func (c *checker) searchFull() {
	model := newFullModel(c.network, c.Properties)
	var expanders []*fullExpander
	var mu sync.Mutex
	complete := c.search("", search.Search{
		Start: model.start(), Goals: c.undecided(),
		NewExpander: func() search.Expander {
			mu.Lock()
			defer mu.Unlock()
			expanders = append(expanders, model.newExpander())
			return expanders[len(expanders)-1]
		},
		Found: func(goal int, path [][]uint32) bool {
			c.refute(goal, model.moves(path), true)
			return c.undecided() == 0 || c.err != nil
		},
	})
	outcomes := map[numbers]struct{}{}
	for _, e := range expanders {
		c.result.Overflow = c.result.Overflow || e.overflows > 0
		maps.Copy(outcomes, e.outcomes)
	}
	if complete {
		c.confirm(c.undecided())
		if !c.result.Reduced {
			c.result.Outcomes = len(outcomes)
		}
	}
}

// search runs a search, records it, and reports whether it was complete.
func (c *checker) search(destination string, s search.Search) bool {
	s.Jobs, s.Guard = c.Jobs, c.guard
	stats := s.Run()
	c.result.States += stats.States
	c.result.Transitions += stats.Transitions
	c.result.Searches = append(c.result.Searches, Search{destination, stats.States, stats.Transitions, stats.Depth, stats.Complete})
	return stats.Complete
}

func (c *checker) confirm(goals search.Goals) {
	for i := range c.result.Properties {
		if goals.Has(i) {
			c.result.Properties[i].Verdict = Holds
		}
	}
}

// refute records a violation, once the protocol code has replayed it.
func (c *checker) refute(goal int, moves []move, shortest bool) {
	// Only a trace far longer than a reader could follow is worth a limit.
	const alwaysReplayed = 200
	halted := func() error {
		if len(moves) > alwaysReplayed && c.guard.Poll() {
			return c.guard.Err()
		}
		return nil
	}
	trace, err := c.replay(c.Properties[goal], moves, halted)
	if err != nil {
		if halted() == nil {
			c.err = fmt.Errorf("a violation did not replay, so its predicate depends on more than the state, or the verifier has a bug: %w", err)
		}
		return
	}
	trace.Shortest = shortest
	c.result.Properties[goal].Verdict, c.result.Properties[goal].Trace = Violated, trace
	c.result.Overflow = c.result.Overflow || trace.Overflows()
}
