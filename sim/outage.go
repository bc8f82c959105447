package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/stopwatch"
)

// outage follows the pairs and round trips that an event broke, until each works steadily again.
type outage struct {
	since   tick
	polls   uint32
	results []recovered
	broken  []brokenRoutes
	// mended is the poll from which all pairs struck off so far have worked.
	mended stopwatch.Route
	trips  []roundTrip

	pairsRecorded, tripsRecorded bool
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
	id    batman.NodeID
	watch stopwatch.Route
}

// routeHealth is what works at one moment.
type routeHealth struct {
	failing [][]batman.NodeID
	trips   []roundTrip
}

func (w *world) health() routeHealth { return routeHealth{w.failingPairs(), w.workingRoundTrips()} }

// failingPairs returns, by destination, the connected nodes whose route does not work.
func (w *world) failingPairs() [][]batman.NodeID {
	failing := make([][]batman.NodeID, w.destinations)
	for _, island := range w.comingIslands() {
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

// islandNumbers returns a number for each node, which those share that are
// connected, or will be once routers have redialled.
func (w *world) islandNumbers() []int {
	if w.islandOf == nil || w.islandOfVersion != w.version {
		w.islandOf, w.islandOfVersion = make([]int, len(w.nodes)), w.version
		for number, island := range w.comingIslands() {
			for _, id := range island {
				w.islandOf[id] = number
			}
		}
	}
	return w.islandOf
}

func (w *world) openOutage(results []recovered, before routeHealth) {
	o, pairs, cutOff := &outage{since: w.now, results: results}, 0, 0
	for destination, failing := range w.failingPairs() {
		b := brokenRoutes{destination: batman.NodeID(destination), revision: w.routes.revision[destination], version: w.version}
		for _, id := range failing {
			if _, failed := slices.BinarySearch(before.failing[destination], id); !failed {
				b.sources = append(b.sources, brokenSource{id: id})
			}
		}
		if pairs += len(b.sources); len(b.sources) > 0 {
			o.broken = append(o.broken, b)
		}
	}
	o.trips, cutOff = w.breakRoundTrips(before.trips, w.islandNumbers())
	for i := range results {
		results[i].broken, results[i].trips.broken, results[i].trips.cutOff = pairs, len(o.trips), cutOff
	}
	w.outages = append(w.outages, o)
	w.followOutage(len(w.outages)-1, len(o.trips) == 0)
}

func (w *world) pollStep() tick {
	return ticks(w.plan.Settings.Interval() / stopwatch.PollsPerInterval)
}

// timeOfPoll returns how long after its event an outage was polled. The last poll of a run comes early.
func (w *world) timeOfPoll(o *outage, poll stopwatch.Route) tick {
	return min(tick(poll)*w.pollStep(), w.now-o.since)
}

// followOutage records what is over, and schedules the next poll for the rest.
func (w *world) followOutage(index int, tripsOver bool) {
	o := w.outages[index]
	w.recordOutage(o, tripsOver)
	if !o.pairsRecorded || !o.tripsRecorded {
		w.schedule(w.now+w.pollStep(), outageTimer, index)
	}
}

func (w *world) recordOutage(o *outage, tripsOver bool) {
	if len(o.broken) == 0 && !o.pairsRecorded {
		for i := range o.results {
			o.results[i].after = w.timeOfPoll(o, o.mended)
		}
		o.pairsRecorded = true
	}
	if tripsOver && !o.tripsRecorded {
		w.recordRoundTrips(o)
	}
}

func (w *world) pollOutage(index int) {
	o := w.outages[index]
	o.polls++
	w.strikeOff(o, func(watch stopwatch.Route) bool { return watch.Mended(o.polls) })
	w.followOutage(index, w.pollRoundTrips(o))
}

// closeOutages takes a route that works at the end of a run as mended.
func (w *world) closeOutages() {
	for _, o := range w.outages {
		o.polls++
		w.strikeOff(o, stopwatch.Route.Works)
		w.pollRoundTrips(o)
		w.recordOutage(o, true)
	}
}

// strikeOff polls the broken pairs, and strikes off those that are mended. One
// that is no longer connected counts as working.
func (w *world) strikeOff(o *outage, isMended func(stopwatch.Route) bool) {
	for i := range o.broken {
		b := &o.broken[i]
		if revision := w.routes.revision[b.destination]; b.revision != revision || b.version != w.version {
			b.revision, b.version = revision, w.version
			works, islandOf := w.workingRoutes(b.destination), w.islandNumbers()
			for j := range b.sources {
				s := &b.sources[j]
				s.watch.Poll(o.polls, works[s.id] > 0 || islandOf[s.id] != islandOf[b.destination])
			}
		}
		b.sources = slices.DeleteFunc(b.sources, func(s brokenSource) bool {
			if isMended(s.watch) {
				o.mended = max(o.mended, s.watch)
			}
			return isMended(s.watch)
		})
	}
	o.broken = slices.DeleteFunc(o.broken, func(b brokenRoutes) bool { return len(b.sources) == 0 })
}
