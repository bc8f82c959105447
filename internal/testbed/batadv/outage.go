package batadv

import (
	"maps"
	"math"
	"slices"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/internal/base/stopwatch"
)

// outage follows the pairs that an event broke, until each is mended. Its times
// are seconds after the event.
type outage struct {
	// step is the time between polls.
	step float64
	// polls is the number of the latest poll.
	polls  uint32
	broken map[pair]stopwatch.Route
	loops  []Loop
}

func newOutage(interval float64, failingBefore, failingAfter map[pair]bool) *outage {
	o := &outage{step: interval / stopwatch.PollsPerInterval, broken: map[pair]stopwatch.Route{}}
	for p := range failingAfter {
		if !failingBefore[p] {
			o.broken[p] = 0
		}
	}
	return o
}

// open reports whether some pair is not yet mended.
func (o *outage) open() bool {
	for _, watch := range o.broken {
		if !watch.Mended(o.polls) {
			return true
		}
	}
	return false
}

// poll takes a reading for the poll that was due nearest to its time, as readings come a little late.
func (o *outage) poll(now float64, failing map[pair]bool) {
	number := uint32(math.Round(now / o.step))
	for p, watch := range o.broken {
		if !watch.Mended(o.polls) {
			watch.Poll(number, !failing[p])
			o.broken[p] = watch
		}
	}
	o.polls = number
}

// timeToMend returns when the last of some pairs was mended, or nil if one still fails.
// A pair that works at the latest poll counts as mended, and one that never broke takes no time.
func (o *outage) timeToMend(pairs ...pair) *float64 {
	var last stopwatch.Route
	for _, p := range pairs {
		watch, broken := o.broken[p]
		if broken && !watch.Works() {
			return nil
		}
		last = max(last, watch)
	}
	return new(stats.Round(float64(last) * o.step))
}

func (o *outage) recoveryTime() *float64 { return o.timeToMend(slices.Collect(maps.Keys(o.broken))...) }

func (o *outage) noteLoops(now float64, n *network, t tables) {
	for destination, node := range n.Nodes {
		for _, cycle := range t.cycles(n, destination) {
			names := lists.Map(cycle, func(member int) string { return n.Nodes[member].Name })
			i := slices.IndexFunc(o.loops, func(l Loop) bool { return l.Destination == node.Name && slices.Equal(l.Nodes, names) })
			if i < 0 {
				i, o.loops = len(o.loops), append(o.loops, Loop{Destination: node.Name, Nodes: names, First: stats.Round(now)})
			}
			o.loops[i].Last = stats.Round(now)
			o.loops[i].Readings++
		}
	}
}
