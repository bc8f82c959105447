package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/stopwatch"
)

// recoveryTimer times how long the routes take to come back that events have broken.
type recoveryTimer struct {
	run *liveRun
	recoveryConfig
	// recovered, if set, is told of the round trips of each outage when they are back, or the run ends.
	recovered func([]downtime)

	outages []*outage
	walk    routeWalk
	// islandOf keeps what islandNumbers returned at a version of the network.
	islandOf        []int
	islandOfVersion int
}

// recoveryConfig is what a Timer needs beside the state of the run.
type recoveryConfig struct {
	// pollStep is the time between two looks at a broken route.
	pollStep tick
	// roundTrips, if set, are timed in place of the ways to gateways.
	roundTrips [][2]int
	// islands returns the groups of nodes that are connected, or will be once routers have redialled.
	islands func() [][]int
	// wake asks for a call of Poll.
	wake func(at tick, index int)
}

// newRecoveryTimer returns a timer for the runs that use some state.
func newRecoveryTimer(run *liveRun, c recoveryConfig) *recoveryTimer {
	return &recoveryTimer{run: run, recoveryConfig: c, walk: newRouteWalk(len(run.owners))}
}

// reset forgets the outages of the last run.
func (tm *recoveryTimer) reset() { tm.outages, tm.islandOf = nil, nil }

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

func (tm *recoveryTimer) health() routeHealth {
	return routeHealth{tm.failingPairs(), tm.workingRoundTrips()}
}

// failingPairs returns, by destination, the connected nodes whose route does not work.
func (tm *recoveryTimer) failingPairs() [][]batman.NodeID {
	failing := make([][]batman.NodeID, tm.run.destinations)
	for _, island := range tm.islands() {
		for _, destination := range tm.run.routes.destinationsIn(island) {
			works := tm.workingRoutes(batman.NodeID(destination))
			for _, id := range island {
				if works[id] == 0 {
					failing[destination] = append(failing[destination], batman.NodeID(id))
				}
			}
		}
	}
	return failing
}

func (tm *recoveryTimer) workingRoutes(destination batman.NodeID) []float64 {
	return tm.walk.follow(tm.run.network, tm.run.routes.toward(destination), destination, working)
}

// islandNumbers returns a number for each node, which those share that are
// connected, or will be once routers have redialled.
func (tm *recoveryTimer) islandNumbers() []int {
	if tm.islandOf == nil || tm.islandOfVersion != tm.run.version {
		tm.islandOf, tm.islandOfVersion = make([]int, len(tm.run.nodes)), tm.run.version
		for number, island := range tm.islands() {
			for _, id := range island {
				tm.islandOf[id] = number
			}
		}
	}
	return tm.islandOf
}

func (tm *recoveryTimer) open(results []recovered, before routeHealth) {
	for i := range results {
		results[i] = recovered{after: notBack, trips: recoveredTrips{last: notBack, mean: notBack}}
	}
	o, pairs, cutOff := &outage{since: tm.run.now, results: results}, 0, 0
	for destination, failing := range tm.failingPairs() {
		b := brokenRoutes{destination: batman.NodeID(destination), revision: tm.run.routes.revision[destination], version: tm.run.version}
		for _, id := range failing {
			if _, failed := slices.BinarySearch(before.failing[destination], id); !failed {
				b.sources = append(b.sources, brokenSource{id: id})
			}
		}
		if pairs += len(b.sources); len(b.sources) > 0 {
			o.broken = append(o.broken, b)
		}
	}
	o.trips, cutOff = tm.breakRoundTrips(before.trips, tm.islandNumbers())
	for i := range results {
		results[i].broken, results[i].trips.broken, results[i].trips.cutOff = pairs, len(o.trips), cutOff
	}
	tm.outages = append(tm.outages, o)
	tm.followOutage(len(tm.outages)-1, len(o.trips) == 0)
}

// timeOfPoll returns how long after its event an outage was polled. The last poll of a run comes early.
func (tm *recoveryTimer) timeOfPoll(o *outage, poll stopwatch.Route) tick {
	return min(tick(poll)*tm.pollStep, tm.run.now-o.since)
}

// followOutage records what is over, and schedules the next poll for the rest.
func (tm *recoveryTimer) followOutage(index int, tripsOver bool) {
	o := tm.outages[index]
	tm.recordOutage(o, tripsOver)
	if !o.pairsRecorded || !o.tripsRecorded {
		tm.wake(tm.run.now+tm.pollStep, index)
	}
}

func (tm *recoveryTimer) recordOutage(o *outage, tripsOver bool) {
	if len(o.broken) == 0 && !o.pairsRecorded {
		for i := range o.results {
			o.results[i].after = tm.timeOfPoll(o, o.mended)
		}
		o.pairsRecorded = true
	}
	if tripsOver && !o.tripsRecorded {
		tm.recordRoundTrips(o)
	}
}

func (tm *recoveryTimer) poll(index int) {
	o := tm.outages[index]
	o.polls++
	tm.strikeOff(o, func(watch stopwatch.Route) bool { return watch.Mended(o.polls) })
	tm.followOutage(index, tm.pollRoundTrips(o))
}

// finish takes a route that works at the end of a run as mended.
func (tm *recoveryTimer) finish() {
	for _, o := range tm.outages {
		o.polls++
		tm.strikeOff(o, stopwatch.Route.Works)
		tm.pollRoundTrips(o)
		tm.recordOutage(o, true)
	}
}

// strikeOff polls the broken pairs, and strikes off those that are mended. One
// that is no longer connected counts as working.
func (tm *recoveryTimer) strikeOff(o *outage, isMended func(stopwatch.Route) bool) {
	for i := range o.broken {
		b := &o.broken[i]
		if revision := tm.run.routes.revision[b.destination]; b.revision != revision || b.version != tm.run.version {
			b.revision, b.version = revision, tm.run.version
			works, islandOf := tm.workingRoutes(b.destination), tm.islandNumbers()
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

type recovered struct {
	broken int
	after  tick
	trips  recoveredTrips
}

type recoveredTrips struct {
	broken, cutOff int
	last, mean     tick
}

// notBack is the time of routes that did not come back.
const notBack = -1
