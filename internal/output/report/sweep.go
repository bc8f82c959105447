package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/study/expression"
	"github.com/batlab/batlab/internal/study/realmap"
	"github.com/batlab/batlab/sim"
)

// Sweep is the result of the sweep and merge commands.
type Sweep struct {
	Header
	Description string `json:"description,omitempty"`
	// Fingerprint identifies the work, and is the same for all of its shards.
	Fingerprint string `json:"fingerprint"`
	// Swept names the settings that vary.
	Swept    []string     `json:"swept"`
	Variants []string     `json:"variants"`
	Points   []SweepPoint `json:"points,omitempty"`
}

// SweepPoint is one combination of the swept settings.
type SweepPoint struct {
	// Number is counted from 1.
	Number int `json:"point"`
	// Values go with [Sweep.Swept], as they were written.
	Values    []string             `json:"values"`
	Topology  Topology             `json:"topology"`
	Settings  sim.Settings         `json:"settings"`
	Qualities realmap.Qualities    `json:"qualities,omitempty"`
	Dynamics  sim.Dynamics         `json:"dynamics,omitzero"`
	Questions expression.Questions `json:"questions,omitzero"`
	// Results have no series.
	Results []sim.Result `json:"results,omitempty"`
}

// Label names a point by its values.
func (s *Sweep) Label(values []string) string {
	parts := make([]string, len(values))
	for i, value := range values {
		parts[i] = s.Swept[i] + " " + value
	}
	return strings.Join(parts, ", ")
}

// Warnings gives those of the first point that has any, and counts the others.
func (s *Sweep) Warnings() (warnings []string) {
	others := 0
	for _, p := range s.Points {
		own := (&Simulation{Setup: Setup{Topology: p.Topology, Variants: s.Variants, Settings: p.Settings}, Results: p.Results}).Warnings()
		if warnings != nil {
			others += min(len(own), 1)
			continue
		}
		for _, warning := range own {
			warnings = append(warnings, fmt.Sprintf("at point %d, %s", p.Number, warning))
		}
	}
	if others > 0 {
		warnings = append(warnings, "there are warnings at "+words.Count(others, "more point")+": see their settings and figures")
	}
	return warnings
}

// Write writes the sweep as one table.
func (s *Sweep) Write(w io.Writer, format Format) error {
	switch format {
	case JSON:
		return s.writeJSON(w)
	case CSV:
		return s.writeCSV(w)
	default:
		return s.writeText(w)
	}
}

func (p SweepPoint) rows() (rows []Row) {
	for _, r := range p.Results {
		rows = append(rows, Rows(r, p.Settings.Until)...)
	}
	return rows
}

// columns names the swept settings as JSON keys do. A swept number of runs
// gets a name of its own, as every row has runs already.
func (s *Sweep) columns() []string {
	columns := make([]string, len(s.Swept))
	for i, name := range s.Swept {
		if columns[i] = strings.NewReplacer("-", "_", ".", "_").Replace(name); slices.Contains(rowColumns, name) {
			columns[i] = "swept_" + name
		}
	}
	return columns
}

func (s *Sweep) writeJSON(w io.Writer) error {
	type row struct {
		Point int               `json:"point"`
		Swept map[string]string `json:"swept"`
		Row
	}
	document := struct {
		Sweep
		Rows []row `json:"rows"`
	}{Sweep: *s}
	document.Points = slices.Clone(s.Points)
	columns := s.columns()
	for i, p := range s.Points {
		swept := map[string]string{}
		for column, name := range columns {
			swept[name] = p.Values[column]
		}
		for _, r := range p.rows() {
			document.Rows = append(document.Rows, row{p.Number, swept, r})
		}
		document.Points[i].Results = nil
	}
	return layout.JSON(w, document)
}

func (s *Sweep) writeCSV(w io.Writer) error {
	rows := [][]string{slices.Concat([]string{"point"}, s.columns(), rowColumns)}
	for _, p := range s.Points {
		head := []string{strconv.Itoa(p.Number)}
		for _, value := range p.Values {
			head = append(head, layout.CSVText(value))
		}
		for _, r := range p.rows() {
			rows = append(rows, slices.Concat(head, r.cells()))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// writeText gives the means of the main figures.
func (s *Sweep) writeText(w io.Writer) error {
	shown := []string{"route_errors", "delivery_mean", "loop_time", "bytes_per_node_second", "recovery_time"}
	heads, lines := []string{}, [][]string{}
	// examples has one for each property.
	examples := map[string]string{}
	for _, p := range s.Points {
		for _, r := range p.Results {
			for _, property := range r.Properties {
				if property.Example != nil && examples[property.Name] == "" {
					examples[property.Name] = "\n" + exampleLines(fmt.Sprintf("At point %d, %s", p.Number, r.Variant), property)
				}
			}
			line := append(slices.Clone(p.Values), r.Variant)
			heads = append(slices.Clone(s.Swept), "variant")
			for _, row := range Rows(r, p.Settings.Until) {
				if slices.Contains(shown, row.Metric) || IsAsked(row.Metric) {
					heads, line = append(heads, row.Metric+mark(row.Event != "", " at "+words.Exact(row.Time))), append(line, row.meanText())
				}
			}
			lines = append(lines, line)
		}
	}
	keys := len(s.Swept) + 1
	tables := layout.Split(len(heads)-keys, func(first, end int) *layout.Table {
		table := layout.NewTable(strings.Repeat("l", keys) + strings.Repeat("r", end-first))
		for _, line := range append([][]string{heads}, lines...) {
			table.Add(slices.Concat(line[:keys], line[keys+first:keys+end])...)
		}
		return table
	})
	for _, name := range slices.Sorted(maps.Keys(examples)) {
		tables += examples[name]
	}
	_, err := io.WriteString(w, layout.Paragraph(s.Description+" These are means. CSV and JSON have every metric, with its interval.")+"\n"+tables)
	return err
}

// IsAsked reports whether a [Row.Metric] is a measure, or the share of runs that violate a property.
func IsAsked(metric string) bool {
	return strings.HasPrefix(metric, ViolatedPrefix) || strings.HasPrefix(metric, sim.MeasurePrefix)
}

func (r Row) meanText() string {
	switch {
	case r.Summary == nil:
		return "never"
	case r.Never != nil && *r.Never > 0:
		return fmt.Sprintf("%s, never in %d", words.Number(r.Mean), *r.Never)
	}
	return words.Number(r.Mean)
}
