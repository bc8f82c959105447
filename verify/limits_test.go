package verify

import (
	"context"
	"testing"
)

func TestALimitFindsSomeDestinationsFinished(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := loopsOnly()
	// Only the symbolic search of the target gets this far.
	o.Progress = func(states, _ int64) {
		if states > 10_000_000 {
			cancel()
		}
	}
	r, err := Check(ctx, model(t, "paper", "literal", targetOGMs(12)), o)
	if err != nil {
		t.Fatal(err)
	}
	if last := r.Searches[len(r.Searches)-1]; r.Stopped != Interrupt || len(r.Finished) != 16 || last.Complete || last.OGMs < 3 {
		t.Errorf("stopped for %q with %q finished, after the searches %+v", r.Stopped, r.Finished, r.Searches)
	}
}

func TestANetworkThatCannotFitIsNotStartedOn(t *testing.T) {
	r := check(t, model(t, "ring:4000", "literal"), Options{MaxMemory: 1 << 30})
	if r.Stopped != Memory || r.States != 0 || named(r, Unknown) != "loop-free links-discovered routes-discovered" {
		t.Errorf("got %+v", r)
	}
}
