package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// WriteText writes the conclusion and the metrics that matter most, or with
// details all of them, and the series if asked to.
func (s *Simulation) WriteText(w io.Writer, details, series bool) error {
	var sections []string
	if s.Description != "" {
		sections = append(sections, layout.Paragraph(s.Description))
	}
	if s.Partial {
		sections = append(sections, layout.Paragraph(s.PartialNotice()))
	}
	sections = slices.Concat(sections, s.propertySections(), s.conclusions())
	switch {
	case len(s.Results) == 0:
	case details:
		sections = slices.Concat(sections, s.detailTables(), s.recoveryTables())
	default:
		sections = slices.Concat(sections, []string{layout.Split(len(s.Results), s.summaryTable)}, s.recoveryTables())
	}
	setup := s.Describe()
	if !details {
		setup += " Add --details for every metric."
	}
	sections = append(sections, layout.Paragraph(setup))
	for _, r := range s.Results {
		if r.Routes != nil {
			sections = append(sections, routesTable(r))
		}
	}
	if series {
		for _, r := range s.Results {
			sections = append(sections, s.seriesTables(r))
		}
	}
	_, err := io.WriteString(w, strings.Join(s.Topology.withWarning(sections), "\n"))
	return err
}

// PartialNotice says how far an interrupted experiment got.
func (s *Simulation) PartialNotice() string {
	var finished []string
	for _, r := range s.Results {
		finished = append(finished, fmt.Sprintf("%d%s runs of %s", r.Runs, mark(s.Settings.Precision == 0, fmt.Sprint(" of ", s.Settings.Runs)), r.Variant))
	}
	if finished == nil {
		return "PARTIAL: interrupted before any run had finished."
	}
	return "PARTIAL: interrupted after " + words.List(finished) + "."
}

// Interval writes a confidence interval, with as many digits as tell its ends apart.
func Interval(bounds *[2]float64) string {
	if bounds == nil {
		return ""
	}
	low, high := words.Number(bounds[0]), words.Number(bounds[1])
	for decimals := 1; low == high && bounds[0] != bounds[1] && decimals < 10; decimals++ {
		low, high = fmt.Sprintf("%.*f", decimals, bounds[0]), fmt.Sprintf("%.*f", decimals, bounds[1])
	}
	return "[" + low + ", " + high + "]"
}

// FinalMetrics leaves out the present queue, which says little at one moment.
func (s *Simulation) FinalMetrics() []sim.Metric {
	return slices.DeleteFunc(s.Metrics(), func(m sim.Metric) bool { return m.Key == "buffer_now" })
}

func (s *Simulation) metricsTable(first, end int) *layout.Table {
	results := s.Results[first:end]
	align, heads := "l", []string{"at time " + words.Exact(s.Settings.Until)}
	for _, r := range results {
		align, heads = align+"r", append(heads, r.Variant)
		if r.Runs > 1 {
			align, heads = align+"lr", append(heads, "95% interval", "max")
		}
	}
	table := layout.NewTable(align)
	table.Add(heads...)
	for _, metric := range s.FinalMetrics() {
		row := []string{metric.Key}
		for _, r := range results {
			summary := r.Metrics[metric.Key]
			if row = append(row, words.Number(summary.Mean)); r.Runs > 1 {
				row = append(row, Interval(summary.CI95), words.Number(summary.Max))
			}
		}
		table.Add(row...)
	}
	return table
}

func (s *Simulation) differenceTable(r sim.Result) *layout.Table {
	table := layout.NewTable("lrll")
	table.Add(r.Variant+" - "+r.Comparison.Against, "difference", "95% interval", "verdict")
	for _, metric := range s.FinalMetrics() {
		d := r.Comparison.Differences[metric.Key]
		table.Add(metric.Key, words.Signed(d.Mean), Interval(d.CI95), string(d.Verdict))
	}
	return table
}

