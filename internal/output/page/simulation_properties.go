package page

import (
	"slices"

	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/sim"
)

// propertySections is empty if no property was asked.
func propertySections(s *report.Simulation) []section {
	if s.Results[0].Properties == nil {
		return nil
	}
	shown := section{ID: "properties", Title: "Properties", Notes: []string{
		"Shares of runs, with [95% intervals]. The time of the first violation is a mean over the runs that have one.",
	}}
	t := table{Heads: textCells("property", "variant", "share that violates it", "first violation")}
	if len(s.Results) > 1 {
		t.Heads = append(t.Heads, cell{Text: "share minus that of " + s.Results[0].Variant})
	}
	for i := range s.Results[0].Properties {
		for _, r := range s.Results {
			p := r.Properties[i]
			share, first, difference := summaryCell(p.Violated), cell{Text: "none"}, cell{}
			share.Detail = report.Interval(p.Violated.CI95)
			if p.Example != nil {
				first = summaryCell(*p.First.When)
				shown.Notes = append(shown.Notes, report.ExampleText(r.Variant, p)+" To see it: "+p.Example.Command)
			}
			if r.Comparison != nil {
				difference = differenceCell(r.Comparison.Properties[p.Name])
			}
			t.Rows = append(t.Rows, []cell{{Text: p.Name}, variantCell(r.Variant), share, first, difference}[:len(t.Heads)])
		}
	}
	shown.Tables = []table{t}
	return []section{shown}
}

// askedTitles names the plots of a sweep's properties and measures, by [report.Row.Metric].
func askedTitles(r sim.Result) map[string]plotTitle {
	titles := map[string]plotTitle{}
	for _, m := range slices.DeleteFunc(sim.MetricsOf(r), func(m sim.Metric) bool { return !report.IsAsked(m.Key) }) {
		titles[m.Key] = plotTitle{Label: m.Label, Meaning: m.Meaning}
	}
	for _, p := range r.Properties {
		titles[report.ViolatedPrefix+p.Name] = plotTitle{Label: "violates " + p.Name, Meaning: "the share of runs that violate it"}
		titles[report.FirstViolationPrefix+p.Name] = plotTitle{Label: "first violation of " + p.Name, Meaning: "its time, in the runs that have one"}
	}
	return titles
}
