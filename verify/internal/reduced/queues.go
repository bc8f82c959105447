package reduced

import "slices"

// Arrivals bounds the OGMs that reach each node, by round from 0. Queues are
// empty between rounds, so none grows longer than that.
type Arrivals [][]int

// Add counts in the OGMs of a destination whose search is complete.
func (a *Arrivals) Add(m *Model) {
	own := 1
	if m.Loose() {
		own = m.mostSent
	}
	for round := range m.RoundsFor(m.mostSent) {
		if round == len(*a) {
			*a = append(*a, make([]int, m.Size))
		}
		arrivals := (*a)[round]
		for sender, node := range m.nodes {
			for _, l := range m.Audience[sender] {
				// A listener of the destination gets its own OGMs. The destination may get a
				// unidirectional echo of each, which mostRelays leaves out as no other node takes it.
				if node == nil || l.Node == m.Destination {
					arrivals[l.Node] += own
				}
				if node != nil {
					arrivals[l.Node] += node.mostRelays[round+1]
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
