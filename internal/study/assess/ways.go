package assess

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// ways are the routes of all nodes.
type ways struct {
	nodes []Node
	// load has the routes that pass through each element.
	load map[element][]*route
}

// route is from a node to a destination, with the nodes after the first.
type route struct {
	node, destination int
	path              []int
}

// observed sums up the samples of one route.
type observed struct {
	samples int
	sum     Figures
	byRun   []Figures // the parts of sum
	// paths are those that worked, in the order that they were first seen.
	paths []seenPath
}

type seenPath struct {
	nodes   []int
	samples int
}

func (o *observed) addPath(nodes []int, samples int) {
	if i := slices.IndexFunc(o.paths, func(p seenPath) bool { return slices.Equal(p.nodes, nodes) }); i >= 0 {
		o.paths[i].samples += samples
	} else {
		o.paths = append(o.paths, seenPath{slices.Clone(nodes), samples})
	}
}

func (f *Figures) add(other Figures, weight float64) {
	f.Working += weight * other.Working
	f.Score += weight * other.Score
	f.Hops += weight * other.Hops
	f.FirstTry += weight * other.FirstTry
	f.Delivery += weight * other.Delivery
	f.Throughput += weight * other.Throughput
	f.ChangesPerHour += weight * other.ChangesPerHour
}

// over returns sums as rounded means. Hops counts only where routes work.
func (f Figures) over(count int) Figures {
	mean := func(sum float64) float64 { return rounded(sum / float64(max(count, 1))) }
	means := Figures{mean(f.Working), mean(f.Score), 0, mean(f.FirstTry), mean(f.Delivery), mean(f.Throughput), mean(f.ChangesPerHour)}
	if f.Working > 0 {
		means.Hops = rounded(f.Hops / f.Working)
	}
	return means
}

func rounded(x float64) float64 { return math.Round(x*1e4) / 1e4 }

// likeliest returns the likeliest path through the likeliest next hop, and that hop's share.
func (o *observed) likeliest() (path []int, share float64) {
	if len(o.paths) == 0 {
		return nil, 0
	}
	byHop := map[int]int{}
	for _, p := range o.paths {
		byHop[p.nodes[0]] += p.samples
	}
	best := slices.MaxFunc(o.paths, func(a, b seenPath) int {
		return cmp.Or(byHop[a.nodes[0]]-byHop[b.nodes[0]], b.nodes[0]-a.nodes[0], a.samples-b.samples)
	})
	return best.nodes, rounded(float64(byHop[best.nodes[0]]) / o.sum.Working)
}

// observer returns one that fills a table by destination and node of the map.
// Between all pairs, it keeps only each route's last path.
func (m *mesh) observer(f focused, table [][]observed) sim.Observer {
	var path []int
	settings, rates := f.Settings, m.variant.Traits().Rates
	return sim.Observer{Sample: func(s sim.Snapshot) {
		last := s.Time > settings.Until-settings.Sample/2
		for destination := 0; destination < len(table) && s.Time >= settings.Warmup; destination++ {
			for _, id := range m.islands[m.islandOf[f.original[destination]]] {
				o, r := &table[destination][id], s.Route(f.place[id], destination, path)
				if o.samples, path = o.samples+1, r.Path; last {
					o.sum.ChangesPerHour = float64(o.samples*r.Changes) * 3600 / (settings.Until - settings.Warmup)
				}
				if !r.Works || len(path) == 0 {
					continue
				}
				if !rates {
					r.Throughput = 0
				}
				o.sum.add(Figures{1, float64(r.Score), float64(len(path)), r.FirstTry, r.Delivery, r.Throughput, 0}, 1)
				if last || !m.allPairs {
					for i, hop := range path {
						path[i] = f.original[hop]
					}
					o.addPath(path, 1)
				}
			}
		}
	}}
}

// observe returns, by destination and node, the samples of all runs.
func (s *simulator) observe(ctx context.Context, m *mesh, destinations []int) ([][]observed, error) {
	f, err := s.focus(m, destinations, nil)
	if err != nil {
		return nil, err
	}
	runs := make([][][]observed, f.Settings.Runs)
	f.Watch = func(_ batman.Variant, run int) sim.Observer {
		for range destinations {
			runs[run] = append(runs[run], make([]observed, m.source.Len()))
		}
		return m.observer(f, runs[run])
	}
	if err := s.run(ctx, f.Experiment); err != nil {
		return nil, err
	}
	for i, run := range runs {
		for destination, row := range run {
			for id, o := range row {
				total := &runs[0][destination][id]
				if total.byRun = append(total.byRun, o.sum); i == 0 {
					continue
				}
				total.samples += o.samples
				total.sum.add(o.sum, 1)
				for _, p := range o.paths {
					total.addPath(p.nodes, p.samples)
				}
			}
		}
	}
	return runs[0], nil
}

