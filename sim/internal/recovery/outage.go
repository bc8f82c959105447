// Package recovery times how long routes take to work again after an event.
package recovery

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/stopwatch"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/medium"
	"github.com/batlab/batlab/sim/internal/routes"
)

// Timer times how long the routes take to come back that events have broken.
type Timer struct {
	run *medium.Run
	Config
	// Recovered, if set, is told of the round trips of each outage when they are back, or the run ends.
	Recovered func([]Downtime)

	outages []*outage
	walk    routes.Walk
	// islandOf keeps what islandNumbers returned at a version of the network.
	islandOf        []int
	islandOfVersion int
}

// Config is what a Timer needs beside the state of the run.
type Config struct {
	// PollStep is the time between two looks at a broken route.
	PollStep clock.Tick
	// RoundTrips, if set, are timed in place of the ways to gateways.
	RoundTrips [][2]int
	// Islands returns the groups of nodes that are connected, or will be once routers have redialled.
	Islands func() [][]int
	// Wake asks for a call of Poll.
	Wake func(at clock.Tick, index int)
}

// NewTimer returns a timer for the runs that use some state.
func NewTimer(run *medium.Run, c Config) *Timer {
	return &Timer{run: run, Config: c, walk: routes.NewWalk(len(run.Owners))}
}

// Reset forgets the outages of the last run.
func (tm *Timer) Reset() { tm.outages, tm.islandOf = nil, nil }

// Result says how many ordered pairs an event broke, and after how long the last
// worked again. A time is negative if the run ended first.
type Result struct {
	Broken int
	After  clock.Tick
	Trips  TripsResult
}

// TripsResult counts the round trips that an event broke and those that it cut off for
// good, and has the longest and the mean time of the former.
type TripsResult struct {
	Broken, CutOff int
	Last, Mean     clock.Tick
}

// notBack is the time of routes that did not come back.
const notBack = -1

// outage follows the pairs and round trips that an event broke, until each works steadily again.
type outage struct {
	since   clock.Tick
	polls   uint32
	results []Result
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

// Health is what works at one moment.
type Health struct {
	failing [][]batman.NodeID
	trips   []roundTrip
}

// Health returns what works now. Open compares it with what works after an event.
func (tm *Timer) Health() Health {
	return Health{tm.failingPairs(), tm.workingRoundTrips()}
}

// failingPairs returns, by destination, the connected nodes whose route does not work.
func (tm *Timer) failingPairs() [][]batman.NodeID {
	failing := make([][]batman.NodeID, tm.run.Destinations)
	for _, island := range tm.Islands() {
		for _, destination := range tm.run.Routes.DestinationsIn(island) {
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

func (tm *Timer) workingRoutes(destination batman.NodeID) []float64 {
	return tm.walk.Follow(tm.run.Network, tm.run.Routes.Toward(destination), destination, routes.Working)
}

// islandNumbers returns a number for each node, which those share that are
// connected, or will be once routers have redialled.
func (tm *Timer) islandNumbers() []int {
	if tm.islandOf == nil || tm.islandOfVersion != tm.run.Version {
		tm.islandOf, tm.islandOfVersion = make([]int, len(tm.run.Nodes)), tm.run.Version
		for number, island := range tm.Islands() {
			for _, id := range island {
				tm.islandOf[id] = number
			}
		}
	}
	return tm.islandOf
}

// Open starts to time what some events at one time have broken. It fills in their
// results, the same for each, as routes come back.
func (tm *Timer) Open(results []Result, before Health) {
	for i := range results {
		results[i] = Result{After: notBack, Trips: TripsResult{Last: notBack, Mean: notBack}}
	}
	o, pairs, cutOff := &outage{since: tm.run.Now, results: results}, 0, 0
	for destination, failing := range tm.failingPairs() {
		b := brokenRoutes{destination: batman.NodeID(destination), revision: tm.run.Routes.Revision[destination], version: tm.run.Version}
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
		results[i].Broken, results[i].Trips.Broken, results[i].Trips.CutOff = pairs, len(o.trips), cutOff
	}
	tm.outages = append(tm.outages, o)
	tm.followOutage(len(tm.outages)-1, len(o.trips) == 0)
}

// timeOfPoll returns how long after its event an outage was polled. The last poll of a run comes early.
func (tm *Timer) timeOfPoll(o *outage, poll stopwatch.Route) clock.Tick {
	return min(clock.Tick(poll)*tm.PollStep, tm.run.Now-o.since)
}

// followOutage records what is over, and schedules the next poll for the rest.
func (tm *Timer) followOutage(index int, tripsOver bool) {
	o := tm.outages[index]
	tm.recordOutage(o, tripsOver)
	if !o.pairsRecorded || !o.tripsRecorded {
		tm.Wake(tm.run.Now+tm.PollStep, index)
	}
}

func (tm *Timer) recordOutage(o *outage, tripsOver bool) {
	if len(o.broken) == 0 && !o.pairsRecorded {
		for i := range o.results {
			o.results[i].After = tm.timeOfPoll(o, o.mended)
		}
		o.pairsRecorded = true
	}
	if tripsOver && !o.tripsRecorded {
		tm.recordRoundTrips(o)
	}
}

// Poll looks at the routes of the outage of an index again.
func (tm *Timer) Poll(index int) {
	o := tm.outages[index]
	o.polls++
	tm.strikeOff(o, func(watch stopwatch.Route) bool { return watch.Mended(o.polls) })
	tm.followOutage(index, tm.pollRoundTrips(o))
}

// Finish takes a route that works at the end of a run as mended.
func (tm *Timer) Finish() {
	for _, o := range tm.outages {
		o.polls++
		tm.strikeOff(o, stopwatch.Route.Works)
		tm.pollRoundTrips(o)
		tm.recordOutage(o, true)
	}
}

// strikeOff polls the broken pairs, and strikes off those that are mended. One
// that is no longer connected counts as working.
func (tm *Timer) strikeOff(o *outage, isMended func(stopwatch.Route) bool) {
	for i := range o.broken {
		b := &o.broken[i]
		if revision := tm.run.Routes.Revision[b.destination]; b.revision != revision || b.version != tm.run.Version {
			b.revision, b.version = revision, tm.run.Version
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
