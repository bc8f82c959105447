package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/sim"
)

// sweepConclusions counts the points at which a variant differs clearly from the first. It
// covers several metrics, so that a gain is not quoted without its price.
func sweepConclusions(s *report.Sweep) (conclusions []string) {
	for _, variant := range s.Variants[1:] {
		var clauses []string
		judge := func(label string, of func(*sim.Comparison) sim.Difference) {
			if counts := countVerdicts(s, variant, of); counts != nil {
				clauses = append(clauses, fmt.Sprintf("on %s, %s", label, words.List(counts)))
			}
		}
		for _, p := range s.Points[0].Results[0].Properties {
			judge(p.Name, func(c *sim.Comparison) sim.Difference { return c.Properties[p.Name] })
		}
		for _, metric := range sim.Metrics() {
			if slices.Contains(report.MainFigures, metric.Key) {
				judge(metric.Label, func(c *sim.Comparison) sim.Difference { return c.Differences[metric.Key] })
			}
		}
		if clauses == nil {
			clauses = []string{"the runs show no clear difference in route errors, time in loops, mean delivery or bytes sent"}
		}
		conclusions = append(conclusions, fmt.Sprintf("%s against %s, over %s: %s.",
			variant, s.Variants[0], words.Count(len(s.Points), "point"), strings.Join(clauses, "; ")))
	}
	return conclusions
}

func countVerdicts(s *report.Sweep, variant string, of func(*sim.Comparison) sim.Difference) (phrases []string) {
	counts := map[sim.Verdict]int{}
	for _, p := range s.Points {
		for _, r := range p.Results {
			if r.Variant == variant && r.Comparison != nil {
				counts[of(r.Comparison).Verdict]++
			}
		}
	}
	for _, verdict := range []sim.Verdict{sim.Better, sim.Worse} {
		if counts[verdict] > 0 {
			phrases = append(phrases, fmt.Sprintf("%s at %d", verdict, counts[verdict]))
		}
	}
	return phrases
}
