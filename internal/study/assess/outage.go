package assess

import (
	"cmp"
	"context"
	"maps"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/batlab/batlab/internal/graph"
	"github.com/batlab/batlab/internal/stats"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// timed returns the routes whose outage is measured, and their destinations: an
// even sample of those to the destinations that the element carries most.
func (b busyElement) timed(m *mesh) (routes []*route, destinations []int) {
	const mostRoutes, mostDestinations = 40, 4
	routes = slices.DeleteFunc(slices.Clone(b.routes), func(r *route) bool { return m.islandOf[r.node] != m.islandOf[r.destination] })
	carried := map[int]int{}
	for _, r := range routes {
		carried[r.destination]++
	}
	destinations = slices.SortedFunc(maps.Keys(carried), func(a, b int) int { return cmp.Or(carried[b]-carried[a], a-b) })
	destinations = destinations[:min(len(destinations), mostDestinations)]
	routes = slices.DeleteFunc(routes, func(r *route) bool { return !slices.Contains(destinations, r.destination) })
	sample := make([]*route, min(len(routes), mostRoutes))
	for i := range sample {
		sample[i] = routes[i*len(routes)/len(sample)]
	}
	return sample, destinations
}

// around returns the mesh with only the links that bear on some routes when an
// element fails. It keeps the gateways, the nodes that the routes pass through,
// before the failure or on a shortest way round, and the nodes nearest to those
// by other links than tunnels.
func (m *mesh) around(e element, routes []*route) *mesh {
	const mostNearby = 100
	onWay, left := slices.Concat(m.gateways, []int{e.node, max(e.node, e.peer)}), m.without(e)
	for _, r := range routes {
		onWay = append(append(onWay, r.node), r.path...)
		distances := left.Distances(r.destination)
		for at := r.node; distances[at] > 0; onWay = append(onWay, at) {
			at = left[at][slices.IndexFunc(left[at], func(id int) bool { return distances[id] < distances[at] })]
		}
	}
	slices.Sort(onWay)
	onWay = slices.Compact(onWay)

	// One more node leads to all that are on a way.
	local := append(make(topology.Adjacency, len(m.adjacency)), onWay)
	for _, c := range m.connections {
		if c.Type != topology.VPN && !m.isGateway(c.A) && !m.isGateway(c.B) {
			local[c.A], local[c.B] = append(local[c.A], c.B), append(local[c.B], c.A)
		}
	}
	kept := slices.Repeat([]int{topology.Unreachable}, len(local))
	graph.BreadthFirst(local, len(local)-1, kept, topology.Unreachable, nil, len(onWay)+mostNearby)
	part := *m
	part.connections = slices.DeleteFunc(slices.Clone(m.connections), func(c topology.Connection) bool {
		return kept[c.A] == topology.Unreachable || kept[c.B] == topology.Unreachable
	})
	return &part
}

// outage fails an element in a settled mesh, and times the routes that it carried.
func (s *simulator) outage(ctx context.Context, m *mesh, busy busyElement) (Outage, error) {
	// A link that has fallen silent is worth nothing after one window.
	const leastRuns, furtherRounds, pollsPerInterval = 6, 16, 5
	o := Outage{Element: m.named(busy.element), Routes: len(busy.routes), Limit: float64(m.settings.Window+furtherRounds) * m.settings.Interval()}
	routes, destinations := busy.timed(m)
	if len(routes) == 0 {
		s.done++
		return o, nil
	}
	f, err := s.focus(m.around(busy.element, routes), destinations, nil)
	if err != nil {
		return o, err
	}
	settings := &f.Settings
	event := sim.Event{At: settings.Warmup, Kind: sim.NodeStop, Node: m.source.Name(busy.node)}
	if busy.isLink() {
		event.Kind, event.Peer = sim.LinkDown, m.source.Name(busy.peer)
	}
	settings.Runs, settings.Until, settings.Sample = max(settings.Runs, leastRuns), event.At+o.Limit, settings.Interval()/pollsPerInterval
	f.Dynamics.Events, o.Runs = []sim.Event{event}, settings.Runs
	runs, progress := make([][]stopwatch, o.Runs), s.nextStep()
	var workers errgroup.Group
	workers.SetLimit(cmp.Or(s.Jobs, runtime.GOMAXPROCS(0)))
	for run := range runs {
		workers.Go(func() (err error) {
			runs[run], err = f.timeRoutes(ctx, run, routes)
			return err
		})
	}
	err = workers.Wait()
	progress(1)
	o.sumUp(runs)
	return o, err
}

// timeRoutes plays one run until the routes that its event broke are back.
func (f focused) timeRoutes(ctx context.Context, run int, routes []*route) ([]stopwatch, error) {
	untilBack, allBack := context.WithCancel(ctx)
	defer allBack()
	var r sim.Route
	watches, failure := make([]stopwatch, len(routes)), f.Dynamics.Events[0].At
	err := sim.Observe(untilBack, f.Experiment, f.Variants[0], run, sim.Observer{Sample: func(s sim.Snapshot) {
		for i := 0; i < len(routes) && s.Time >= failure-2*f.Settings.Sample; i++ {
			r = s.Route(f.place[routes[i].node], f.place[routes[i].destination], r.Path)
			watches[i].poll(s.Time-failure, r.Works, f.Settings.Interval())
		}
		if s.Time > failure && !slices.ContainsFunc(watches, func(w stopwatch) bool { return w.broken && !w.steady }) {
			allBack()
		}
	}})
	if untilBack.Err() != nil {
		err = ctx.Err()
	}
	return watches, err
}

// stopwatch times one route in one run.
type stopwatch struct {
	workedBefore, polled, broken bool
	// since is when the route last began to work. steady says that it has kept on.
	since           float64
	working, steady bool
}

// poll takes the time since the failure.
func (w *stopwatch) poll(after float64, works bool, interval float64) {
	const steadyIntervals = 5
	switch {
	case after < 0:
		w.workedBefore = works
	case !w.polled:
		w.polled, w.broken = true, w.workedBefore && !works
	case w.steady:
	case works && !w.working:
		w.since, w.working = after, true
	default:
		w.working, w.steady = works, works && after-w.since >= steadyIntervals*interval
	}
}

func (o *Outage) sumUp(runs [][]stopwatch) {
	var means, longest stats.Sample
	broken, notBack := 0, 0
	for _, run := range runs {
		var back stats.Sample
		for _, w := range run {
			switch {
			case !w.broken:
				continue
			case w.steady:
				back.Add(w.since)
			default:
				notBack++
			}
			broken++
		}
		if back.N() > 0 {
			means.Add(back.Mean())
			longest.Add(back.Max())
		}
	}
	o.Seconds, o.Longest, o.NotBack = summary(&means), summary(&longest), rounded(float64(notBack)/float64(max(broken, 1)))
}

func summary(s *stats.Sample) *sim.Summary {
	if s.N() == 0 {
		return nil
	}
	summary := &sim.Summary{Mean: rounded(s.Mean()), Max: rounded(s.Max())}
	if s.N() > 1 {
		interval := new(stats.Student).Interval(s)
		summary.CI95 = &[2]float64{rounded(max(interval[0], 0)), rounded(interval[1])}
	}
	return summary
}
