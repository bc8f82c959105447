package sim

import (
	"context"
	"errors"
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim/internal/medium"
)

func TestAnInterruptKeepsTheFinishedRuns(t *testing.T) {
	e := experiment(t, "paper", Paper(), "literal", "alternative")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	e.Jobs, e.Progress = 1, func(done float64) {
		if done > 0.102 {
			interrupt()
		}
	}
	partial, err := Run(ctx, e)
	if !errors.Is(err, context.Canceled) || !partial.Partial {
		t.Fatalf("error %v, report %+v", err, partial)
	}
	e.Settings.Runs, e.Progress = 10, nil
	if diff := cmp.Diff(run(t, e).Results, partial.Results); diff != "" {
		t.Errorf("the partial results are not those of the first ten runs:\n%s", diff)
	}
}

func TestAVariantsFiguresDoNotDependOnTheOthers(t *testing.T) {
	alone := run(t, experiment(t, "wheel:6", Paper(), "alternative")).Results[0]
	second := run(t, experiment(t, "wheel:6", Paper(), "literal", "alternative")).Results[1]
	if diff := cmp.Diff(alone.Series, second.Series); diff != "" {
		t.Error(diff)
	}
}

func TestALongerRunAllocatesNoMore(t *testing.T) {
	for _, s := range []Settings{Paper(), Mesh()} {
		allocations := func(rounds float64) float64 {
			e := experiment(t, "paper", s, "literal")
			e.Settings.Runs, e.Settings.Until = 1, rounds*s.Interval()
			e.Settings.Sample = e.Settings.Until / 50
			return testing.AllocsPerRun(1, func() { run(t, e) })
		}
		// Slices that grow to their working size account for a few.
		if short, long := allocations(100), allocations(float64(shortOr(300, 1000))); long > short+50 {
			t.Errorf("%s: %v allocations for 100 rounds, and %v for more", s.Preset, short, long)
		}
	}
}

// Two nodes with fixed times send at 20 and 40. Each OGM waits 1 in the other's
// queue, and the echo that the first sends waits no time behind the second's.
func TestQueueMetricsByHand(t *testing.T) {
	s := Paper()
	s.FirstMin, s.IntervalMin, s.DelayMin, s.Until, s.Runs = 20, 20, 1, 50, 1
	r := run(t, experiment(t, "line:2", s, "literal")).Results[0]
	expectMean(t, r, "ogms_sent", 8, 0)
	expectMean(t, r, "buffer_mean", 2.0/50, 1e-9)
	expectMean(t, r, "buffer_max", 2, 0)
	expectMean(t, r, "bytes_per_node_second", 8*12.0/2/50, 1e-9)

	s.Buffer = 1
	expectMean(t, run(t, experiment(t, "line:2", s, "literal")).Results[0], "buffer_overflows", 2, 0)
}

func TestRoundsByWhichAllIsFound(t *testing.T) {
	s := Paper()
	s.Until = 90 // four rounds
	for spec, wantNever := range map[string]int{"line:3": 0, "line:8": s.Runs} {
		r := run(t, experiment(t, spec, s, "literal")).Results[0]
		if r.LinksRound.When.Max != 1 || r.RoutesRound.Never != wantNever {
			t.Errorf("%s: links by %+v, routes never in %d runs", spec, r.LinksRound.When, r.RoutesRound.Never)
		}
	}
}

// Tracing plays OGMs one by one in order of time. Without it, queues are handled
// in batches and large networks one flood at a time.
func TestTracingChangesNoResult(t *testing.T) {
	mesh := Mesh()
	mesh.Until, mesh.Loss, mesh.LinkTimeout, mesh.Forget = float64(shortOr(14, 25)), 0.3, 2, 5
	dynamics := Dynamics{
		Churn:  &Churn{MeanUp: 300, MeanDown: 3},
		Events: []Event{{At: 9, Kind: NodeStop, Node: "3"}, {At: 12.5, Kind: NodeRestart, Node: "3"}},
	}
	for _, v := range batman.Variants() {
		for spec, s := range map[string]Settings{"paper": Paper(), "random:80": mesh} {
			e := experiment(t, spec, s, v.Name())
			e.Dynamics = dynamics
			play := func(step func(Step)) (samples []map[string]float64) {
				sample := func(s Snapshot) { samples = append(samples, s.Metrics) }
				expect.NoError(t, Observe(t.Context(), e, v, 0, Observer{Step: step, Sample: sample}))
				return samples
			}
			last := 0.0
			traced := play(func(s Step) {
				if s.Time < last {
					t.Fatalf("a step at %v follows one at %v", s.Time, last)
				}
				last = s.Time
			})
			if diff := cmp.Diff(traced, play(nil)); diff != "" {
				t.Errorf("%s on %s:\n%s", v.Name(), spec, diff)
			}
		}
	}
	if p := planOf(t, experiment(t, "random:80", mesh, "literal")); p.mediumConfig(p.Variants[0]).NodeBytes <= medium.CacheBytes {
		t.Error("the network is too small for floods to be put off")
	}
}

func TestSamplingChangesNoRunEvenWithoutJitter(t *testing.T) {
	e := experiment(t, "paper", Paper(), "literal")
	e.Settings.Runs, e.Settings.FirstMin, e.Settings.IntervalMin = 5, 20, 20
	want := run(t, e).Results[0]
	e.Settings.Sample = 7
	got := run(t, e).Results[0]
	for _, key := range []string{"ogms_sent", "route_errors", "next_hop_changes"} {
		expectMean(t, got, key, want.Metrics[key].Mean, 0)
	}
}

func TestAnInterruptKeepsARunThatFinishedBeforeAnEarlierOne(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	e := experiment(t, "line:2", Paper(), "literal")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	// One core waits in the first run, so the other has played three when it begins the fifth.
	e.Watch = func(_ batman.Variant, run int) Observer {
		switch run {
		case 0:
			<-ctx.Done()
		case 4:
			interrupt()
		}
		return Observer{}
	}
	partial, err := Run(ctx, e)
	expect.Equal(t, "it is interrupted", errors.Is(err, context.Canceled) && partial.Partial, true)
	expect.Equal(t, "the finished runs", partial.Results[0].Runs, 3)
}

func TestARefusalWritesItsBoundsAsAUserWould(t *testing.T) {
	s := Mesh()
	s.Until = 2e7
	expect.Error(t, s.Validate(), "until 20000000 is out of bounds: use 0.001 to 10000000")
}
