package assess

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/internal/base/stopwatch"
	"github.com/batlab/batlab/sim"
)

// outageLimit is how long a broken route is waited for. The kernel drops a dead next
// hop after the purge time, and a dead gateway after twice that. With very long
// intervals, it takes longer still that a silent link is worth nothing.
func (m *mesh) outageLimit() float64 {
	const purges, furtherRounds = 3, 16
	return max(purges*m.settings.Forget, float64(m.settings.Window+furtherRounds)*m.round)
}

// downtime fails an element in a settled mesh, and times the routes that it carried.
func (s *simulator) downtime(ctx context.Context, m *mesh, busy busyElement) (Downtime, error) {
	busy = m.busy(busy.element, busy.routes)
	routes, cutOff := busy.timed(m), len(m.cutOff(busy.element))
	if len(routes) == 0 {
		return Downtime{Limit: m.outageLimit(), CutOff: cutOff}, nil
	}
	f, err := s.failureExperiment(m, busy.element, routes)
	if err != nil {
		return Downtime{}, err
	}
	d, err := s.timeFailure(ctx, f.Experiment, m.outageLimit())
	d.CutOff, d.Sampled = cutOff, len(routes) < len(busy.routes)
	if err != nil || f.Settings.UnnamedInterfaces == sim.Separate || !sim.SharesUnnamedInterface(f.Topology) {
		return d, err
	}
	// Two runs show whether the other assumption is worth the rest.
	f.Settings.UnnamedInterfaces = sim.Separate
	trial, err := s.playRuns(ctx, f.Experiment, nil, 2)
	if other := sumUp(trial, m.outageLimit()); err != nil || other.RunsBroken > 0 && !d.differsFrom(other, 0.1) {
		return d, err
	}
	other, err := s.timeFailure(ctx, f.Experiment, m.outageLimit())
	if other.CutOff, other.Sampled = d.CutOff, d.Sampled; d.differsFrom(other, 0.25) {
		d.WithSeparateInterfaces = &other
	}
	return d, err
}

// failureExperiment plays the floods of both ends of the routes. With gateways,
// those of nearby routers fill up the sample, as their ways back may break too.
func (s *simulator) failureExperiment(m *mesh, e element, routes []*route) (focused, error) {
	part := m.around(e, routes)
	followed := slices.Concat(part.gateways, part.routers[:min(len(part.routers), mostTimed)])
	if m.allPairs {
		followed = nil
	}
	for _, r := range routes {
		followed = append(followed, r.node, r.destination)
	}
	slices.Sort(followed)
	f, err := s.focus(m, part.connections, slices.Compact(followed), nil)
	for i := 0; err == nil && m.allPairs && i < len(routes); i++ {
		f.Focus.RoundTrips = append(f.Focus.RoundTrips, [2]int{f.place[routes[i].node], f.place[routes[i].destination]})
	}
	// Nodes are free to select another gateway for a few rounds before the failure.
	const freeRounds = 4
	event := m.named(e).Failure()
	event.At = m.settings.Warmup + freeRounds*m.round
	f.Dynamics.Events = []sim.Event{event}
	f.Settings.Until = event.At + m.outageLimit() + stopwatch.SteadyIntervals*m.round
	f.Settings.Sample = f.Settings.Until
	return f, err
}

// timeFailure plays more runs on a small part of a map, and more again where few
// of them had a route through the element.
func (s *simulator) timeFailure(ctx context.Context, e sim.Experiment, limit float64) (d Downtime, err error) {
	const leastRuns, manyRuns, mostBatches, budget = 6, 24, 4, 50_000
	batch := max(e.Settings.Runs, min(max(budget/(e.Topology.LinkCount()*len(e.Focus.StandsFor)), leastRuns), manyRuns))
	var runs [][]sim.Downtime
	for err == nil && d.RunsBroken < leastRuns && len(runs) < mostBatches*batch {
		runs, err = s.playRuns(ctx, e, runs, len(runs)+batch)
		d = sumUp(runs, limit)
	}
	return d, err
}

// playRuns adds to those that are played, up to a count.
func (s *simulator) playRuns(ctx context.Context, e sim.Experiment, played [][]sim.Downtime, count int) ([][]sim.Downtime, error) {
	runs := append(played, make([][]sim.Downtime, count-len(played))...)
	var workers errgroup.Group
	workers.SetLimit(cmp.Or(s.Jobs, runtime.GOMAXPROCS(0)))
	e.Settings.Runs = count
	for run := len(played); run < count; run++ {
		workers.Go(func() (err error) {
			runs[run], err = playUntilBack(ctx, e, run)
			return err
		})
	}
	return runs, workers.Wait()
}

// playUntilBack plays one run until the routes that its event broke are back.
func playUntilBack(ctx context.Context, e sim.Experiment, run int) (downtimes []sim.Downtime, err error) {
	untilBack, allBack := context.WithCancel(ctx)
	defer allBack()
	err = sim.Observe(untilBack, e, e.Variants[0], run, sim.Observer{Recovered: func(broken []sim.Downtime) {
		downtimes = broken
		allBack()
	}})
	if untilBack.Err() != nil {
		err = ctx.Err()
	}
	return downtimes, err
}

func sumUp(runs [][]sim.Downtime, limit float64) Downtime {
	var means, longest, firstTry stats.Sample
	var shares []float64
	d, broken, notBack := Downtime{Limit: limit, Runs: len(runs)}, 0, 0
	for _, run := range runs {
		var back stats.Sample
		for _, route := range run {
			if firstTry.Add(route.FirstTry); route.Back && route.Seconds <= limit {
				back.Add(route.Seconds)
			}
		}
		if broken, notBack = broken+len(run), notBack+len(run)-back.N(); len(run) > 0 {
			shares = append(shares, stats.Round(1-float64(back.N())/float64(len(run))))
		}
		if back.N() > 0 {
			means.Add(back.Mean())
			longest.Add(back.Max())
		}
	}
	d.Seconds, d.Longest, d.RunsBack, d.NotBack = summary(&means), summary(&longest), means.N(), stats.Round(float64(notBack)/float64(max(broken, 1)))
	if d.RunsBroken, d.FirstTry = len(shares), stats.Round(firstTry.Mean()); shares != nil {
		d.NotBackRange = [2]float64{slices.Min(shares), slices.Max(shares)}
	}
	return d
}

// summary gives no interval for so few runs that it would say nothing.
func summary(s *stats.Sample) *sim.Summary {
	const leastRuns = 4
	if s.N() == 0 {
		return nil
	}
	summary := &sim.Summary{Mean: stats.Round(s.Mean()), Max: stats.Round(s.Max())}
	if s.N() >= leastRuns {
		interval := new(stats.Student).Interval(s)
		summary.CI95 = &[2]float64{stats.Round(max(interval[0], 0)), stats.Round(interval[1])}
	}
	return summary
}

// differsFrom reports whether two mean outages are some share apart, and beyond each other's intervals.
func (d Downtime) differsFrom(other Downtime, noticeable float64) bool {
	if d.Seconds == nil || other.Seconds == nil {
		return math.Abs(d.NotBack-other.NotBack) > noticeable
	}
	a, b := d.Seconds, other.Seconds
	overlap := a.CI95 != nil && b.CI95 != nil && a.CI95[0] <= b.CI95[1] && b.CI95[0] <= a.CI95[1]
	return !overlap && math.Abs(a.Mean-b.Mean) > noticeable*max(a.Mean, b.Mean)
}
