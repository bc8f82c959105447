package reduced

import (
	"slices"

	"github.com/batlab/batlab/verify/internal/untimed"
)

// Arrivals bounds the OGMs that reach each node, by round from 0. Queues are
// empty between rounds, so none grows longer than that.
type Arrivals [][]int

// NewArrivals returns the bounds for no destination.
func NewArrivals(m *untimed.Model) Arrivals {
	a := make(Arrivals, m.Rounds())
	for round := range a {
		a[round] = make([]int, m.Size)
	}
	return a
}

// Add counts in the OGMs of a destination whose search is complete.
func (a Arrivals) Add(m *Model) {
	own := 1
	if m.Free {
		own = len(m.own)
	}
	for round := range m.RoundsFor(len(m.own)) {
		for sender, node := range m.nodes {
			for _, l := range m.Audience[sender] {
				// Only the destination takes unidirectional echoes, one for each own OGM.
				if node == nil || l.Node == m.destination {
					a[round][l.Node] += own
				}
				if node != nil {
					a[round][l.Node] += node.mostRelays[round+1]
				}
			}
		}
	}
}

// LongestQueue returns a length that no queue exceeds.
func (a Arrivals) LongestQueue() (longest int) {
	for _, round := range a {
		longest = max(longest, slices.Max(round))
	}
	return longest
}
