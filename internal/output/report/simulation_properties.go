package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/study/expression"
	"github.com/batlab/batlab/sim"
)

// In a [Row], the name of a property follows one of these.
const (
	ViolatedPrefix       = "violated: "
	FirstViolationPrefix = "first_violation: "
)

// AddCommands gives each example of a violation the command that shows it. simulate is
// the command that repeats the runs, without any flag for properties or measures.
func AddCommands(results []sim.Result, simulate string) {
	for _, r := range results {
		for _, p := range r.Properties {
			if v := p.Example; v != nil {
				v.Command = simulate + " " + words.Shell(append([]string{"--run", strconv.Itoa(v.Run)}, argumentsToShow(p.Name, v)...)...)
			}
		}
	}
}

// argumentsToShow returns the flags that show a violation: a trace for a loop or an expression,
// and a node's routing table for what is wrong at the end of a run.
func argumentsToShow(property string, v *sim.Violation) []string {
	trace := append(expression.Only(property).Flags(), "--trace")
	switch {
	case property == sim.LoopFree().Name():
		return append(trace, "--originator="+v.Destination)
	case v.Nodes != nil:
		return []string{"--table=" + v.Nodes[0]}
	}
	return trace
}

// violationText says what is wrong, if the property is a built-in one.
func violationText(property string, v *sim.Violation) string {
	switch property {
	case sim.LoopFree().Name():
		return fmt.Sprintf("the best next hops to %s form the loop %s -> %s", v.Destination, strings.Join(v.Nodes, " -> "), v.Nodes[0])
	case sim.LinksDiscovered().Name():
		return fmt.Sprintf("%s has not confirmed its link to %s", v.Nodes[0], v.Nodes[1])
	case sim.RoutesDiscovered().Name():
		return fmt.Sprintf("%s has no next hop to %s", v.Nodes[0], v.Destination)
	case sim.OptimalRoutes().Name():
		return fmt.Sprintf("the next hop %s of %s lies on no shortest path to %s", v.Nodes[1], v.Nodes[0], v.Destination)
	}
	return ""
}

// ExampleText names the first run of a variant that violates a property.
func ExampleText(variant string, p sim.PropertyResult) string {
	what := violationText(p.Name, p.Example)
	return fmt.Sprintf("%s violates %s in run %d, at time %s%s.", variant, p.Name, p.Example.Run, words.Number(p.Example.Time), textIf(what != "", ": "+what))
}

// PropertyConclusions has a paragraph for each property, on all variants.
func (s *Simulation) PropertyConclusions() (conclusions []string) {
	for i := 0; len(s.Results) > 0 && i < len(s.Results[0].Properties); i++ {
		name := s.Results[0].Properties[i].Name
		var shares, comparisons []string
		for _, r := range s.Results {
			share := r.Properties[i].Violated
			shares = append(shares, fmt.Sprintf("%s violates it in %s%% of %s (95%% interval %s%% to %s%%).",
				r.Variant, hundredths(share.Mean), words.Count(r.Runs, "run"), hundredths(share.CI95[0]), hundredths(share.CI95[1])))
			if c := r.Comparison; c != nil {
				comparisons = append(comparisons, comparisonText(r.Variant, c.Against, c.Properties[name]))
			}
		}
		conclusions = append(conclusions, name+": "+strings.Join(slices.Concat(shares, comparisons), " "))
	}
	return conclusions
}

func comparisonText(variant, against string, d sim.Difference) string {
	if d.Verdict == sim.Better || d.Verdict == sim.Worse {
		return fmt.Sprintf("Run by run, %s is %s than %s.", variant, d.Verdict, against)
	}
	return fmt.Sprintf("These runs cannot tell %s from %s.", variant, against)
}

// PropertyTable has a row for each property and variant. It gives the figures behind [Simulation.PropertyConclusions].
func (s *Simulation) PropertyTable() *layout.Table {
	t := layout.NewTable("llrlrlrrll")
	t.AddCells(slices.Concat(
		layout.Cells("property", "variant", "share that violates it"), []layout.Cell{layout.Detail("95% interval")},
		summaryHeads(layout.Cell{Text: "first violation"}), differenceHeads(layout.Cell{Text: "share minus that of " + s.Results[0].Variant}))...)
	for i := range s.Results[0].Properties {
		for _, r := range s.Results {
			p, first, difference := r.Properties[i], layout.Cells("none", "", ""), layout.Cells("", "", "")
			if p.Example != nil {
				first = summaryCells(*p.First.When)
			}
			if r.Comparison != nil {
				difference = differenceCells(r.Comparison.Properties[p.Name])
			}
			share := layout.Cells(words.Number(p.Violated.Mean), intervalText(p.Violated.CI95))
			t.AddCells(slices.Concat([]layout.Cell{{Text: p.Name}, variantCell(r.Variant)}, share, first, difference)...)
		}
	}
	if len(s.Results) == 1 {
		t.DropColumns(7, 10)
	}
	return t
}

// propertySections gives each property's conclusion, and when and where it is violated.
func (s *Simulation) propertySections() (sections []string) {
	for i, conclusion := range s.PropertyConclusions() {
		examples, beforeEnd := "", false
		for _, r := range s.Results {
			if p := r.Properties[i]; p.Example != nil {
				examples, beforeEnd = examples+exampleLines(r.Variant, p), beforeEnd || p.First.When.Mean < s.Settings.Until
			}
		}
		times := s.milestoneTable("time of the first violation", func(r sim.Result) sim.Milestone { return r.Properties[i].First })
		sections = append(sections, layout.Paragraph(conclusion)+textIf(beforeEnd, times.String())+examples)
	}
	return sections
}

func exampleLines(variant string, p sim.PropertyResult) string {
	return layout.Paragraph(ExampleText(variant, p)+" To see it:") + "  " + words.Printable(p.Example.Command) + "\n"
}

func (s *Simulation) precisionWarnings() []string {
	for _, r := range s.Results {
		for _, p := range r.Properties {
			if c := s.Settings; c.Precision > 0 && !s.Partial && !p.Violated.Within(c.Precision) {
				return []string{fmt.Sprintf("%s were the most allowed, and too few for a precision of %s: raise the setting runs, or leave it out",
					words.Count(r.Runs, "run"), words.Exact(c.Precision))}
			}
		}
	}
	return nil
}
