package sim

import (
	"context"
	"fmt"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/sim/internal/medium"
	"github.com/batlab/batlab/sim/internal/recovery"
	"github.com/batlab/batlab/topology"
)

// Observer watches a run. Any function may be nil.
type Observer struct {
	// Step is called for everything that happens to an OGM.
	Step func(Step)
	// Sample is called at each point of the series. The last is the run's end.
	Sample func(Snapshot)
	// Recovered is called once for the events of each time, with the round trips
	// that they broke: when all of those are mended, or else at the run's end.
	Recovered func([]Downtime)
	// Violated is called when the run first violates each property.
	Violated func(Violation)

	sampled func()
}

// StepKind says what happened to an OGM.
type StepKind string

// The kinds of step.
const (
	// Originated: the node sent a message when one of its timers fired.
	Originated StepKind = "originated"
	// Handled: the node judged an OGM, and acted on the decision.
	Handled StepKind = "handled"
	// Lost: the OGM did not reach the node.
	Lost StepKind = "lost"
	// Overflowed: the OGM met the node's full queue.
	Overflowed StepKind = "overflowed"
)

// Step is one thing that happened to an OGM at a node.
type Step struct {
	Time float64
	Kind StepKind
	Node batman.NodeID
	OGM  batman.OGM
	// Decision is set if Kind is Handled.
	Decision batman.Decision
	// NextHop is the node's next hop to the originator afterwards, or -1.
	NextHop int
}

// Snapshot is a run at one moment. Nodes, Running and the methods read the run.
// Use them during the call, or after the run for its final state, and change nothing.
type Snapshot struct {
	Time    float64
	Nodes   []batman.Node //nolint:staticcheck // the field is released with this type
	Running []bool
	// Links are those that carry frames at this moment.
	Links []topology.Link
	// Positions are by node, and nil unless the experiment has movement.
	Positions []topology.Point
	// Metrics are this run's, by key.
	Metrics map[string]float64

	world *world
}

// Observe plays one run of an experiment, exactly as [Run] does, for an
// observer. Runs are numbered from 0.
func Observe(ctx context.Context, e Experiment, variant batman.Variant, run int, observer Observer) error {
	e.Variants = []batman.Variant{variant}
	p, err := newPlan(e)
	if err != nil {
		return err
	}
	if run < 0 || run >= e.Settings.Runs {
		return fmt.Errorf("there is no run %d: use 0 to %d", run, e.Settings.Runs-1)
	}
	return newWorld(p, variant).run(ctx, run, newRecord(p), observer)
}

// watch lets an observer see the run that begins.
func (w *world) watch(o Observer) {
	w.observer, w.Trace, w.recovery.Recovered = o, nil, nil
	if o.Step != nil {
		w.Trace = w.reportStep
	}
	if o.Recovered != nil {
		w.recovery.Recovered = w.reportDowntimes
	}
}

var stepKinds = [...]StepKind{medium.Originated: Originated, medium.Handled: Handled, medium.Lost: Lost, medium.Overflowed: Overflowed}

func (w *world) reportStep(kind medium.StepKind, id batman.NodeID, m batman.OGM, d batman.Decision) {
	w.observer.Step(Step{Time: w.Now.Time(), Kind: stepKinds[kind], Node: id, OGM: m, Decision: d, NextHop: State{w}.NextHop(int(id), int(m.Originator))})
}

func (w *world) reportDowntimes(timed []recovery.Downtime) {
	var downtimes []Downtime
	for _, d := range timed {
		downtimes = append(downtimes, Downtime(d))
	}
	w.observer.Recovered(downtimes)
}

func (w *world) snapshot(v values) Snapshot {
	s := Snapshot{world: w, Time: w.Now.Time(), Running: w.Running, Metrics: map[string]float64{}}
	s.Nodes = lists.Map(w.Nodes, (*batman.Driver).Node) //nolint:staticcheck // the field is released with this type
	for i, metric := range w.plan.metrics {
		s.Metrics[metric.Key] = v[i]
	}
	for id, ports := range w.Ports {
		for _, p := range ports {
			if p.Open {
				quality := p.Pair.Quality[p.Pair.End(batman.NodeID(id))]
				s.Links = append(s.Links, topology.Link{From: id, To: int(p.Peer), Quality: quality})
			}
		}
	}
	if w.walkers != nil {
		s.Positions = w.walkers.Positions()
	}
	return s
}

func (o Observer) sample(w *world, v values) {
	if o.Sample != nil {
		o.Sample(w.snapshot(v))
	}
	if o.sampled != nil {
		o.sampled()
	}
}

// Downtime is for how long an event broke the way from a node to its gateway and
// back, or between the two nodes of one of [Focus.RoundTrips].
type Downtime struct {
	Node int
	// Seconds counts only if the way came Back.
	Seconds float64
	Back    bool
	// FirstTry is [Route.FirstTry] of the way out, taken when all round trips are back or the run ends.
	FirstTry float64
}