// trafficTable splits the traffic of a network that has several types of link.
func (s *Simulation) trafficTable() []string {
	table, split := layout.NewTable("llrr"), false
	table.Add("per node and second", "link type", "frames", "wire bytes")
	for _, r := range s.Results {
		for _, linkType := range slices.Sorted(maps.Keys(r.Traffic)) {
			table.Add(r.Variant, linkType, words.Number(r.Traffic[linkType].Frames.Mean), words.Number(r.Traffic[linkType].WireBytes.Mean))
		}
		split = split || len(r.Traffic) > 1
	}
	if !split {
		return nil
	}
	return []string{table.String()}
}

func (s *Simulation) detailTables() []string {
	tables := []string{layout.Split(len(s.Results), s.metricsTable)}
	for _, r := range s.Results {
		if r.Comparison != nil && r.Runs > 1 {
			tables = append(tables, s.differenceTable(r).String())
		}
	}
	return append(append(tables, s.trafficTable()...),
		s.milestoneTable("all links found by round", func(r sim.Result) sim.Milestone { return r.LinksRound }).String(),
		s.milestoneTable("all routes found by round", func(r sim.Result) sim.Milestone { return r.RoutesRound }).String())
}

func (s *Simulation) recoveryTables() (tables []string) {
	for i, recovery := range s.Results[0].Recoveries {
		table := layout.NewTable("lrlrrr")
		table.Add("time until routes work again", "mean", "95% interval", "max", "never", "pairs broken")
		for _, r := range s.Results {
			table.Add(append(milestoneRow(r, r.Recoveries[i].Time), words.Number(r.Recoveries[i].BrokenPairs.Mean))...)
		}
		tables = append(tables, layout.Paragraph(fmt.Sprintf("At time %s: %s", words.Exact(recovery.Event.At), recovery.Event))+table.String()+s.gatewayTable(i))
	}
	return tables
}

// gatewayTable is empty if the event of an index took no node's gateway away.
func (s *Simulation) gatewayTable(event int) string {
	table, shown := layout.NewTable("lrlrrrr"), false
	table.Add("time until all have a gateway again", "mean", "95% interval", "max", "never", "nodes", "cut off")
	for _, r := range s.Results {
		if g := r.Recoveries[event].Gateways; g != nil {
			table.Add(append(milestoneRow(r, g.Time), words.Number(g.Nodes.Mean), words.Number(g.CutOff.Mean))...)
			shown = shown || g.Nodes.Max+g.CutOff.Max > 0
		}
	}
	return mark(shown, table.String()+layout.Paragraph("A node needs a route both ways to the gateway that it has then selected. "+
		"If that is another, its clients also have to renew their DHCP leases."))
}

func (s *Simulation) milestoneTable(title string, of func(sim.Result) sim.Milestone) *layout.Table {
	table := layout.NewTable("lrlrr")
	table.Add(title, "mean", "95% interval", "max", "never")
	for _, r := range s.Results {
		table.Add(milestoneRow(r, of(r))...)
	}
	return table
}

func milestoneRow(r sim.Result, m sim.Milestone) []string {
	never := fmt.Sprintf("%d of %d", m.Never, r.Runs)
	if m.When == nil {
		return []string{r.Variant, "-", "", "-", never}
	}
	return []string{r.Variant, words.Number(m.When.Mean), Interval(m.When.CI95), words.Number(m.When.Max), never}
}

func (s *Simulation) seriesTables(r sim.Result) string {
	metrics := s.Metrics()
	return r.Variant + ", means over time\n" + layout.Split(len(metrics), func(first, end int) *layout.Table {
		table, heads := layout.NewTable(strings.Repeat("r", 1+end-first)), []string{"time"}
		for _, metric := range metrics[first:end] {
			heads = append(heads, metric.Key)
		}
		table.Add(heads...)
		for i, at := range r.Series.Times {
			row := []string{words.Exact(at)}
			for _, key := range heads[1:] {
				row = append(row, words.Number(r.Series.Metrics[key][i].Mean))
			}
			table.Add(row...)
		}
		return table
	})
}
