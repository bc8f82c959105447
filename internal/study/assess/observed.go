package assess

import (
	"cmp"
	"context"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/sim"
)

// observed sums up the samples of one route.
type observed struct {
	// selected counts the samples in which the destination was the node's gateway.
	samples, selected int
	sum               Figures
	byRun             []Figures // the parts of sum
	// paths are those that worked, in the order that they were first seen.
	paths []seenPath
}

// seenPath has the nodes after the first, and the link to each as an index of [focused.links].
type seenPath struct {
	nodes, links []int
	samples      int
}

func (o *observed) addPath(path seenPath) {
	if i := slices.IndexFunc(o.paths, func(p seenPath) bool { return slices.Equal(p.links, path.links) }); i >= 0 {
		o.paths[i].samples += path.samples
	} else {
		o.paths = append(o.paths, seenPath{slices.Clone(path.nodes), slices.Clone(path.links), path.samples})
	}
}

func (o *observed) addRun(run observed) {
	o.samples, o.selected, o.byRun = o.samples+run.samples, o.selected+run.selected, append(o.byRun, run.sum)
	o.sum.add(run.sum)
	for _, p := range run.paths {
		o.addPath(p)
	}
}

func (f *Figures) add(other Figures) {
	f.Working += other.Working
	f.Score += other.Score
	f.Hops += other.Hops
	f.FirstTry += other.FirstTry
	f.Delivery += other.Delivery
	f.Throughput += other.Throughput
	f.ChangesPerHour += other.ChangesPerHour
}

// over returns sums as rounded means. Hops counts only where routes work.
func (f Figures) over(count int) Figures {
	mean := func(sum float64) float64 { return stats.Round(sum / float64(max(count, 1))) }
	means := Figures{mean(f.Working), mean(f.Score), 0, mean(f.FirstTry), mean(f.Delivery), mean(f.Throughput), mean(f.ChangesPerHour)}
	if f.Working > 0 {
		means.Hops = stats.Round(f.Hops / f.Working)
	}
	return means
}

// likeliest returns the likeliest path through the likeliest next hop, and that hop's share.
func (o *observed) likeliest() (path seenPath, share float64) {
	if len(o.paths) == 0 {
		return path, 0
	}
	byHop := map[int]int{}
	for _, p := range o.paths {
		byHop[p.nodes[0]] += p.samples
	}
	path = slices.MaxFunc(o.paths, func(a, b seenPath) int {
		return cmp.Or(byHop[a.nodes[0]]-byHop[b.nodes[0]], b.nodes[0]-a.nodes[0], a.samples-b.samples)
	})
	return path, stats.Round(float64(byHop[path.nodes[0]]) / o.sum.Working)
}

// watcher fills one run's table, by destination and node of the map.
type watcher struct {
	*mesh
	f                focused
	table            [][]observed
	judgesThroughput bool
	route            sim.Route
}

func (w *watcher) sample(s sim.Snapshot) {
	for destination := 0; destination < len(w.table) && s.Time >= w.settings.Warmup; destination++ {
		for _, id := range w.islands[w.islandOf[w.f.original[destination]]] {
			s.Follow(w.f.place[id], destination, &w.route)
			if w.note(&w.table[destination][id], s.Time); s.Gateway(w.f.place[id]) == destination {
				w.table[destination][id].selected++
			}
		}
	}
}

// note adds the route that was just followed. Between all pairs, it keeps only each route's last path.
func (w *watcher) note(o *observed, time float64) {
	const secondsPerHour = 3600
	r, settings := &w.route, &w.settings
	last := time > settings.Until-settings.Sample/2
	if o.samples++; last {
		o.sum.ChangesPerHour = float64(o.samples*r.Changes) * secondsPerHour / (settings.Until - settings.Warmup)
	}
	if !r.Works || len(r.Path) == 0 {
		return
	}
	if !w.judgesThroughput {
		r.Throughput = 0
	}
	o.sum.add(Figures{1, float64(r.Score), float64(len(r.Path)), r.FirstTry, r.Delivery, r.Throughput, 0})
	if last || !w.allPairs {
		for i, hop := range r.Path {
			r.Path[i] = w.f.original[hop]
		}
		o.addPath(seenPath{r.Path, r.Links, 1})
	}
}

// observe returns, by destination and node, the samples of all runs, and the links that their paths refer to.
func (s *simulator) observe(ctx context.Context, m *mesh, destinations []int) ([][]observed, []link, error) {
	defer s.finish(wayWork)
	if len(destinations) == 0 {
		return nil, nil, nil
	}
	f, err := s.focus(m, m.connections, destinations, nil)
	if err != nil {
		return nil, nil, err
	}
	newTable := func() [][]observed {
		return lists.Map(destinations, func(int) []observed { return make([]observed, m.graph.Len()) })
	}
	runs := make([][][]observed, f.Settings.Runs)
	e := f.Experiment
	e.Focus.NearestGateways = m.usesNearestGateways
	e.Watch = func(_ batman.Variant, run int) sim.Observer {
		runs[run] = newTable()
		return sim.Observer{Sample: (&watcher{mesh: m, f: f, table: runs[run], judgesThroughput: s.judgesThroughput}).sample}
	}
	if err := s.run(ctx, wayWork, e); err != nil {
		return nil, nil, err
	}
	total := newTable()
	for _, run := range runs {
		for destination, row := range run {
			for id, o := range row {
				total[destination][id].addRun(o)
			}
		}
	}
	return total, f.links(), nil
}
