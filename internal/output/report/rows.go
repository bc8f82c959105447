package report

import (
	"maps"
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// Row is one figure of one variant, in a tidy table.
type Row struct {
	Variant string `json:"variant"`
	// Metric is a metric's key, or links_round, routes_round or a figure of a property or an event.
	// A key of traffic may end in a link type.
	Metric string `json:"metric"`
	// Event is set for broken_pairs, recovery_time, nodes_without_gateway,
	// nodes_cut_off and gateway_recovery_time.
	Event string `json:"event,omitempty"`
	// Time is that of the event, or the end of the run.
	Time float64 `json:"time"`
	Runs int     `json:"runs"`
	// Summary is nil for a milestone that no run reached.
	*sim.Summary
	// Never is set for a milestone.
	Never      *int            `json:"never,omitempty"`
	Difference *sim.Difference `json:"difference,omitempty"`
	// Example is set for the first violation of a property, if there is one.
	Example *sim.Violation `json:"example,omitempty"`
}

// Rows returns every figure of a result whose runs ended at until.
func Rows(r sim.Result, until float64) []Row {
	var rows []Row
	add := func(metric, event string, at float64, summary *sim.Summary, never *int) {
		rows = append(rows, Row{Variant: r.Variant, Metric: metric, Event: event, Time: at, Runs: r.Runs, Summary: summary, Never: never})
	}
	var compared sim.Comparison
	if r.Comparison != nil {
		compared = *r.Comparison
	}
	addCompared := func(metric string, summary sim.Summary, differences map[string]sim.Difference, key string) {
		if add(metric, "", until, &summary, nil); differences != nil {
			rows[len(rows)-1].Difference = new(differences[key])
		}
	}
	for _, metric := range sim.MetricsOf(r) {
		addCompared(metric.Key, r.Metrics[metric.Key], compared.Differences, metric.Key)
	}
	for _, p := range r.Properties {
		addCompared(ViolatedPrefix+p.Name, p.Violated, compared.Properties, p.Name)
		add(FirstViolationPrefix+p.Name, "", until, p.First.When, &p.First.Never)
		rows[len(rows)-1].Example = p.Example
	}
	for _, linkType := range slices.Sorted(maps.Keys(r.Traffic)) {
		if traffic := r.Traffic[linkType]; len(r.Traffic) > 1 {
			add("frames_per_node_second_"+linkType, "", until, &traffic.Frames, nil)
			add("wire_bytes_per_node_second_"+linkType, "", until, &traffic.WireBytes, nil)
		}
	}
	add("links_round", "", until, r.LinksRound.When, &r.LinksRound.Never)
	add("routes_round", "", until, r.RoutesRound.When, &r.RoutesRound.Never)
	for _, recovery := range r.Recoveries {
		e := recovery.Event
		add("broken_pairs", e.String(), e.At, &recovery.BrokenPairs, nil)
		add("recovery_time", e.String(), e.At, recovery.Time.When, &recovery.Time.Never)
		if g := recovery.Gateways; g != nil {
			add("nodes_without_gateway", e.String(), e.At, &g.Nodes, nil)
			add("nodes_cut_off", e.String(), e.At, &g.CutOff, nil)
			add("gateway_recovery_time", e.String(), e.At, g.Time.When, &g.Time.Never)
		}
	}
	return rows
}

var rowColumns = []string{
	"variant", "metric", "event", "time", "runs", "mean", "ci95_low", "ci95_high", "max", "never",
	"difference", "difference_ci95_low", "difference_ci95_high", "verdict",
}

func (r Row) cells() []string {
	difference := make([]string, 4)
	if d := r.Difference; d != nil {
		difference = slices.Concat([]string{words.Exact(d.Mean)}, intervalCSV(d.CI95), []string{string(d.Verdict)})
	}
	head := []string{layout.CSVText(r.Variant), r.Metric, layout.CSVText(r.Event), words.Exact(r.Time), strconv.Itoa(r.Runs)}
	return slices.Concat(head, summaryCSV(r.Summary), []string{wholeIfSet(r.Never)}, difference)
}

func summaryCSV(s *sim.Summary) []string {
	if s == nil {
		return make([]string, 4)
	}
	return slices.Concat([]string{words.Exact(s.Mean)}, intervalCSV(s.CI95), []string{words.Exact(s.Max)})
}

func intervalCSV(bounds *[2]float64) []string {
	if bounds == nil {
		return make([]string, 2)
	}
	return []string{words.Exact(bounds[0]), words.Exact(bounds[1])}
}
