package page

import (
	"context"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/scenario"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/sim"
)

const hostileName = "</script><b>"

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// expect allows for numbers that were rounded to a thousandth of a pixel.
func expect[T any](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if difference := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.EquateApprox(0, 1e-3)); difference != "" {
		tb.Errorf("%s (-want +got):\n%s", what, difference)
	}
}

func load(t *testing.T, path string) scenario.Scenario {
	t.Helper()
	s, err := scenario.Load(path)
	must(t, err)
	return s
}

// simulated is an experiment that has been run and recorded.
type simulated struct {
	sim.Experiment
	result   *report.Simulation
	recorder *Recorder
}

func prepare(t *testing.T, s scenario.Scenario, variants string, values settings.Values) (sim.Experiment, report.Setup) {
	t.Helper()
	s.Variants = variants
	e, setup, err := s.Override(values).Experiment(scenario.Generated, 0)
	must(t, err)
	setup.Header = report.NewHeader("simulation", "simulate", hostileName)
	return e, setup
}

func record(ctx context.Context, e sim.Experiment, setup report.Setup, run int) simulated {
	recorder := NewRecorder(e, run, nil)
	e.Watch = recorder.Watch
	// The experiment is valid, so an error only repeats that the report is partial.
	outcome, _ := sim.Run(ctx, e)
	return simulated{e, report.NewSimulation(setup, outcome), recorder}
}

func simulate(t *testing.T, s scenario.Scenario, variants string, values settings.Values) simulated {
	t.Helper()
	e, setup := prepare(t, s, variants, values)
	return record(t.Context(), e, setup, 0)
}

func (s simulated) page() *Page { return Simulation(s.result, s.recorder) }
