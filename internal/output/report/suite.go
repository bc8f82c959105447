package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// Suite is the result of the suite command.
type Suite struct {
	Header
	// Partial says that an interrupt kept scenarios from finishing. They are left out.
	Partial   bool            `json:"partial"`
	Scenarios []SuiteScenario `json:"scenarios"`
	// Featured names the variant that the text sets against the first, if that is not the last.
	Featured string `json:"-"`
}

// SuiteScenario is the simulation of one scenario, without its series.
type SuiteScenario struct {
	Name string `json:"name"`
	*Simulation
}

// Add appends a finished simulation, and drops its series.
func (s *Suite) Add(name string, simulation *Simulation) {
	for i := range simulation.Results {
		simulation.Results[i].Series = nil
	}
	s.Scenarios = append(s.Scenarios, SuiteScenario{name, simulation})
}

// PartialNotice says how far an interrupted suite got.
func (s *Suite) PartialNotice() string {
	return "PARTIAL: interrupted after " + words.Count(len(s.Scenarios), "scenario") + "."
}

// Write writes the result in a format.
func (s *Suite) Write(w io.Writer, format Format) error {
	return write(w, format, s, s.writeCSV, writerOf(s.text))
}

func (s *Suite) writeCSV(w io.Writer) error {
	rows := [][]string{slices.Concat([]string{"scenario"}, rowColumns, []string{"partial"})}
	for _, scenario := range s.Scenarios {
		for _, r := range scenario.Results {
			for _, row := range scenario.finalRows(r) {
				rows = append(rows, slices.Concat([]string{scenario.Name}, row, []string{strconv.FormatBool(s.Partial)}))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (s *Suite) text() string {
	var sections []string
	if s.Partial {
		sections = append(sections, layout.Paragraph(s.PartialNotice()))
	}
	if len(s.Scenarios) > 0 {
		sections = append(sections, layout.Paragraph("Means over runs, ± the longer side of the 95% interval. Recovery is "+
			"from the scenario's last event, over the runs that recovered; the number that did not is in brackets. "+
			"Wire bytes are per node. Variants that time their own frames use no queue, even in the scenario paper."), s.overview().String())
		sections = append(sections, s.duel()...)
	}
	return strings.Join(sections, "\n")
}

func (s *Suite) overview() *layout.Table {
	table := layout.NewTable("lrrrrrr")
	table.Add("", "delivery_mean", "loop_time", "recovery", "hop changes", "ogms_sent", "wire B/s")
	for _, scenario := range s.Scenarios {
		table.Add(scenario.Name)
		for _, r := range scenario.Results {
			cell := func(key string) string { return plusMinus(r.Metrics[key]) }
			table.Add("  "+r.Variant, cell("delivery_mean"), cell("loop_time"), recoveryCell(r), cell("next_hop_changes"),
				words.Number(r.Metrics["ogms_sent"].Mean),
				words.Number(r.Metrics["wire_bytes_per_node_second"].Mean))
		}
	}
	return table
}

// duel sets the featured variant against the first.
func (s *Suite) duel() []string {
	var title string
	table := layout.NewTable("lrlrlrlr")
	table.Add("", "delivery_mean", "", "loop_time", "", "ogms_sent", "", "recovery")
	for _, scenario := range s.Scenarios {
		first, last := scenario.Results[0], scenario.Results[len(scenario.Results)-1]
		if i := slices.IndexFunc(scenario.Results, func(r sim.Result) bool { return r.Variant == s.Featured }); i >= 0 {
			last = scenario.Results[i]
		}
		if last.Comparison == nil {
			return nil
		}
		title = fmt.Sprintf("%s minus %s, run by run. For recovery, the ratio of their means.", last.Variant, first.Variant)
		row := []string{scenario.Name}
		for _, key := range []string{"delivery_mean", "loop_time", "ogms_sent"} {
			d := last.Comparison.Differences[key]
			text := plusMinus(sim.Summary{Mean: d.Mean, CI95: d.CI95})
			row = append(row, mark(d.Mean > 0, "+")+text, string(d.Verdict))
		}
		if mine, theirs := lastRecovery(last).When, lastRecovery(first).When; mine != nil && theirs != nil && theirs.Mean > 0 {
			row = append(row, fmt.Sprintf("%.2f", mine.Mean/theirs.Mean))
		}
		table.Add(row...)
	}
	return []string{layout.Paragraph(title), table.String()}
}

func lastRecovery(r sim.Result) sim.Milestone {
	if len(r.Recoveries) == 0 {
		return sim.Milestone{}
	}
	return r.Recoveries[len(r.Recoveries)-1].Time
}

func recoveryCell(r sim.Result) string {
	m, text := lastRecovery(r), "-"
	if m.When != nil {
		text = plusMinus(*m.When)
	}
	return text + mark(m.Never > 0, fmt.Sprintf(" (%d)", m.Never))
}

// plusMinus writes a mean and its margin, both to the margin's first digit,
// or its second if the first is a 1.
func plusMinus(s sim.Summary) string {
	if s.CI95 == nil || s.CI95[0] == s.CI95[1] {
		return words.Number(s.Mean)
	}
	margin, decimals := max(s.Mean-s.CI95[0], s.CI95[1]-s.Mean), 0
	for scaled := margin; scaled < 2; scaled *= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f ±%.*f", decimals, s.Mean, decimals, margin)
}
