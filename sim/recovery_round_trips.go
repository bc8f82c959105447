package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/stopwatch"
)

// roundTrip is the way from a node to a peer and back. With noNode for a peer,
// that is whichever gateway the node has selected at the time.
type roundTrip struct {
	node, peer batman.NodeID
	watch      stopwatch.Route
	mended     bool
}

// workingRoundTrips returns those to be timed that work at present.
func (tm *recoveryTimer) workingRoundTrips() (trips []roundTrip) {
	if tm.roundTrips != nil {
		for _, ends := range tm.roundTrips {
			trips = append(trips, roundTrip{node: batman.NodeID(ends[0]), peer: batman.NodeID(ends[1])})
		}
	} else if tm.run.gateways != nil {
		for id := range tm.run.destinations {
			trips = append(trips, roundTrip{node: batman.NodeID(id), peer: noNode})
		}
	}
	return slices.DeleteFunc(trips, func(t roundTrip) bool { return !tm.works(t) })
}

func (tm *recoveryTimer) peerOf(t roundTrip) batman.NodeID {
	if t.peer == noNode {
		return tm.run.gateways.selection(t.node)
	}
	return t.peer
}

func (tm *recoveryTimer) works(t roundTrip) bool {
	peer := tm.peerOf(t)
	return tm.firstTry(t.node, peer) > 0 && tm.firstTry(peer, t.node) > 0
}

// firstTry returns the chance that a packet which follows the next hops arrives with no retry.
func (tm *recoveryTimer) firstTry(from, destination batman.NodeID) float64 {
	if from == noNode || destination == noNode {
		return 0
	}
	_, chance := tm.walk.way(tm.run.network, tm.run.routes, from, destination)
	return chance
}

// canMend reports whether links will join the two ends of a round trip.
func (tm *recoveryTimer) canMend(t roundTrip, islandOf []int) bool {
	reaches := func(peer batman.NodeID) bool { return islandOf[peer] == islandOf[t.node] }
	if t.peer != noNode {
		return reaches(t.peer)
	}
	return slices.ContainsFunc(tm.run.gateways.ids, reaches)
}

// breakRoundTrips sorts the round trips that worked before an event, and no longer do.
func (tm *recoveryTimer) breakRoundTrips(before []roundTrip, islandOf []int) (broken []roundTrip, cutOff int) {
	for _, t := range before {
		switch {
		case !tm.run.running[t.node] || tm.works(t):
		case tm.canMend(t, islandOf):
			broken = append(broken, t)
		default:
			cutOff++
		}
	}
	return broken, cutOff
}

// pollRoundTrips reports whether all are mended.
func (tm *recoveryTimer) pollRoundTrips(o *outage) (done bool) {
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
func (tm *recoveryTimer) recordRoundTrips(o *outage) {
	var downtimes []downtime
	var sum, last tick
	allBack := true
	for _, t := range o.trips {
		after := tm.timeOfPoll(o, t.watch)
		downtimes = append(downtimes, downtime{int(t.node), after.time(), t.watch.Works(), tm.firstTry(t.node, tm.peerOf(t))})
		sum, last, allBack = sum+after, max(last, after), allBack && t.watch.Works()
	}
	for i := range o.results {
		if r := &o.results[i].trips; allBack {
			if r.last = last; len(o.trips) > 0 {
				r.mean = sum / tick(len(o.trips))
			}
		}
	}
	if o.tripsRecorded = true; tm.recovered != nil {
		tm.recovered(downtimes)
	}
}

// downtime is for how long one round trip was broken. Package sim documents its fields.
type downtime struct {
	Node     int
	Seconds  float64
	Back     bool
	FirstTry float64
}
