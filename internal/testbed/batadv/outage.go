package batadv

import (
	"maps"
	"math"
	"slices"
)

// These are the figures of [sim.Recovery].
const (
	pollsPerInterval = 10
	steadyIntervals  = 5
)

// alertIntervals is how long routes are read closely after an event that seems to break nothing.
const alertIntervals = 10

// outage follows the pairs that an event broke, until each works steadily again.
// Its times are seconds after the event.
type outage struct {
	interval float64
	broken   int
	// working has, for each pair that is not yet steady, the time since which it
	// has worked, or +Inf.
	working map[pair]float64
	// mended has, for each steady pair, the time since which it has worked.
	mended map[pair]float64
	loops  []Loop
}

func newOutage(interval float64, failingBefore, failingAfter map[pair]bool) *outage {
	o := &outage{interval: interval, working: map[pair]float64{}, mended: map[pair]float64{}}
	for p := range failingAfter {
		if !failingBefore[p] {
			o.working[p] = math.Inf(1)
		}
	}
	o.broken = len(o.working)
	return o
}

func (o *outage) open() bool { return len(o.working) > 0 }

func (o *outage) poll(now float64, failing map[pair]bool) {
	for p, since := range o.working {
		switch {
		case failing[p]:
			o.working[p] = math.Inf(1)
		case now-since >= steadyIntervals*o.interval:
			o.mended[p] = since
			delete(o.working, p)
		default:
			o.working[p] = min(since, now)
		}
	}
}

// ends returns the time at which each broken pair was mended, or +Inf. It takes
// the pairs that work at the end as mended.
func (o *outage) ends() map[pair]float64 {
	ends := maps.Clone(o.mended)
	maps.Copy(ends, o.working)
	return ends
}

func (o *outage) recoveryTime() *float64 {
	last := 0.0
	for _, end := range o.ends() {
		last = max(last, end)
	}
	return o.recorded(last)
}

// recorded returns the time of a poll as a recording gives it, and nil for +Inf.
func (o *outage) recorded(at float64) *float64 {
	if math.IsInf(at, 1) {
		return nil
	}
	return new(o.nearestStep(at))
}

// nearestStep returns when a poll was due. Polls come a little late, so that is
// the true time of what the poll saw, rounded up.
func (o *outage) nearestStep(at float64) float64 {
	step := o.interval / pollsPerInterval
	return rounded(math.Round(at/step) * step)
}

func (o *outage) noteLoops(now float64, n *network, t tables) {
	for destination, node := range n.Nodes {
		for _, cycle := range t.cycles(n, destination) {
			var names []string
			for _, member := range cycle {
				names = append(names, n.Nodes[member].Name)
			}
			i := slices.IndexFunc(o.loops, func(l Loop) bool { return l.Destination == node.Name && slices.Equal(l.Nodes, names) })
			if i < 0 {
				i, o.loops = len(o.loops), append(o.loops, Loop{Destination: node.Name, Nodes: names, First: rounded(now)})
			}
			o.loops[i].Last = rounded(now)
			o.loops[i].Readings++
		}
	}
}

// rounded keeps recordings short.
func rounded(x float64) float64 { return math.Round(x*1e4) / 1e4 }
