package page

import (
	"fmt"
	"slices"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/sim"
)

// Simulation returns the page of a result, and of the run that was recorded while it was made.
func Simulation(s *report.Simulation, recorded *Recorder) *Page {
	p := &Page{Header: s.Header, Title: "Simulation of " + s.Topology.Source, About: []string{s.Description, s.Describe()}}
	if s.Partial {
		p.Alerts = []string{s.PartialNotice()}
	}
	p.Alerts, p.Conclusions = append(p.Alerts, s.Warnings()...), s.PropertyConclusions()
	for _, r := range s.Results {
		if r.Comparison != nil {
			p.Conclusions = append(p.Conclusions, r.Comparison.Conclusion)
		} else if len(s.Results) == 1 {
			p.Conclusions = append(p.Conclusions, loneConclusion(r, s.Settings.Until))
		}
	}
	if len(s.Results) > 0 {
		p.Sections = append(propertySections(s), figuresSection(s), seriesSection(s))
	}
	p.Sections = append(p.Sections, recorded.sections()...)
	p.Sections = append(p.Sections, settingsSection(s.Header, experimentFacts(s.Topology, s.Settings, s.Dynamics), s.Topology.Notes...))
	return p
}

// loneConclusion is for a variant that has none to be compared with.
func loneConclusion(r sim.Result, until float64) string {
	mean := func(key string) string { return words.Number(r.Metrics[key].Mean) }
	return fmt.Sprintf("%s at time %s, over %s: delivery %s (%s with ideal routes), missing routes %s, route errors %s, loops %s.",
		r.Variant, words.Exact(until), words.Count(r.Runs, "run"), mean("delivery"), mean("best_delivery"),
		mean("missing_routes"), mean("route_errors"), mean("loops"))
}

func hasIntervals(results []sim.Result) bool {
	return slices.ContainsFunc(results, func(r sim.Result) bool { return r.Runs > 1 })
}

func figuresSection(s *report.Simulation) section {
	note := "These figures are from a single run, so they have no intervals."
	if hasIntervals(s.Results) {
		note = "Means over runs, with [95% intervals] and the highest value of any run, unless all runs agree."
		if len(s.Results) > 1 {
			note += " Differences are paired by run, and each metric is judged on its own."
		}
	}
	return section{ID: "figures", Title: "Figures", Notes: []string{note}, Tables: append(metricsTables(s), milestonesTable(s))}
}

// mostUnstacked is the most variants whose intervals fit beside their means.
const mostUnstacked = 3

var verdictTones = map[sim.Verdict]string{sim.Better: "good", sim.Worse: "bad"}

// metricsTables has the differences beside the means, or in a table of their own if that would be too wide.
func metricsTables(s *report.Simulation) []table {
	// These leave out the length of the queues at the last moment, which says little.
	metrics := s.FinalMetrics()
	newTable := func(corner string) *table {
		t := &table{Stacked: len(s.Results) > mostUnstacked, Heads: textCells(corner)}
		for _, metric := range metrics {
			t.Rows = append(t.Rows, []cell{{Text: metric.Label, Hint: metric.Key + ": " + metric.Meaning}})
		}
		return t
	}
	addColumn := func(t *table, head cell, of func(key string) cell) {
		t.Heads = append(t.Heads, head)
		for i, metric := range metrics {
			t.Rows[i] = append(t.Rows[i], of(metric.Key))
		}
	}
	means, differences := newTable("at time "+words.Exact(s.Settings.Until)), newTable("minus "+s.Results[0].Variant)
	for _, r := range s.Results {
		addColumn(means, variantCell(r.Variant), func(key string) cell { return summaryCell(r.Metrics[key]) })
		if r.Comparison == nil || r.Runs == 1 {
			continue
		}
		difference := func(key string) cell { return differenceCell(r.Comparison.Differences[key]) }
		if len(s.Results) == 2 {
			addColumn(means, cell{Text: r.Variant + " minus " + r.Comparison.Against}, difference)
		} else {
			addColumn(differences, variantCell(r.Variant), difference)
		}
	}
	if len(differences.Heads) == 1 {
		return []table{*means}
	}
	return []table{*means, *differences}
}

func differenceCell(d sim.Difference) cell {
	c := cell{Text: words.Signed(d.Mean), Badge: string(d.Verdict), Tone: verdictTones[d.Verdict]}
	if d.Verdict != sim.Equal {
		c.Detail = report.Interval(d.CI95)
	}
	return c
}

func summaryCell(s sim.Summary) cell {
	c := cell{Text: words.Number(s.Mean)}
	if s.CI95 != nil && s.CI95[0] != s.CI95[1] {
		c.Detail = report.Interval(s.CI95) + " max " + words.Number(s.Max)
	}
	return c
}

func milestonesTable(s *report.Simulation) table {
	t := table{
		Caption: "These means leave out the runs that never got there before they ended.",
		Stacked: len(s.Results) > mostUnstacked, Heads: textCells("how long it takes"),
	}
	for _, r := range s.Results {
		t.Heads = append(t.Heads, variantCell(r.Variant))
	}
	add := func(label string, of func(sim.Result) cell) {
		row := textCells(label)
		for _, r := range s.Results {
			row = append(row, of(r))
		}
		t.Rows = append(t.Rows, row)
	}
	add("all links found by round", func(r sim.Result) cell { return milestoneCell(r.LinksRound, r.Runs) })
	add("all routes found by round", func(r sim.Result) cell { return milestoneCell(r.RoutesRound, r.Runs) })
	for i, recovery := range s.Results[0].Recoveries {
		event := eventText(recovery.Event)
		add("pairs broken by "+event, func(r sim.Result) cell { return summaryCell(r.Recoveries[i].BrokenPairs) })
		add("time to recover from "+event, func(r sim.Result) cell { return milestoneCell(r.Recoveries[i].Time, r.Runs) })
		if slices.ContainsFunc(s.Results, func(r sim.Result) bool { return r.Recoveries[i].Gateways != nil }) {
			add("time until all have a gateway again after "+event, func(r sim.Result) cell {
				if g := r.Recoveries[i].Gateways; g != nil {
					return milestoneCell(g.Time, r.Runs)
				}
				return cell{}
			})
		}
	}
	return t
}

func eventText(e sim.Event) string { return fmt.Sprintf("%s at %s", e, words.Exact(e.At)) }

// milestoneCell never shows a mean without the runs that it leaves out.
func milestoneCell(m sim.Milestone, runs int) (c cell) {
	if m.When != nil {
		c = summaryCell(*m.When)
	}
	if m.Never > 0 {
		c.Badge, c.Tone = fmt.Sprintf("never in %d of %s", m.Never, words.Count(runs, "run")), "bad"
	}
	return c
}
