package report

import (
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

func (s *Simulation) summaryTable() *layout.Table {
	t, rows := layout.NewTable("l", textIf(s.HasIntervals(), "mean [95% interval]")), s.summaryRows()
	for _, row := range rows {
		t.Add(row.label)
	}
	for _, r := range s.Results {
		t.AddColumns("rl", []layout.Cell{variantCell(r.Variant), layout.Detail("")}, func(i int) []layout.Cell {
			return rows[i].cells(r.Metrics[rows[i].key])
		})
	}
	return t
}

// cells gives the mean, and its interval unless all runs agree.
func (row summaryRow) cells(summary sim.Summary) []layout.Cell {
	write, scale := words.Number, 1.0
	if row.share {
		write, scale = hundredths, 100
	}
	interval := ""
	if bounds := summary.CI95; bounds != nil && bounds[0] != bounds[1] {
		low, high := write(bounds[0]), write(bounds[1])
		if interval = "[" + low + ", " + high + "]"; low == high {
			interval = intervalText(&[2]float64{scale * bounds[0], scale * bounds[1]})
		}
	}
	return layout.Cells(write(summary.Mean), interval)
}
