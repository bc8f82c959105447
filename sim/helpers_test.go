package sim

import (
	"math"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func experiment(tb testing.TB, spec string, s Settings, variants ...string) Experiment {
	tb.Helper()
	g, err := topology.Generate(spec, 1)
	must(tb, err)
	e := Experiment{Topology: g, Settings: s}
	for _, name := range variants {
		v, err := batman.Lookup(name)
		must(tb, err)
		e.Variants = append(e.Variants, v)
	}
	return e
}

func run(tb testing.TB, e Experiment) *Report {
	tb.Helper()
	report, err := Run(tb.Context(), e)
	must(tb, err)
	return report
}

func expectMean(t *testing.T, r Result, key string, want, tolerance float64) {
	t.Helper()
	got, ok := r.Metrics[key]
	if !ok || math.Abs(got.Mean-want) > tolerance {
		t.Errorf("%s: %s = %v, want %v within %.3g", r.Variant, key, got.Mean, want, tolerance)
	}
}

func planOf(t *testing.T, e Experiment) *plan {
	p, err := newPlan(e)
	must(t, err)
	return p
}
