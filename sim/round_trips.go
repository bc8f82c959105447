package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/stopwatch"
)

// Downtime is for how long an event broke the way from a node to its gateway and
// back, or between the two nodes of one of [Focus.RoundTrips].
type Downtime struct {
	Node int
	// Seconds counts only if the way came Back.
	Seconds float64
	Back    bool
	// FirstTry is that of the [Route] out, once all are back or the run ends.
	FirstTry float64
}

// roundTrip is the way from a node to a peer and back. With noNode for a peer,
// that is whichever gateway the node has selected at the time.
type roundTrip struct {
	node, peer batman.NodeID
	watch      stopwatch.Route
	mended     bool
}

// workingRoundTrips returns those to be timed that work at present.
func (w *world) workingRoundTrips() (trips []roundTrip) {
	if f := w.plan.Focus; f != nil && f.RoundTrips != nil {
		for _, ends := range f.RoundTrips {
			trips = append(trips, roundTrip{node: batman.NodeID(ends[0]), peer: batman.NodeID(ends[1])})
		}
	} else if w.gateways != nil {
		for id := range w.destinations {
			trips = append(trips, roundTrip{node: batman.NodeID(id), peer: noNode})
		}
	}
	return slices.DeleteFunc(trips, func(t roundTrip) bool { return !w.works(t) })
}

func (w *world) peerOf(t roundTrip) batman.NodeID {
	if t.peer == noNode {
		return w.selectedGateway(t.node)
	}
	return t.peer
}

func (w *world) works(t roundTrip) bool {
	peer := w.peerOf(t)
	return w.firstTry(t.node, peer) > 0 && w.firstTry(peer, t.node) > 0
}

// firstTry returns the chance that a packet which follows the next hops arrives with no retry.
func (w *world) firstTry(from, destination batman.NodeID) float64 {
	if destination == noNode {
		return 0
	}
	w.follow(int(from), int(destination), &w.way)
	return w.way.FirstTry
}

// canMend reports whether links will join the two ends of a round trip.
func (w *world) canMend(t roundTrip, islandOf []int) bool {
	reaches := func(peer batman.NodeID) bool { return islandOf[peer] == islandOf[t.node] }
	if t.peer != noNode {
		return reaches(t.peer)
	}
	return slices.ContainsFunc(w.gateways.ids, reaches)
}

// breakRoundTrips sorts the round trips that worked before an event, and no longer do.
func (w *world) breakRoundTrips(before []roundTrip, islandOf []int) (broken []roundTrip, cutOff int) {
	for _, t := range before {
		switch {
		case !w.running[t.node] || w.works(t):
		case w.canMend(t, islandOf):
			broken = append(broken, t)
		default:
			cutOff++
		}
	}
	return broken, cutOff
}

// pollRoundTrips reports whether all are mended.
func (w *world) pollRoundTrips(o *outage) (done bool) {
	done = true
	for i := range o.trips {
		if t := &o.trips[i]; !t.mended {
			t.watch.Poll(o.polls, w.works(*t))
			t.mended = t.watch.Mended(o.polls)
			done = done && t.mended
		}
	}
	return done
}

// recordRoundTrips takes those that work as back.
func (w *world) recordRoundTrips(o *outage) {
	var downtimes []Downtime
	var sum, last tick
	allBack := true
	for _, t := range o.trips {
		after := w.timeOfPoll(o, t.watch)
		downtimes = append(downtimes, Downtime{int(t.node), after.time(), t.watch.Works(), w.firstTry(t.node, w.peerOf(t))})
		sum, last, allBack = sum+after, max(last, after), allBack && t.watch.Works()
	}
	for i := range o.results {
		if r := &o.results[i].trips; allBack {
			if r.last = last; len(o.trips) > 0 {
				r.mean = sum / tick(len(o.trips))
			}
		}
	}
	if o.tripsRecorded = true; w.recovered != nil {
		w.recovered(downtimes)
	}
}
