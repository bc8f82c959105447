package sim

import (
	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/graph"
)

// meter takes the samples of a run. Every route metric is a sum over
// destinations, and one whose routes have not changed is not judged again.
type meter struct {
	w                *world
	ties             bool
	judgesThroughput bool
	tallies          []tally

	optimum        *optimum
	own            optimum // the memory for an optimum that differs from the plan's
	optimumVersion int
	islands        [][]int
	islandsVersion int

	deliverySum, throughputSum float64
	warmSamples                int

	walks []routeWalk // by core
	best  []batman.Slot
	// tied has each node's best next hops to the destination being judged.
	tied   [][]int
	cycles graph.CycleFinder
}

// tally judges the routes to one destination.
type tally struct {
	valid                               bool
	revision                            uint32
	missing, hops, errors, wrong, loops int
	delivery, throughput                float64
}

func newMeter(w *world) *meter {
	size, walks := len(w.nodes), make([]routeWalk, w.cores)
	for core := range walks {
		walks[core] = newRouteWalk(len(w.owners))
	}
	return &meter{
		w: w, ties: w.variant.Traits().Ties, tallies: make([]tally, w.destinations), walks: walks, tied: make([][]int, size),
		judgesThroughput: w.plan.judgesThroughput(),
	}
}

func (m *meter) reset() {
	clear(m.tallies)
	m.optimum, m.islands = m.w.plan.firstOptimum(m.w.network)
	m.optimumVersion, m.islandsVersion = 0, 0
	m.deliverySum, m.throughputSum, m.warmSamples = 0, 0, 0
}

func (m *meter) currentIslands() [][]int {
	if m.islandsVersion != m.w.version {
		m.islands, m.islandsVersion = m.w.adjacency().Islands(), m.w.version
	}
	return m.islands
}

func (m *meter) measure(v values) {
	w := m.w
	clear(v)
	m.measureRoutes(v)
	w.takeMeasures(v[metricCount:])
	v[undetectedLinks] = float64(w.undetectedLinks())
	v[loopTime] = w.routes.loopTime(w.now).time()
	v[nextHopChanges] = float64(w.routes.changes)
	if w.now >= w.plan.warmup {
		m.deliverySum += v[delivery]
		m.warmSamples++
		m.throughputSum += v[throughputMean]
		w.countHops()
		v[deliveryMean] = m.deliverySum / float64(m.warmSamples)
	}
	v[throughputMean] = m.throughputSum / float64(max(m.warmSamples, 1))
	for _, rate := range w.trafficRates() {
		v[frameRate], v[wireByteRate] = v[frameRate]+rate.frames, v[wireByteRate]+rate.bytes
	}

	load, nodes := w.medium.load(), float64(len(w.nodes))
	v[bufferNow] = float64(load.waiting) / nodes
	v[bufferMax], v[bufferOverflows] = float64(load.longest), float64(load.overflows)
	v[ogmsSent] = float64(w.sent)
	if w.now > 0 {
		v[bufferMean] = load.integral / float64(w.now) / nodes
		v[ogmRate] = v[ogmsSent] / w.now.time() / nodes
		v[byteRate] = v[ogmRate] * float64(w.variant.Traits().WireBytes)
		if w.sentBytes > 0 {
			v[byteRate] = float64(w.sentBytes) / w.now.time() / nodes
		}
	}
}

func (m *meter) measureRoutes(v values) {
	if m.optimumVersion != m.w.version {
		m.own.survey(m.w.network, m.w.cores)
		m.optimum, m.optimumVersion = &m.own, m.w.version
		clear(m.tallies)
	}
	// Judging ties asks the nodes, which only one core may do.
	if len(m.walks) > 1 && !m.ties {
		inParallel(len(m.walks), len(m.tallies), m.refresh)
	}
	var sum tally
	for destination := range m.tallies {
		m.refresh(0, destination)
		t := &m.tallies[destination]
		sum.missing += t.missing
		sum.hops += t.hops
		sum.errors += t.errors
		sum.wrong += t.wrong
		sum.loops += t.loops
		sum.delivery += t.delivery
		sum.throughput += t.throughput
	}
	v[missingRoutes], v[nextHops], v[loops] = float64(sum.missing), float64(sum.hops), float64(sum.loops)
	v[routeErrors], v[wrongRoutes] = float64(sum.errors), float64(sum.wrong)
	v[runsWithErrors] = min(v[routeErrors], 1)
	if pairs := float64(m.optimum.connected); pairs > 0 {
		v[delivery], v[bestDelivery] = sum.delivery/pairs, m.optimum.bestDelivery/pairs
		v[throughputMean] = sum.throughput / pairs // measure averages it over time
	}
}

