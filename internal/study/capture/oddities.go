package capture

import (
	"fmt"
	"slices"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/study/capture/packet"
)

// Oddity is something about one originator that an operator should look into.
type Oddity struct {
	Address packet.Address `json:"address"`
	// Kind is one of two-counts, frequent, restarts, large-tvlv and broadcasts.
	Kind string `json:"kind"`
	Text string `json:"text"`
}

// Nodes returns the originators that are nodes, and whose interval the capture shows.
func (c *Capture) Nodes() []Originator {
	return slices.DeleteFunc(slices.Clone(c.Originators), func(o Originator) bool { return o.Secondary || o.Interval == 0 })
}

// Typical returns the median interval and TVLV size of some nodes. Of two middle
// values, it takes the one that means less traffic.
func Typical(nodes []Originator) (interval float64, tvlvBytes int) {
	if len(nodes) == 0 {
		return 0, 0
	}
	var intervals []float64
	var sizes []int
	for _, o := range nodes {
		intervals, sizes = append(intervals, o.Interval), append(sizes, o.TVLVBytes)
	}
	slices.Sort(intervals)
	slices.Sort(sizes)
	return intervals[len(nodes)/2], sizes[(len(nodes)-1)/2]
}

func oddities(c *Capture) []Oddity {
	const timesAsOften, manyRestarts, largeTVLVs, manyNodes, manyBroadcasts = 1.8, 2, 100, 10, 50
	nodes, found := c.Nodes(), []Oddity{}
	interval, tvlvBytes := Typical(nodes)
	broadcasts := c.Traffic[packet.Broadcast]
	for _, o := range c.Originators {
		add := func(odd bool, kind, text string) {
			if odd && !o.Secondary {
				found = append(found, Oddity{o.Address, kind, o.Address.String() + " " + text})
			}
		}
		add(o.Counts > 1, "two-counts", fmt.Sprintf("has %d counts of OGMs side by side. Several nodes seem to use this address, and routes to it will flap.", o.Counts))
		add(o.Interval > 0 && interval >= timesAsOften*o.Interval, "frequent",
			fmt.Sprintf("sends an OGM every %s s, %.2g times as often as the typical node.", words.Number(o.Interval), interval/o.Interval))
		add(o.Restarts >= manyRestarts, "restarts", fmt.Sprintf("restarted %d times.", o.Restarts))
		add(o.TVLVBytes >= tvlvBytes+largeTVLVs, "large-tvlv", fmt.Sprintf("adds %d bytes of announcements to each OGM, and the typical node %d.", o.TVLVBytes, tvlvBytes))
		add(len(nodes) >= manyNodes && broadcasts.Frames >= manyBroadcasts && 3*o.BroadcastBytes > broadcasts.Bytes, "broadcasts",
			fmt.Sprintf("and its clients cause %d%% of all broadcasts.", 100*o.BroadcastBytes/max(broadcasts.Bytes, 1)))
	}
	return found
}
