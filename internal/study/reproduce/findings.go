package reproduce

import (
	"context"
	"fmt"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/verify"
)

func (r *Report) addFindings(ctx context.Context, o Options) error {
	results, err := simulate(ctx, o.Seed, o.Jobs, routesTime, verbatim)
	if err != nil {
		return err
	}
	metrics := results[0].Metrics
	r.Findings = append(r.Findings, Finding{"verbatim-errors", fmt.Sprintf(
		"Taken word for word, the paper's alternative counts a node's own rebroadcast when it comes back. In %d runs it has %s "+
			"route errors at time %d. Counting only the routes with no optimal hop gives %s. Our alternative applies the TTL "+
			"condition to ranking too. Which of the two the authors did cannot be told from the text.",
		paperRuns, withInterval(metrics["route_errors"]), routesTime, withInterval(metrics["wrong_routes"])),
		fmt.Sprintf("batlab simulate --variant %s --seed %d", verbatim, o.Seed)})

	for _, f := range []struct {
		key, lead, spec, variant string
		schedule                 verify.Schedule
		property                 verify.Property
	}{
		{"verbatim-loop", "The same rule on three nodes:", "ring:3", verbatim, verify.Rounds, verify.LoopFree()},
		{"free-schedule", "The paper does not say when a node may originate, and its results need rounds. " +
			"If nodes may send at any time,", "ring:4", literal, verify.Free, verify.RoutesDiscovered()},
	} {
		result, err := check(ctx, f.spec, f.variant, f.schedule, verify.Options{Properties: []verify.Property{f.property}, Unreduced: true, Jobs: o.Jobs})
		if err != nil {
			return err
		}
		r.Findings = append(r.Findings, Finding{f.key, f.lead + " " + describe(result.Properties[0]), fmt.Sprintf(
			"batlab verify %s --variant %s --schedule %s --reduce=false", f.spec, f.variant, f.schedule)})
	}
	return nil
}

func withInterval(s sim.Summary) string {
	return fmt.Sprintf("%s (95%% interval %s to %s)", words.Number(s.Mean), words.Number(s.CI95[0]), words.Number(s.CI95[1]))
}

func describe(f verify.Finding) string {
	if f.Trace == nil {
		return fmt.Sprintf("the verdict on %s is: %s.", f.Name, f.Verdict)
	}
	return fmt.Sprintf("%s is violated. After %s, %s.", f.Name, words.Count(len(f.Trace.Steps), "step"), f.Trace.Violation.Text)
}
