package page

import (
	"math"
	"slices"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/sim"
)

const (
	// mostEntries bounds the time that recording takes. An entry is a node or
	// a window, for one variant, destination and time.
	mostEntries = 2_500_000
	// mostFrameBytes bounds the packed frames, which grow by a third in the page.
	mostFrameBytes = 4_500_000
	// To save room, a page first keeps fewer times, down to enoughFrames, and then fewer
	// destinations.
	enoughFrames, mostFrames = 25, 250
)

// sampleSize returns how many destinations and times of a run to keep.
func sampleSize(e sim.Experiment) (destinations, times int) {
	nodes := e.Topology.Len()
	slots := 2 * len(e.Topology.Pairs())
	if e.Dynamics.Movement != nil {
		const passersBy = 16
		slots += nodes * min(nodes, passersBy)
	}
	views := mostEntries / max(1, (nodes+slots)*len(e.Variants))
	destinations = max(1, min(nodes, max(views/enoughFrames, int(math.Sqrt(float64(views))))))
	return destinations, max(2, min(views/destinations, mostFrames))
}

// chooseDestinations returns the wanted nodes, and fills up to count with those
// that the scenario names, the one with most links, and others evenly spread.
func chooseDestinations(e sim.Experiment, wanted []int, count int) []int {
	g := e.Topology
	var names []string
	for _, event := range e.Dynamics.Events {
		names = append(names, event.Node, event.Peer)
	}
	if m := e.Dynamics.Movement; m != nil {
		names = append(names, m.Nodes...)
	}
	candidates := slices.Clone(wanted)
	for _, name := range names {
		if id, err := g.ID(name); err == nil {
			candidates = append(candidates, id)
		}
	}
	hub, adjacency := 0, g.Adjacency()
	for id, neighbours := range adjacency {
		if len(neighbours) > len(adjacency[hub]) {
			hub = id
		}
	}
	candidates = append(candidates, hub)
	for i := range count {
		candidates = append(candidates, i*g.Len()/count)
	}
	chosen := lists.Distinct(candidates)
	chosen = chosen[:min(len(chosen), max(count, len(lists.Distinct(wanted))))]
	slices.Sort(chosen)
	return chosen
}
