package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// summaryRow is a metric in words and with its unit.
type summaryRow struct {
	key, label string
	// share is set for a metric that is shown in percent.
	share bool
	shown bool
}

// summaryRows returns the few metrics that matter for this network.
func (s *Simulation) summaryRows() []summaryRow {
	byHops, second := s.headline == "route_errors", "second"
	if s.Settings.Buffer > 0 {
		second = "time unit"
	}
	rows := slices.DeleteFunc([]summaryRow{
		{"route_errors", "next hops off a shortest path at the end", false, byHops},
		{"runs_with_errors", "runs with such a route error, %", true, byHops && s.Settings.Runs > 1},
		{"missing_routes", "pairs of nodes with no route at the end", false, s.occurs("missing_routes")},
		{"delivery_mean", "packets that arrive, from time " + words.Exact(s.Settings.Warmup) + " on, %", true, true},
		{"delivery", "packets that arrive at the end, %", true, true},
		{"best_delivery", "the same with ideal routes, %", true, !byHops},
		{"throughput_mean", "throughput of a route, Mbit/s", false, s.occurs("throughput_mean")},
		{"loop_time", "time with a routing loop, " + second + "s", false, true},
		{"next_hop_changes", "changes of next hop in a run", false, true},
		{"buffer_max", "longest queue, OGMs", false, s.Settings.Buffer > 0},
		{"wire_bytes_per_node_second", "traffic of a node, bytes per " + second, false, true},
	}, func(row summaryRow) bool { return !row.shown })
	for _, metric := range s.Metrics() {
		if strings.HasPrefix(metric.Key, sim.MeasurePrefix) {
			rows = append(rows, summaryRow{key: metric.Key, label: metric.Label + " at the end"})
		}
	}
	return rows
}

func (s *Simulation) summaryTable(first, end int) *layout.Table {
	results := s.Results[first:end]
	heads := []string{""}
	for _, r := range results {
		if heads = append(heads, r.Variant, ""); r.Runs > 1 {
			heads[0] = "mean [95% interval]"
		}
	}
	table := layout.NewTable("l" + strings.Repeat("rl", len(results)))
	table.Add(heads...)
	for _, row := range s.summaryRows() {
		cells := []string{row.label}
		for _, r := range results {
			summary, write, scale := r.Metrics[row.key], words.Number, 1.0
			if row.share {
				write, scale = hundredths, 100
			}
			interval := ""
			if bounds := summary.CI95; bounds != nil && bounds[0] != bounds[1] {
				low, high := write(bounds[0]), write(bounds[1])
				if interval = "[" + low + ", " + high + "]"; low == high {
					interval = Interval(&[2]float64{scale * bounds[0], scale * bounds[1]})
				}
			}
			cells = append(cells, write(summary.Mean), interval)
		}
		table.Add(cells...)
	}
	return table
}

// hundredths writes a share in percent, and never rounds it up to all.
func hundredths(share float64) string {
	if share > 0.99 && share < 1 {
		return fmt.Sprintf("%.*f", len(words.Number(share))-len("0.99"), 100*share)
	}
	return words.Number(math.Round(share*1e11) / 1e9)
}

// conclusions compare each variant with the first, or sum up a single one.
func (s *Simulation) conclusions() (paragraphs []string) {
	for _, r := range s.Results {
		if r.Comparison != nil {
			paragraphs = append(paragraphs, layout.Paragraph(r.Comparison.Brief))
		}
	}
	if len(s.Results) != 1 || s.Topology.CannotRoute() {
		return paragraphs
	}
	r := s.Results[0]
	return []string{layout.Paragraph(fmt.Sprintf("At the end, the routes of %s deliver %s%% of packets, and ideal routes would deliver %s%%.",
		r.Variant, hundredths(r.Metrics["delivery"].Mean), hundredths(r.Metrics["best_delivery"].Mean)))}
}
