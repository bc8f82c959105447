package recovery

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/stopwatch"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/network"
)

// roundTrip is the way from a node to a peer and back. With NoNode for a peer,
// that is whichever gateway the node has selected at the time.
type roundTrip struct {
	node, peer batman.NodeID
	watch      stopwatch.Route
	mended     bool
}

// workingRoundTrips returns those to be timed that work at present.
func (tm *Timer) workingRoundTrips() (trips []roundTrip) {
	if tm.RoundTrips != nil {
		for _, ends := range tm.RoundTrips {
			trips = append(trips, roundTrip{node: batman.NodeID(ends[0]), peer: batman.NodeID(ends[1])})
		}
	} else if tm.run.Gateways != nil {
		for id := range tm.run.Destinations {
			trips = append(trips, roundTrip{node: batman.NodeID(id), peer: network.NoNode})
		}
	}
	return slices.DeleteFunc(trips, func(t roundTrip) bool { return !tm.works(t) })
}

func (tm *Timer) peerOf(t roundTrip) batman.NodeID {
	if t.peer == network.NoNode {
		return tm.run.Gateways.Selection(t.node)
	}
	return t.peer
}

func (tm *Timer) works(t roundTrip) bool {
	peer := tm.peerOf(t)
	return tm.firstTry(t.node, peer) > 0 && tm.firstTry(peer, t.node) > 0
}

// firstTry returns the chance that a packet which follows the next hops arrives with no retry.
func (tm *Timer) firstTry(from, destination batman.NodeID) float64 {
	if destination == network.NoNode {
		return 0
	}
	_, chance := tm.walk.Way(tm.run.Network, tm.run.Routes, from, destination)
	return chance
}

// canMend reports whether links will join the two ends of a round trip.
func (tm *Timer) canMend(t roundTrip, islandOf []int) bool {
	reaches := func(peer batman.NodeID) bool { return islandOf[peer] == islandOf[t.node] }
	if t.peer != network.NoNode {
		return reaches(t.peer)
	}
	return slices.ContainsFunc(tm.run.Gateways.IDs, reaches)
}

// breakRoundTrips sorts the round trips that worked before an event, and no longer do.
func (tm *Timer) breakRoundTrips(before []roundTrip, islandOf []int) (broken []roundTrip, cutOff int) {
	for _, t := range before {
		switch {
		case !tm.run.Running[t.node] || tm.works(t):
		case tm.canMend(t, islandOf):
			broken = append(broken, t)
		default:
			cutOff++
		}
	}
	return broken, cutOff
}

// pollRoundTrips reports whether all are mended.
func (tm *Timer) pollRoundTrips(o *outage) (done bool) {
	done = true
	for i := range o.trips {
		if t := &o.trips[i]; !t.mended {
			t.watch.Poll(o.polls, tm.works(*t))
			t.mended = t.watch.Mended(o.polls)
			done = done && t.mended
		}
	}
	return done
}

// recordRoundTrips takes those that work as back.
func (tm *Timer) recordRoundTrips(o *outage) {
	var downtimes []Downtime
	var sum, last clock.Tick
	allBack := true
	for _, t := range o.trips {
		after := tm.timeOfPoll(o, t.watch)
		downtimes = append(downtimes, Downtime{int(t.node), after.Time(), t.watch.Works(), tm.firstTry(t.node, tm.peerOf(t))})
		sum, last, allBack = sum+after, max(last, after), allBack && t.watch.Works()
	}
	for i := range o.results {
		if r := &o.results[i].Trips; allBack {
			if r.Last = last; len(o.trips) > 0 {
				r.Mean = sum / clock.Tick(len(o.trips))
			}
		}
	}
	if o.tripsRecorded = true; tm.Recovered != nil {
		tm.Recovered(downtimes)
	}
}

// Downtime is for how long one round trip was broken. Package sim documents its fields.
type Downtime struct {
	Node     int
	Seconds  float64
	Back     bool
	FirstTry float64
}
