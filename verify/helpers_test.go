package verify

import (
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// The tests make thousands of tiny searches, and would spend a third of their
// time on collecting garbage.
func TestMain(m *testing.M) {
	debug.SetGCPercent(400)
	m.Run()
}

// model returns the paper's model on a generated topology, after some changes.
func model(tb testing.TB, spec, variant string, changes ...func(*Settings)) Model {
	tb.Helper()
	g, err := topology.Generate(spec, 1)
	if err != nil {
		tb.Fatal(err)
	}
	v, err := batman.Lookup(variant)
	if err != nil {
		tb.Fatal(err)
	}
	m := Model{g, v, Paper()}
	for _, change := range changes {
		change(&m.Settings)
	}
	return m
}

func indexed(tb testing.TB, m Model) *untimed.Model {
	tb.Helper()
	model, err := m.indexed()
	if err != nil {
		tb.Fatal(err)
	}
	return model
}

func free(s *Settings) { s.Schedule = Free }

func targetOGMs(count int) func(*Settings) { return func(s *Settings) { s.TargetOGMs = count } }

func withFaults(losses, failures int) func(*Settings) {
	return func(s *Settings) { s.Losses, s.LinkFailures = losses, failures }
}

func check(tb testing.TB, m Model, o Options) *Result {
	tb.Helper()
	r, err := Check(tb.Context(), m, o)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

// named returns the properties that have a verdict, with spaces between them.
func named(r *Result, verdict Verdict) (names string) {
	for _, f := range r.Properties {
		if f.Verdict == verdict {
			names += " " + f.Name
		}
	}
	return names[min(1, len(names)):]
}

func separableVariants() []batman.Variant {
	return slices.DeleteFunc(batman.Variants(), func(v batman.Variant) bool { return !v.Traits().Separable })
}

func loopsOnly() Options { return Options{Properties: []Property{LoopFree()}} }

// graphOf returns the network of some two-way links, each a pair of digits.
func graphOf(tb testing.TB, pairs string) *topology.Graph {
	tb.Helper()
	var nodes []topology.Node
	var links []topology.Link
	for pair := range strings.FieldsSeq(pairs) {
		a, b := int(pair[0]-'0'), int(pair[1]-'0')
		links = append(links, topology.Link{From: a, To: b, Quality: 1}, topology.Link{From: b, To: a, Quality: 1})
		for len(nodes) <= max(a, b) {
			nodes = append(nodes, topology.Node{Name: strconv.Itoa(len(nodes))})
		}
	}
	g, err := topology.New(nodes, links)
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// quickOnes leaves only the first few cases under -short, as the others take long.
func quickOnes[Case any](count int, cases []Case) []Case {
	if testing.Short() {
		return cases[:count]
	}
	return cases
}
