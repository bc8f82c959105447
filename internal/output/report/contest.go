package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// Contest is the result of the suite at equal wire bytes.
type Contest struct {
	Header
	// Partial says that an interrupt kept matches from finishing. They are left out.
	Partial bool    `json:"partial"`
	Matches []Match `json:"matches"`
}

// Match compares two variants in a scenario. The rival keeps the scenario's interval, and the
// challenger gets one at which it sends no more wire bytes than the rival.
type Match struct {
	Scenario   string  `json:"scenario"`
	Rival      Entrant `json:"rival"`
	Challenger Entrant `json:"challenger"`
}

// Entrant is a variant's result at an interval, without its series.
type Entrant struct {
	Interval float64 `json:"interval"`
	sim.Result
}

// PartialNotice says how far an interrupted contest got. It is empty for a whole one.
func (c *Contest) PartialNotice() string {
	return textIf(c.Partial, "PARTIAL: interrupted after "+words.Count(len(c.Matches), "comparison")+".")
}

func (c *Contest) csvRows() [][]string {
	number := func(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
	metrics := []string{"wire_bytes_per_node_second", "delivery_mean", "loop_time"}
	rows := [][]string{slices.Concat([]string{"scenario", "rival", "variant", "interval"}, metrics, []string{"recovery", "never_recovered", "partial"})}
	for _, m := range c.Matches {
		for _, e := range []Entrant{m.Rival, m.Challenger} {
			row := []string{m.Scenario, m.Rival.Variant, e.Variant, number(e.Interval)}
			for _, key := range metrics {
				row = append(row, number(e.Metrics[key].Mean))
			}
			recovery, mean := lastRecovery(e.Result), ""
			if recovery.When != nil {
				mean = number(recovery.When.Mean)
			}
			rows = append(rows, append(row, mean, strconv.Itoa(recovery.Never), strconv.FormatBool(c.Partial)))
		}
	}
	return rows
}

func (c *Contest) text() string {
	table := layout.NewTable("lrrrrr", "", "interval", "wire B/s", "delivery_mean", "recovery", "ratio")
	for i, m := range c.Matches {
		if i == 0 || m.Scenario != c.Matches[i-1].Scenario {
			table.Add(m.Scenario)
		}
		table.Add(m.Rival.cells("  ")...)
		table.Add(append(m.Challenger.cells("    "), recoveryRatio(m.Challenger.Result, m.Rival.Result))...)
	}
	return joinSections(paragraphs(c.PartialNotice(), "Below each rival is the first variant, at an interval with which it "+
		"sends no more wire bytes. Means over runs, ± the longer side of the 95% interval. Recovery is from the scenario's "+
		"last event, with the number of runs that did not recover in brackets. The ratio is that of the two recoveries."), []string{table.String()})
}

func (e Entrant) cells(indent string) []string {
	return []string{
		indent + e.Variant, words.Number(e.Interval), fmt.Sprintf("%.0f", e.Metrics["wire_bytes_per_node_second"].Mean),
		plusMinus(e.Metrics["delivery_mean"]), recoveryCell(e.Result),
	}
}
