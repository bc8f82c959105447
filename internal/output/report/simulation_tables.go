package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// newMetricTable returns a table with a row for each metric at the end of the runs, and the
// keys of those metrics. It leaves out the queue at that one moment, which says little.
func (s *Simulation) newMetricTable(corner string) (t *layout.Table, keys []string) {
	t = layout.NewTable("l", corner)
	for _, m := range s.Metrics() {
		if m.Key != "buffer_now" {
			keys = append(keys, m.Key)
			t.AddCells(layout.Marked(m.Key, layout.Markup{Label: m.Label, Hint: m.Key + ": " + m.Meaning}))
		}
	}
	return t, keys
}

// MetricTable has every metric of every variant.
func (s *Simulation) MetricTable() *layout.Table {
	t, keys := s.newMetricTable("at time " + words.Exact(s.Settings.Until))
	for _, r := range s.Results {
		align := "r" + textIf(r.Runs > 1, "lr")
		t.AddColumns(align, summaryHeads(variantCell(r.Variant))[:len(align)], func(row int) []layout.Cell {
			return summaryCells(r.Metrics[keys[row]])[:len(align)]
		})
	}
	return t
}

// DifferenceTable sets each variant against the first, with the rows of [Simulation.MetricTable].
// It is nil if there is only one variant, or only one run.
func (s *Simulation) DifferenceTable() *layout.Table {
	t, keys := s.newMetricTable("difference")
	for _, r := range s.Results {
		if r.Comparison != nil && r.Runs > 1 {
			t.AddColumns("rll", differenceHeads(layout.Cell{Text: r.Variant + " minus " + r.Comparison.Against}), func(row int) []layout.Cell {
				return differenceCells(r.Comparison.Differences[keys[row]])
			})
		}
	}
	if len(t.Rows[0]) == 1 {
		return nil
	}
	return t
}

func summaryHeads(mean layout.Cell) []layout.Cell {
	return []layout.Cell{mean, layout.Detail("95% interval"), layout.Detail("max")}
}

// summaryCells go with [summaryHeads]. If all runs agree, a page shows only the mean.
func summaryCells(s sim.Summary) []layout.Cell {
	agree, highest := s.CI95 == nil || s.CI95[0] == s.CI95[1], words.Number(s.Max)
	return []layout.Cell{
		{Text: words.Number(s.Mean)},
		layout.Marked(intervalText(s.CI95), layout.Markup{Hidden: agree}),
		layout.Marked(highest, layout.Markup{Label: "max " + highest, Hidden: agree}),
	}
}

func differenceHeads(mean layout.Cell) []layout.Cell {
	return []layout.Cell{mean, layout.Detail("95% interval"), layout.Detail("verdict")}
}

var differenceTones = map[sim.Verdict]layout.Tone{sim.Better: layout.Good, sim.Worse: layout.Bad}

// differenceCells go with [differenceHeads].
func differenceCells(d sim.Difference) []layout.Cell {
	return []layout.Cell{
		{Text: words.Signed(d.Mean)},
		layout.Marked(intervalText(d.CI95), layout.Markup{Hidden: d.Verdict == sim.Equal}),
		layout.Marked(string(d.Verdict), layout.Markup{Tone: cmp.Or(differenceTones[d.Verdict], layout.Plain)}),
	}
}

// DetailTables give the traffic by type of link, and how long it takes to find routes and to recover.
func (s *Simulation) DetailTables() []*layout.Table {
	return append(nonEmptyTables(
		s.trafficTable(),
		s.milestoneTable("all links found by round", func(r sim.Result) sim.Milestone { return r.LinksRound }),
		s.milestoneTable("all routes found by round", func(r sim.Result) sim.Milestone { return r.RoutesRound }),
	), s.recoveryTables()...)
}

// trafficTable is empty unless the network has several types of link.
func (s *Simulation) trafficTable() *layout.Table {
	t := layout.NewTable("llrr", "per node and second", "link type", "frames", "wire bytes")
	if !slices.ContainsFunc(s.Results, func(r sim.Result) bool { return len(r.Traffic) > 1 }) {
		return t
	}
	for _, r := range s.Results {
		for _, linkType := range slices.Sorted(maps.Keys(r.Traffic)) {
			t.Add(r.Variant, linkType, words.Number(r.Traffic[linkType].Frames.Mean), words.Number(r.Traffic[linkType].WireBytes.Mean))
		}
	}
	return t
}

func (s *Simulation) recoveryTables() (tables []*layout.Table) {
	for i, recovery := range s.Results[0].Recoveries {
		t := s.milestoneTable("time until routes work again", func(r sim.Result) sim.Milestone { return r.Recoveries[i].Time })
		t.Title = fmt.Sprintf("At time %s: %s", words.Exact(recovery.Event.At), recovery.Event)
		if slices.ContainsFunc(s.Results, func(r sim.Result) bool { return r.Recoveries[i].BrokenPairs.Max == 0 }) {
			t.Note = "With no pair broken, the time is 0. Pairs that the event cuts off from each other do not count as broken."
		}
		t.AddColumns("r", layout.Cells("pairs broken"), func(row int) []layout.Cell {
			return layout.Cells(words.Number(s.Results[row].Recoveries[i].BrokenPairs.Mean))
		})
		tables = append(tables, t, s.gatewayTable(i))
	}
	return nonEmptyTables(tables...)
}

// gatewayTable is empty if the event of an index took no node's gateway away.
func (s *Simulation) gatewayTable(event int) *layout.Table {
	t, lost := layout.NewTable("lrlrrrr", "time until all have a gateway again", "mean", "95% interval", "max", "never", "nodes", "cut off"), false
	t.Note = "A node needs a route both ways to the gateway that it has then selected. If that is another, its clients also have to renew their DHCP leases."
	for _, r := range s.Results {
		if g := r.Recoveries[event].Gateways; g != nil {
			t.AddCells(append(milestoneRow(r, g.Time), layout.Cells(words.Number(g.Nodes.Mean), words.Number(g.CutOff.Mean))...)...)
			lost = lost || g.Nodes.Max+g.CutOff.Max > 0
		}
	}
	if !lost {
		return new(layout.Table)
	}
	return t
}

func (s *Simulation) milestoneTable(corner string, of func(sim.Result) sim.Milestone) *layout.Table {
	t := layout.NewTable("lrlrr", corner, "mean", "95% interval", "max", "never")
	for _, r := range s.Results {
		t.AddCells(milestoneRow(r, of(r))...)
	}
	return t
}

// milestoneRow gives the time over the runs that reached a milestone, and counts the runs that did not.
func milestoneRow(r sim.Result, m sim.Milestone) []layout.Cell {
	times, never := layout.Cells("-", "", "-"), layout.Cell{Text: fmt.Sprintf("%d of %d", m.Never, r.Runs)}
	if m.When != nil {
		times = layout.Cells(words.Number(m.When.Mean), intervalText(m.When.CI95), words.Number(m.When.Max))
	}
	if m.Never > 0 {
		never.Markup = &layout.Markup{Tone: layout.Bad}
	}
	return slices.Concat([]layout.Cell{variantCell(r.Variant)}, times, []layout.Cell{never})
}