func (s *simulator) ways(ctx context.Context, m *mesh) (w ways, err error) {
	var table [][]observed
	destinations := m.destinations()
	if len(destinations) > 0 {
		if table, err = s.observe(ctx, m, destinations); err != nil {
			return w, err
		}
	}
	w.load = map[element][]*route{}
	for id := range m.source.Len() {
		details := m.source.Details(id)
		node := Node{
			Node: m.ref(id), Name: m.source.Name(id), Clients: details.Clients, IsGateway: m.isGateway(id),
			Path: []Ref{}, ReportedNextHop: m.ref(details.NextHop),
		}
		total := observed{byRun: make([]Figures, m.settings.Runs)}
		for _, i := range m.judgedDestinations(id, destinations, table) {
			o := &table[i][id]
			// A node has no samples toward a destination that it is cut off from.
			total.samples += table[i][destinations[i]].samples
			total.sum.add(o.sum, 1)
			for run, sum := range o.byRun {
				total.byRun[run].add(sum, 1)
			}
			path, share := o.likeliest()
			w.carry(&route{id, destinations[i], path})
			if !m.allPairs {
				node.Gateway, node.GatewayChosen = m.ref(destinations[i]), m.stated[id] == topology.NoNode
				node.Path, node.NextHopShare = m.refs(path), share
			}
		}
		if node.Figures = total.sum.over(total.samples); len(node.Path) > 0 {
			node.NextHop = node.Path[0]
		}
		for _, sum := range total.byRun {
			node.ByRun = append(node.ByRun, sum.over(total.samples/m.settings.Runs))
		}
		if id != m.removed {
			w.nodes = append(w.nodes, node)
		}
	}
	slices.SortStableFunc(w.nodes, worstFirst)
	return w, nil
}

// judgedDestinations returns the indexes of those by which a node is judged: all
// others, its own gateway, or as in batman-adv the gateway with the best score.
func (m *mesh) judgedDestinations(id int, destinations []int, table [][]observed) (judged []int) {
	best := 0.0
	for i, destination := range destinations {
		switch score := table[i][id].sum.Score; {
		case m.isGateway(id) || destination == id:
		case m.allPairs:
			if m.judgesPair(id, destination) {
				judged = append(judged, i)
			}
		case m.stated[id] == destination:
			return []int{i}
		case m.stated[id] == topology.NoNode && score > best:
			judged, best = []int{i}, score
		}
	}
	return judged
}

// judgesPair keeps to the pairs that are connected at present, so that a change
// cannot look good by cutting off the far ones. A lone node has none of those.
func (m *mesh) judgesPair(id, destination int) bool {
	if present := m.present; present != nil && len(present.islands[present.islandOf[id]]) > 1 {
		m = present
	}
	return m.islandOf[id] == m.islandOf[destination]
}

// carry adds a route to the load of the links and relays on its path.
func (w ways) carry(r *route) {
	from := r.node
	for _, to := range r.path {
		w.load[linkElement(from, to)] = append(w.load[linkElement(from, to)], r)
		if from = to; to != r.destination {
			w.load[nodeElement(to)] = append(w.load[nodeElement(to)], r)
		}
	}
}

func worstFirst(a, b Node) int {
	if a.IsGateway != b.IsGateway {
		if a.IsGateway {
			return 1
		}
		return -1
	}
	return cmp.Or(cmp.Compare(a.Score, b.Score), cmp.Compare(a.FirstTry, b.FirstTry), b.Clients-a.Clients)
}

func summarise(nodes []Node) (s Summary) {
	var sum Figures
	for _, n := range nodes {
		switch {
		case n.IsGateway:
			continue
		case n.Working == 0:
			s.Unreachable++
		case n.Poor():
			s.Poor++
		}
		n.Hops *= n.Working
		sum.add(n.Figures, 1)
		s.Nodes++
	}
	s.Mean = sum.over(s.Nodes - s.Unreachable)
	return s
}
