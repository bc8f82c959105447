package routes

import (
	"sync"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/graph"
	"github.com/batlab/batlab/sim/internal/network"
	"github.com/batlab/batlab/sim/internal/parallel"
)

// Judge measures the installed routes against the best ones. Every figure is a sum
// over destinations, and one whose routes have not changed is not judged again.
type Judge struct {
	net              *network.Network
	routes           *Mirror
	ties             bool
	judgesThroughput bool
	tallies          []Tally

	// Optimum is that of the network when the routes were last judged.
	Optimum        *Optimum
	own            Optimum // the memory for an optimum that differs from the first
	optimumVersion int
	islands        [][]int
	islandsVersion int

	walks []Walk // by core
	best  []batman.Slot
	// tied has each node's best next hops to the destination being judged.
	tied   [][]int
	cycles graph.CycleFinder
}

// Tally judges the routes to one destination.
type Tally struct {
	valid                               bool
	revision                            uint32
	Missing, Hops, Errors, Wrong, Loops int
	Delivery, Throughput                float64
}

// NewJudge returns a judge that works on some cores. It leaves throughput at 0 unless asked.
func NewJudge(n *network.Network, mirror *Mirror, cores int, throughput bool) *Judge {
	j := &Judge{
		net: n, routes: mirror, ties: n.Variant.Traits().Ties, judgesThroughput: throughput,
		tallies: make([]Tally, n.Destinations), tied: make([][]int, len(n.Nodes)),
	}
	for range cores {
		j.walks = append(j.walks, NewWalk(len(n.Owners)))
	}
	return j
}

// Survey is the optimum and the islands of a network at the start of every run.
// The first run works it out for all.
type Survey struct {
	once    sync.Once
	optimum Optimum
	islands [][]int
}

// Reset prepares the judge for a run. If the survey has yet to be made, it uses some cores for that.
func (j *Judge) Reset(first *Survey, cores int) {
	first.once.Do(func() {
		first.optimum.survey(j.net, cores)
		first.islands = j.net.Adjacency().Islands()
	})
	clear(j.tallies)
	j.Optimum, j.islands, j.optimumVersion, j.islandsVersion = &first.optimum, first.islands, 0, 0
}

// CurrentIslands returns the groups of nodes that two-way links connect now.
func (j *Judge) CurrentIslands() [][]int {
	if j.islandsVersion != j.net.Version {
		j.islands, j.islandsVersion = j.net.Adjacency().Islands(), j.net.Version
	}
	return j.islands
}

// Total returns the sum of the tallies of all destinations.
func (j *Judge) Total() Tally {
	if j.optimumVersion != j.net.Version {
		j.own.survey(j.net, len(j.walks))
		j.Optimum, j.optimumVersion = &j.own, j.net.Version
		clear(j.tallies)
	}
	// Judging ties asks the nodes, which only one core may do.
	if len(j.walks) > 1 && !j.ties {
		parallel.For(len(j.walks), len(j.tallies), j.refresh)
	}
	var sum Tally
	for destination := range j.tallies {
		j.refresh(0, destination)
		t := &j.tallies[destination]
		sum.Missing += t.Missing
		sum.Hops += t.Hops
		sum.Errors += t.Errors
		sum.Wrong += t.Wrong
		sum.Loops += t.Loops
		sum.Delivery += t.Delivery
		sum.Throughput += t.Throughput
	}
	return sum
}

// refresh judges a destination again, if its routes may have changed.
func (j *Judge) refresh(core, destination int) {
	// Ties can come and go while the installed hop stays.
	if t := &j.tallies[destination]; !t.valid || j.ties || t.revision != j.routes.Revision[destination] {
		j.judge(batman.NodeID(destination), t, &j.walks[core])
	}
}

func (j *Judge) judge(destination batman.NodeID, t *Tally, walk *Walk) {
	installed, distances := j.routes.Toward(destination), j.Optimum.Toward(destination)
	*t = Tally{valid: true, revision: j.routes.Revision[destination]}
	// While every hop is lossless and leads on, there is no need to follow them.
	certain := j.routes.cycles[destination] == 0 && !j.net.HasInterfaceTables()
	ports, routed, wrong := j.net.Ports, 0, 0
	for id, next := range installed[:len(ports)] {
		if next == NoHop {
			if distances[id] != Unreachable && id != int(destination) {
				t.Missing++
			}
			continue
		}
		routed++
		p := &ports[id][next.Slot]
		if !p.Perfect || installed[next.Table] == NoHop && next.Table != network.TableID(destination) {
			certain = false
		}
		if !p.LeadsNearer(distances, id) {
			wrong++
		}
	}
	t.Delivery, t.Hops, t.Errors, t.Wrong = float64(routed), routed, wrong, wrong
	if j.ties {
		j.judgeTies(destination, t)
	}
	if !certain {
		t.Delivery = j.sumOverRoutes(walk, destination, DeliveryChance)
	}
	if j.judgesThroughput {
		t.Throughput = j.sumOverRoutes(walk, destination, Bottleneck)
	}
	// Hops on shortest paths all lead nearer, so a cycle needs an error.
	if j.routes.cycles[destination] > 0 || j.ties && t.Errors > 0 && j.cycles.Find(len(ports), func(id int) []int { return j.tied[id] }) != nil {
		t.Loops = 1
	}
}

// sumOverRoutes adds up a value for the nodes that are connected to a destination.
func (j *Judge) sumOverRoutes(walk *Walk, destination batman.NodeID, kind PathValue) (sum float64) {
	distances := j.Optimum.Toward(destination)
	for id, value := range walk.Follow(j.net, j.routes.Toward(destination), destination, kind) {
		if distances[id] != Unreachable && id != int(destination) {
			sum += value
		}
	}
	return sum
}

// judgeTies counts all best next hops, and not only the installed ones.
func (j *Judge) judgeTies(destination batman.NodeID, t *Tally) {
	distances := j.Optimum.Toward(destination)
	t.Hops, t.Errors, t.Wrong = 0, 0, 0
	for id, next := range j.routes.Toward(destination)[:len(j.tied)] {
		if j.tied[id] = j.tied[id][:0]; next == NoHop {
			continue
		}
		j.best = j.net.Nodes[id].BestHops(j.best[:0], destination)
		errors := 0
		for _, s := range j.best {
			p := &j.net.Ports[id][s]
			if !p.LeadsNearer(distances, id) {
				errors++
			}
			j.tied[id] = append(j.tied[id], int(p.Peer))
		}
		t.Hops += len(j.best)
		t.Errors += errors
		if errors == len(j.best) {
			t.Wrong++
		}
	}
}