// refresh judges a destination again, if its routes may have changed.
func (m *meter) refresh(core, destination int) {
	// Ties can come and go while the installed hop stays.
	if t := &m.tallies[destination]; !t.valid || m.ties || t.revision != m.w.routes.revision[destination] {
		m.judge(batman.NodeID(destination), t, &m.walks[core])
	}
}

func (m *meter) judge(destination batman.NodeID, t *tally, walk *routeWalk) {
	w := m.w
	installed, distances := w.routes.toward(destination), m.optimum.toward(destination)
	*t = tally{valid: true, revision: w.routes.revision[destination]}
	// While every hop is lossless and leads on, there is no need to follow them.
	certain := w.routes.cycles[destination] == 0 && !w.hasInterfaceTables()
	ports, routed, wrong := w.ports, 0, 0
	for id, next := range installed[:len(ports)] {
		if next == noHop {
			if distances[id] != unreachable && id != int(destination) {
				t.missing++
			}
			continue
		}
		routed++
		p := &ports[id][next.slot]
		if !p.perfect || installed[next.table] == noHop && next.table != tableID(destination) {
			certain = false
		}
		if !p.leadsNearer(distances, id) {
			wrong++
		}
	}
	t.delivery, t.hops, t.errors, t.wrong = float64(routed), routed, wrong, wrong
	if m.ties {
		m.judgeTies(destination, t)
	}
	if !certain {
		t.delivery = m.sumOverRoutes(walk, destination, deliveryChance)
	}
	if m.judgesThroughput {
		t.throughput = m.sumOverRoutes(walk, destination, bottleneck)
	}
	// Hops on shortest paths all lead nearer, so a cycle needs an error.
	if w.routes.cycles[destination] > 0 || m.ties && t.errors > 0 && m.cycles.Find(len(ports), func(id int) []int { return m.tied[id] }) != nil {
		t.loops = 1
	}
}

// sumOverRoutes adds up a value for the nodes that are connected to a destination.
func (m *meter) sumOverRoutes(walk *routeWalk, destination batman.NodeID, kind pathValue) (sum float64) {
	distances := m.optimum.toward(destination)
	for id, value := range walk.follow(m.w.network, m.w.routes.toward(destination), destination, kind) {
		if distances[id] != unreachable && id != int(destination) {
			sum += value
		}
	}
	return sum
}

// judgeTies counts all best next hops, and not only the installed ones.
func (m *meter) judgeTies(destination batman.NodeID, t *tally) {
	distances := m.optimum.toward(destination)
	t.hops, t.errors, t.wrong = 0, 0, 0
	for id, next := range m.w.routes.toward(destination)[:len(m.tied)] {
		if m.tied[id] = m.tied[id][:0]; next == noHop {
			continue
		}
		m.best = m.w.nodes[id].BestHops(m.best[:0], destination)
		errors := 0
		for _, s := range m.best {
			p := &m.w.ports[id][s]
			if !p.leadsNearer(distances, id) {
				errors++
			}
			m.tied[id] = append(m.tied[id], int(p.peer))
		}
		t.hops += len(m.best)
		t.errors += errors
		if errors == len(m.best) {
			t.wrong++
		}
	}
}

// leadsNearer reports whether a port of a node lies on a shortest path.
func (p *port) leadsNearer(distances []uint16, id int) bool {
	return p.twoWay && int(distances[p.peer])+1 == int(distances[id])
}
