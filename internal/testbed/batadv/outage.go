package batadv

import (
	"math"
	"slices"
)

// These are the figures of [sim.Recovery].
const (
	pollsPerInterval = 10
	steadyIntervals  = 5
)

// outage follows the pairs that an event broke, until each works steadily again.
// Its times are seconds after the event.
type outage struct {
	interval float64
	broken   int
	// working has, for each pair that is not yet steady, the time since which it
	// has worked, or +Inf.
	working map[pair]float64
	mended  float64
	loops   []Loop
}

func newOutage(interval float64, failingBefore, failingAfter map[pair]bool) *outage {
	o := &outage{interval: interval, working: map[pair]float64{}}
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
			o.mended = max(o.mended, since)
			delete(o.working, p)
		default:
			o.working[p] = min(since, now)
		}
	}
}

// recoveryTime takes the pairs that work at the end as mended.
func (o *outage) recoveryTime() *float64 {
	mended := o.mended
	for _, since := range o.working {
		mended = max(mended, since)
	}
	if math.IsInf(mended, 1) {
		return nil
	}
	// Polls are due at whole steps and come a little late, so the nearest step
	// is the true time rounded up.
	step := o.interval / pollsPerInterval
	return new(rounded(math.Round(mended/step) * step))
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
