package sim

import (
	"math"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

func experiment(tb testing.TB, spec string, s Settings, variants ...string) Experiment {
	tb.Helper()
	g, err := topology.Generate(spec, 1)
	expect.NoError(tb, err)
	e := Experiment{Topology: g, Settings: s}
	for _, name := range variants {
		v, err := batman.Lookup(name)
		expect.NoError(tb, err)
		e.Variants = append(e.Variants, v)
	}
	return e
}

func run(tb testing.TB, e Experiment) *Report {
	tb.Helper()
	report, err := Run(tb.Context(), e)
	expect.NoError(tb, err)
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
	expect.NoError(t, err)
	return p
}

func readDOT(tb testing.TB, statements string) *topology.Graph {
	tb.Helper()
	g, _, err := topology.Read(strings.NewReader("graph {"+statements+"}"), topology.ReadOptions{})
	expect.NoError(tb, err)
	return g
}

func expectWithin(t *testing.T, what string, got, least, most float64) {
	t.Helper()
	if !(got >= least && got <= most) {
		t.Errorf("%s is %v, want %v to %v", what, got, least, most)
	}
}

// lastSample returns the end of the first run, and the id of a node.
func lastSample(t *testing.T, e Experiment, node string) (end Snapshot, id int) {
	t.Helper()
	id, err := e.Topology.ID(node)
	expect.NoError(t, err)
	expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{Sample: func(s Snapshot) { end = s }}))
	return end, id
}

// shortOr returns the first of two sizes under -short, and otherwise the second.
func shortOr(short, full int) int {
	if testing.Short() {
		return short
	}
	return full
}
