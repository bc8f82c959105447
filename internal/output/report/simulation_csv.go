package report

import (
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// csvRows has one row for each variant and metric, unless routes or series are asked for.
func (s *Simulation) csvRows() [][]string {
	if s.Shown.Routes {
		return s.routeRows()
	} else if s.Shown.Series {
		return s.seriesRows()
	}
	rows := [][]string{append(slices.Clone(rowColumns), "partial")}
	for _, r := range s.Results {
		for _, row := range Rows(r, s.Settings.Until) {
			rows = append(rows, append(row.cells(), strconv.FormatBool(s.Partial)))
		}
	}
	return rows
}

func (s *Simulation) seriesRows() [][]string {
	rows := [][]string{{"variant", "metric", "time", "runs", "mean", "ci95_low", "ci95_high", "max", "partial"}}
	for _, r := range s.Results {
		for _, metric := range sim.MetricsOf(r) {
			for i, at := range r.Series.Times {
				head := []string{r.Variant, metric.Key, words.Exact(at), strconv.Itoa(r.Runs)}
				rows = append(rows, slices.Concat(head, summaryCSV(&r.Series.Metrics[metric.Key][i]), []string{strconv.FormatBool(s.Partial)}))
			}
		}
	}
	return rows
}
