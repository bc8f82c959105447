package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
)

// outage follows the pairs that an event broke, until each has worked again.
type outage struct {
	since   tick
	results []recovered
	broken  []brokenRoutes
}

// brokenRoutes are the nodes that still cannot reach one destination.
type brokenRoutes struct {
	destination batman.NodeID
	sources     []batman.NodeID
	// What they were last checked against.
	revision uint32
	version  int
}

const pollsPerInterval = 10

// failingPairs returns, by destination, the connected nodes whose route does not work.
func (w *world) failingPairs() [][]batman.NodeID {
	failing := make([][]batman.NodeID, len(w.nodes))
	for _, island := range w.meter.currentIslands() {
		for _, destination := range island {
			works := w.workingRoutes(batman.NodeID(destination))
			for _, id := range island {
				if works[id] == 0 {
					failing[destination] = append(failing[destination], batman.NodeID(id))
				}
			}
		}
	}
	return failing
}

func (w *world) workingRoutes(destination batman.NodeID) []float64 {
	return w.meter.walk.follow(w.network, w.routes.toward(destination), destination, true)
}

func (w *world) openOutage(results []recovered, failingBefore [][]batman.NodeID) {
	o, pairs := &outage{since: w.now, results: results}, 0
	for destination, sources := range w.failingPairs() {
		sources = slices.DeleteFunc(sources, func(id batman.NodeID) bool {
			_, failed := slices.BinarySearch(failingBefore[destination], id)
			return failed
		})
		if pairs += len(sources); len(sources) > 0 {
			o.broken = append(o.broken, brokenRoutes{batman.NodeID(destination), sources, w.routes.revision[destination], w.version})
		}
	}
	for i := range results {
		results[i].broken = pairs
	}
	if !o.ends(w.now) {
		w.outages = append(w.outages, o)
		w.schedulePoll(len(w.outages) - 1)
	}
}

func (w *world) schedulePoll(index int) {
	w.schedule(w.now+ticks(w.plan.Settings.Interval()/pollsPerInterval), outageTimer, index)
}

func (w *world) pollOutage(index int) {
	o := w.outages[index]
	w.strikeRecovered(o)
	if !o.ends(w.now) {
		w.schedulePoll(index)
	}
}

// closeOutages gives open outages a last look, at the end of a run.
func (w *world) closeOutages() {
	for _, o := range w.outages {
		if len(o.broken) > 0 {
			w.strikeRecovered(o)
			o.ends(w.now)
		}
	}
}

func (w *world) strikeRecovered(o *outage) {
	islandOf := make([]int, len(w.nodes))
	for number, island := range w.meter.currentIslands() {
		for _, id := range island {
			islandOf[id] = number
		}
	}
	for i := range o.broken {
		b := &o.broken[i]
		if revision := w.routes.revision[b.destination]; b.revision != revision || b.version != w.version {
			b.revision, b.version = revision, w.version
			works := w.workingRoutes(b.destination)
			b.sources = slices.DeleteFunc(b.sources, func(id batman.NodeID) bool {
				return works[id] > 0 || islandOf[id] != islandOf[b.destination]
			})
		}
	}
	o.broken = slices.DeleteFunc(o.broken, func(b brokenRoutes) bool { return len(b.sources) == 0 })
}

// ends reports whether no pair is left, and then records the time.
func (o *outage) ends(now tick) bool {
	if len(o.broken) > 0 {
		return false
	}
	for i := range o.results {
		o.results[i].after = now - o.since
	}
	return true
}
