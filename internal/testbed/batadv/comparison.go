package batadv

import (
	"context"
	"fmt"
	"math"

	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/sim"
)

// Comparison sets the simulation of a case against its recordings.
type Comparison struct {
	Case Case
	// Overlap is the mean [Overlap] of the model's next hops with each recording's. Noise
	// is that of the recordings with each other, and NaN if there is only one.
	Overlap, Noise float64
	// ScoreError is the mean over routes of how far the model's score is from the
	// recordings' mean: in TQ for IV, and in percent for V.
	ScoreError float64
	// Bytes are per node and second. Recovery is the mean over the events after
	// which both recovered, and NaN if there is none.
	Bytes, Recovery Both
	// Looped says whether there was a loop after an event.
	Looped struct{ Model, Module bool }
}

// Both is one figure of the model and of the module.
type Both struct{ Model, Module float64 }

// Error returns how far the model is off, as a share of the module's figure.
func (b Both) Error() float64 { return math.Abs(b.Model/b.Module - 1) }

// Compare simulates the case of some recordings, with a number of runs.
func Compare(ctx context.Context, runs int, recordings ...*Recording) (Comparison, error) {
	c := Comparison{Case: recordings[0].Case}
	if c.Case.Gluon {
		return c, fmt.Errorf("%s is a town, whose recordings have no routes to compare", c.Case.Name)
	}
	e, err := c.Case.Experiment(runs)
	if err != nil {
		return c, err
	}
	watch := e
	watch.Dynamics, watch.Settings.Until, watch.Routes = sim.Dynamics{}, c.Case.Settle+c.Case.Watch, &sim.RouteSelection{}
	report, err := sim.Run(ctx, watch)
	if err != nil {
		return c, err
	}
	c.compareWatch(report.Results[0], recordings)
	if len(c.Case.Events) > 0 {
		if report, err = sim.Run(ctx, e); err != nil {
			return c, err
		}
	}
	c.compareEvents(report.Results[0], recordings)
	return c, nil
}

// mean is NaN for an empty sample.
func mean(s stats.Sample) float64 {
	if s.N() == 0 {
		return math.NaN()
	}
	return s.Mean()
}

func (c *Comparison) compareWatch(result sim.Result, recordings []*Recording) {
	var overlap, noise, bytes, scoreError stats.Sample
	scores := map[[2]string]stats.Sample{}
	for i, r := range recordings {
		overlap.Add(Overlap(result.Routes, r.Routes))
		bytes.Add(r.BytesPerNodeSecond)
		for _, other := range recordings[:i] {
			noise.Add(Overlap(r.Routes, other.Routes))
		}
		for _, route := range r.Routes {
			score := scores[[2]string{route.Node, route.Destination}]
			score.Add(route.Score)
			scores[[2]string{route.Node, route.Destination}] = score
		}
	}
	// A route that only one side has shows in the overlap.
	for _, route := range result.Routes {
		if recorded, both := scores[[2]string{route.Node, route.Destination}]; both && c.Case.Algorithm == V {
			scoreError.Add(100 * Both{route.Score, mean(recorded)}.Error())
		} else if both {
			scoreError.Add(math.Abs(route.Score - mean(recorded)))
		}
	}
	c.Overlap, c.Noise, c.ScoreError = mean(overlap), mean(noise), mean(scoreError)
	c.Bytes = Both{result.Metrics["wire_bytes_per_node_second"].Mean, mean(bytes)}
}

func (c *Comparison) compareEvents(result sim.Result, recordings []*Recording) {
	var model, module stats.Sample
	for i, simulated := range result.Recoveries {
		for _, r := range recordings {
			recorded := r.Recoveries[i]
			c.Looped.Module = c.Looped.Module || len(recorded.Loops) > 0
			if recorded.BrokenPairs > 0 && recorded.Time != nil && simulated.Time.When != nil {
				model.Add(simulated.Time.When.Mean)
				module.Add(*recorded.Time)
			}
		}
		c.Looped.Model = result.Metrics["loop_time"].Max > 0
	}
	c.Recovery = Both{mean(model), mean(module)}
}

// TableHead starts the Markdown table of which a comparison prints a row.
const TableHead = "| case | overlap (noise) | score error | wire bytes | recovery, s | loops |\n| --- | --- | --- | --- | --- | --- |"

func (c Comparison) String() string {
	noise, recovery, loops, unit := "", "", "", ""
	if !math.IsNaN(c.Noise) {
		noise = fmt.Sprintf(" (%.2f)", c.Noise)
	}
	if !math.IsNaN(c.Recovery.Model) {
		answer := map[bool]string{true: "yes", false: "no"}
		recovery, loops = fmt.Sprintf("%.1f / %.1f", c.Recovery.Model, c.Recovery.Module), answer[c.Looped.Model]+" / "+answer[c.Looped.Module]
	}
	if c.Case.Algorithm == V {
		unit = "%"
	}
	return fmt.Sprintf("| %s | %.2f%s | %.1f%s | %.0f / %.0f | %s | %s |",
		c.Case.Name, c.Overlap, noise, c.ScoreError, unit, c.Bytes.Model, c.Bytes.Module, recovery, loops)
}
