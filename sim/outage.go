package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
)

const (
	pollsPerInterval = 10
	// steadyPolls is how long a route must keep working to count as mended. One
	// that flaps between a dead hop and a live one works for a moment each round.
	steadyPolls = 5 * pollsPerInterval
)

// outage follows the pairs that an event broke, until each works steadily again.
type outage struct {
	since   tick
	polls   uint32
	results []recovered
	broken  []brokenRoutes
	// mended is the poll from which all pairs struck off so far have worked.
	mended uint32
}

// brokenRoutes are the nodes whose route to one destination is not yet steady.
type brokenRoutes struct {
	destination batman.NodeID
	sources     []brokenSource
	// What they were last checked against.
	revision uint32
	version  int
}

type brokenSource struct {
	id batman.NodeID
	// since is the poll since which the route has worked, or 0.
	since uint32
}

// failingPairs returns, by destination, the connected nodes whose route does not work.
func (w *world) failingPairs() [][]batman.NodeID {
	failing := make([][]batman.NodeID, w.destinations)
	for _, island := range w.meter.currentIslands() {
		for _, destination := range w.routes.destinationsIn(island) {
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
	return w.meter.walks[0].follow(w.network, w.routes.toward(destination), destination, working)
}

func (w *world) openOutage(results []recovered, failingBefore [][]batman.NodeID) {
	o, pairs := &outage{since: w.now, results: results}, 0
	for destination, failing := range w.failingPairs() {
		b := brokenRoutes{destination: batman.NodeID(destination), revision: w.routes.revision[destination], version: w.version}
		for _, id := range failing {
			if _, failed := slices.BinarySearch(failingBefore[destination], id); !failed {
				b.sources = append(b.sources, brokenSource{id: id})
			}
		}
		if pairs += len(b.sources); len(b.sources) > 0 {
			o.broken = append(o.broken, b)
		}
	}
	for i := range results {
		results[i].broken = pairs
	}
	w.outages = append(w.outages, o)
	w.followOutage(len(w.outages) - 1)
}

func (w *world) pollStep() tick { return ticks(w.plan.Settings.Interval() / pollsPerInterval) }

// followOutage schedules the next poll, unless the outage is over.
func (w *world) followOutage(index int) {
	if o := w.outages[index]; len(o.broken) > 0 {
		w.schedule(w.now+w.pollStep(), outageTimer, index)
	} else {
		w.recordRecovery(o)
	}
}

func (w *world) recordRecovery(o *outage) {
	for i := range o.results {
		o.results[i].after = min(tick(o.mended)*w.pollStep(), w.now-o.since)
	}
}

func (w *world) pollOutage(index int) {
	w.strikeMended(w.outages[index], steadyPolls)
	w.followOutage(index)
}

// closeOutages takes a route that works at the end of a run as mended.
func (w *world) closeOutages() {
	for _, o := range w.outages {
		if len(o.broken) == 0 {
			continue
		}
		if w.strikeMended(o, 0); len(o.broken) == 0 {
			w.recordRecovery(o)
		}
	}
}

// strikeMended polls, and strikes off the pairs that have worked for some polls.
// One that is no longer connected counts as working.
func (w *world) strikeMended(o *outage, steady uint32) {
	o.polls++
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
			b.update(w.workingRoutes(b.destination), islandOf, o.polls)
		}
		b.sources = slices.DeleteFunc(b.sources, func(s brokenSource) bool {
			mended := s.since != 0 && o.polls-s.since >= steady
			if mended {
				o.mended = max(o.mended, s.since)
			}
			return mended
		})
	}
	o.broken = slices.DeleteFunc(o.broken, func(b brokenRoutes) bool { return len(b.sources) == 0 })
}

func (b *brokenRoutes) update(works []float64, islandOf []int, poll uint32) {
	for i := range b.sources {
		switch s := &b.sources[i]; {
		case works[s.id] == 0 && islandOf[s.id] == islandOf[b.destination]:
			s.since = 0
		case s.since == 0:
			s.since = poll
		}
	}
}
