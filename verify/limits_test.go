package verify

import (
	"context"
	"math"
	"runtime"
	"sync/atomic"
	"testing"
)

func TestALimitFindsSomeDestinationsFinished(t *testing.T) {
	if testing.Short() {
		t.Skip("it searches ten million states")
	}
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

// A search looks at its guard wherever it can stop.
func TestStoppingAtAnyPointGivesUnknownOrTheRightVerdict(t *testing.T) {
	unbounded := func(s *Settings) { s.Unbounded, s.Window, s.SeqRange = true, 1, 4 }
	for name, m := range map[string]Model{
		"loop":      model(t, "ring:3", "alternative-verbatim"),
		"failure":   floodingModel(t, "ring:3", trustsLinks, withFaults(0, 1), func(s *Settings) { s.OGMs = 0 }),
		"restart":   model(t, "line:2", "loopfree", func(s *Settings) { s.Restarts, s.OGMs = 1, 2 }),
		"unbounded": model(t, "line:3", "alternative", unbounded),
		"overlap":   model(t, "line:2", "literal", targetOGMs(3), func(s *Settings) { s.Overlap, s.WarmRounds = 1, 1 }),
	} {
		for method, o := range map[string]Options{"full": {Unreduced: true}, "reduced": {}, "symbolic": {largeStates: 1}} {
			m := m
			if o.Unreduced && m.Settings.Unbounded {
				// The work grows with the square of the states, and a third node makes thousands.
				m.Topology = graphOf(t, "01")
			}
			t.Run(name+" "+method, func(t *testing.T) {
				t.Parallel()
				o.Properties, o.Jobs, o.looksLeft = allProperties(m), 1, new(atomic.Int64)
				o.looksLeft.Store(math.MaxInt64)
				want := check(t, m, o)
				looks := math.MaxInt64 - o.looksLeft.Load()
				step := int64(1)
				if testing.Short() {
					step += looks / 12
				}
				for point := int64(0); point < looks && !t.Failed(); point += step {
					o.looksLeft.Store(point)
					for i, f := range check(t, m, o).Properties {
						if f.Verdict != Unknown && f.Verdict != want.Properties[i].Verdict {
							t.Errorf("stopped at look %d of %d, %s is %s", point, looks, f.Name, f.Verdict)
						}
					}
				}
			})
		}
	}
}

func TestOnlyAShortTraceIsReplayedAfterALimit(t *testing.T) {
	for sent, want := range map[int]Verdict{3: Violated, 150: Unknown} {
		ctx, cancel := context.WithCancel(t.Context())
		last := Always("last", func(s State) bool {
			if s.Sent(0) == sent {
				cancel()
			}
			return s.Sent(0) < sent
		})
		r, err := Check(ctx, model(t, "line:2", "literal", targetOGMs(sent), func(s *Settings) { s.OGMs = 0 }), Options{Properties: []Property{last}})
		if cancel(); err != nil || r.Properties[0].Verdict != want {
			t.Errorf("after %d OGMs, got %+v and %v, want %s", sent, r, err, want)
		}
	}
}

func TestASlowPredicateLearnsOfALimit(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	slow := Always("slow", func(s State) bool {
		for cancel(); !s.Stopped(); {
			runtime.Gosched()
		}
		return true
	})
	if r, err := Check(ctx, model(t, "line:2", "literal"), Options{Properties: []Property{slow}}); err != nil || r.Stopped != Interrupt {
		t.Errorf("got %+v and %v", r, err)
	}
}
