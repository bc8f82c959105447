package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/layout"
	"github.com/batlab/batlab/internal/words"
	"github.com/batlab/batlab/sim"
)

// ResultColumns head the rows of [ResultRows].
var ResultColumns = []string{
	"variant", "metric", "event", "time", "runs", "mean", "ci95_low", "ci95_high", "max", "never",
	"difference", "difference_ci95_low", "difference_ci95_high", "verdict",
}

// ResultRows returns one row for each figure of a result whose runs ended at until.
func ResultRows(r sim.Result, until float64) [][]string {
	var rows [][]string
	add := func(metric, event string, at float64, summary *sim.Summary, never string, difference []string) {
		head := []string{r.Variant, metric, layout.CSVText(event), words.Exact(at), strconv.Itoa(r.Runs)}
		rows = append(rows, slices.Concat(head, summaryCells(summary), []string{never}, difference))
	}
	noDifference := make([]string, 4)
	for _, metric := range sim.Metrics() {
		difference := noDifference
		if r.Comparison != nil {
			d := r.Comparison.Differences[metric.Key]
			difference = slices.Concat([]string{words.Exact(d.Mean)}, intervalCells(d.CI95), []string{string(d.Verdict)})
		}
		add(metric.Key, "", until, new(r.Metrics[metric.Key]), "", difference)
	}
	add("links_round", "", until, r.LinksRound.When, strconv.Itoa(r.LinksRound.Never), noDifference)
	add("routes_round", "", until, r.RoutesRound.When, strconv.Itoa(r.RoutesRound.Never), noDifference)
	for _, recovery := range r.Recoveries {
		e := recovery.Event
		add("broken_pairs", e.String(), e.At, &recovery.BrokenPairs, "", noDifference)
		add("recovery_time", e.String(), e.At, recovery.Time.When, strconv.Itoa(recovery.Time.Never), noDifference)
	}
	return rows
}

// WriteCSV writes one row for each variant and metric, or with series set, one
// for each time too.
func (s *Simulation) WriteCSV(w io.Writer, series bool) error {
	columns, rowsOf := ResultColumns, func(r sim.Result) [][]string { return ResultRows(r, s.Settings.Until) }
	if series {
		columns, rowsOf = []string{"variant", "metric", "time", "runs", "mean", "ci95_low", "ci95_high", "max"}, seriesRows
	}
	rows := [][]string{append(slices.Clone(columns), "partial")}
	for _, r := range s.Results {
		for _, row := range rowsOf(r) {
			rows = append(rows, append(row, strconv.FormatBool(s.Partial)))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func seriesRows(r sim.Result) [][]string {
	var rows [][]string
	for _, metric := range sim.Metrics() {
		for i, at := range r.Series.Times {
			head := []string{r.Variant, metric.Key, words.Exact(at), strconv.Itoa(r.Runs)}
			rows = append(rows, append(head, summaryCells(&r.Series.Metrics[metric.Key][i])...))
		}
	}
	return rows
}

func summaryCells(s *sim.Summary) []string {
	if s == nil {
		return make([]string, 4)
	}
	return slices.Concat([]string{words.Exact(s.Mean)}, intervalCells(s.CI95), []string{words.Exact(s.Max)})
}

func intervalCells(bounds *[2]float64) []string {
	if bounds == nil {
		return make([]string, 2)
	}
	return []string{words.Exact(bounds[0]), words.Exact(bounds[1])}
}
