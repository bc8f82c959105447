package sim

import (
	"sync"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/graph"
)

// routeJudge measures the installed routes against the best ones. Every figure is a sum
// over destinations, and one whose routes have not changed is not judged again.
type routeJudge struct {
	net              *network
	routes           *routes
	ties             bool
	judgesThroughput bool
	tallies          []tally

	// optimum is that of the network when the routes were last judged.
	optimum        *optimum
	own            optimum // the memory for an optimum that differs from the first
	optimumVersion int
	islands        [][]int
	islandsVersion int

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

// newJudge returns a judge that works on some cores. It leaves throughput at 0 unless asked.
func newJudge(n *network, mirror *routes, cores int, throughput bool) *routeJudge {
	j := &routeJudge{
		net: n, routes: mirror, ties: n.variant.Traits().Ties, judgesThroughput: throughput,
		tallies: make([]tally, n.destinations), tied: make([][]int, len(n.nodes)),
	}
	for range cores {
		j.walks = append(j.walks, newRouteWalk(len(n.owners)))
	}
	return j
}

// survey is the optimum and the islands of a network at the start of every run.
// The first run works it out for all.
type survey struct {
	once    sync.Once
	optimum optimum
	islands [][]int
}

// reset prepares the judge for a run. If the survey has yet to be made, it uses some cores for that.
func (j *routeJudge) reset(first *survey, cores int) {
	first.once.Do(func() {
		first.optimum.survey(j.net, cores)
		first.islands = j.net.adjacency().Islands()
	})
	clear(j.tallies)
	j.optimum, j.islands, j.optimumVersion, j.islandsVersion = &first.optimum, first.islands, 0, 0
}

func (j *routeJudge) currentIslands() [][]int {
	if j.islandsVersion != j.net.version {
		j.islands, j.islandsVersion = j.net.adjacency().Islands(), j.net.version
	}
	return j.islands
}

// total returns the sum of the tallies of all destinations.
func (j *routeJudge) total() tally {
	if j.optimumVersion != j.net.version {
		j.own.survey(j.net, len(j.walks))
		j.optimum, j.optimumVersion = &j.own, j.net.version
		clear(j.tallies)
	}
	// Judging ties asks the nodes, which only one core may do.
	if len(j.walks) > 1 && !j.ties {
		inParallel(len(j.walks), len(j.tallies), j.refresh)
	}
	var sum tally
	for destination := range j.tallies {
		j.refresh(0, destination)
		t := &j.tallies[destination]
		sum.missing += t.missing
		sum.hops += t.hops
		sum.errors += t.errors
		sum.wrong += t.wrong
		sum.loops += t.loops
		sum.delivery += t.delivery
		sum.throughput += t.throughput
	}
	return sum
}

// refresh judges a destination again, if its routes may have changed.
func (j *routeJudge) refresh(core, destination int) {
	// Ties can come and go while the installed hop stays.
	if t := &j.tallies[destination]; !t.valid || j.ties || t.revision != j.routes.revision[destination] {
		j.judge(batman.NodeID(destination), t, &j.walks[core])
	}
}

func (j *routeJudge) judge(destination batman.NodeID, t *tally, walk *routeWalk) {
	installed, distances := j.routes.toward(destination), j.optimum.toward(destination)
	*t = tally{valid: true, revision: j.routes.revision[destination]}
	// While every hop is lossless and leads on, there is no need to follow them.
	certain := j.routes.cycles[destination] == 0 && !j.net.hasInterfaceTables()
	ports, routed, wrong := j.net.ports, 0, 0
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
	if j.ties {
		j.judgeTies(destination, t)
	}
	if !certain {
		t.delivery = j.sumOverRoutes(walk, destination, deliveryChance)
	}
	if j.judgesThroughput {
		t.throughput = j.sumOverRoutes(walk, destination, bottleneck)
	}
	// Hops on shortest paths all lead nearer, so a cycle needs an error.
	if j.routes.cycles[destination] > 0 || j.ties && t.errors > 0 && j.cycles.Find(len(ports), func(id int) []int { return j.tied[id] }) != nil {
		t.loops = 1
	}
}

// sumOverRoutes adds up a value for the nodes that are connected to a destination.
func (j *routeJudge) sumOverRoutes(walk *routeWalk, destination batman.NodeID, kind pathValue) (sum float64) {
	distances := j.optimum.toward(destination)
	for id, value := range walk.follow(j.net, j.routes.toward(destination), destination, kind) {
		if distances[id] != unreachable && id != int(destination) {
			sum += value
		}
	}
	return sum
}

// judgeTies counts all best next hops, and not only the installed ones.
func (j *routeJudge) judgeTies(destination batman.NodeID, t *tally) {
	distances := j.optimum.toward(destination)
	t.hops, t.errors, t.wrong = 0, 0, 0
	for id, next := range j.routes.toward(destination)[:len(j.tied)] {
		if j.tied[id] = j.tied[id][:0]; next == noHop {
			continue
		}
		j.best = j.net.nodes[id].BestHops(j.best[:0], destination)
		errors := 0
		for _, s := range j.best {
			p := &j.net.ports[id][s]
			if !p.leadsNearer(distances, id) {
				errors++
			}
			j.tied[id] = append(j.tied[id], int(p.peer))
		}
		t.hops += len(j.best)
		t.errors += errors
		if errors == len(j.best) {
			t.wrong++
		}
	}
}
