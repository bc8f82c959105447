package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// WriteCSV writes one row for each variant and metric, or with series set, one
// for each time too.
func (s *Simulation) WriteCSV(w io.Writer, series bool) error {
	columns, rowsOf := rowColumns, s.finalRows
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

func (s *Simulation) finalRows(r sim.Result) (rows [][]string) {
	for _, row := range Rows(r, s.Settings.Until) {
		rows = append(rows, row.cells())
	}
	return rows
}

func seriesRows(r sim.Result) [][]string {
	var rows [][]string
	for _, metric := range sim.MetricsOf(r) {
		for i, at := range r.Series.Times {
			head := []string{r.Variant, metric.Key, words.Exact(at), strconv.Itoa(r.Runs)}
			rows = append(rows, append(head, summaryCSV(&r.Series.Metrics[metric.Key][i])...))
		}
	}
	return rows
}
