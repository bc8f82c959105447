// Package link searches each link on its own, to find the qualities that its
// ends can give it in each round. The search for one destination then tries
// each of them, in place of following the OGMs of other nodes.
// docs/reduction.md gives the argument.
package link

import (
	"cmp"
	"maps"
	"slices"
)

// Losses counts the lost receptions on a link, as one end sees them.
type Losses struct {
	// Direct are the neighbour's own OGMs, and Other are all the rest.
	Direct, Other int
}

// Total returns the sum of both kinds.
func (l Losses) Total() int { return l.Direct + l.Other }

// Within reports whether there are no more of either kind than in limit.
func (l Losses) Within(limit Losses) bool { return l.Direct <= limit.Direct && l.Other <= limit.Other }

// Quality is a link quality that can occur, and losses on the link that allow it.
type Quality struct {
	Value uint8
	Needs Losses
}

// Round lists the qualities that one end may have in one round, those that need
// the fewest losses first.
type Round struct {
	// AnyTime is for OGMs that the neighbour relays, and Direct for its own.
	AnyTime, Direct []Quality
}

// Profile is what the search has found out about a link. End 0 is the pair's A.
type Profile struct {
	// Rounds is by end, and then by round from 0.
	Rounds [2][]Round
	// Lapses says, by end, that a confirmed link can become unconfirmed.
	Lapses [2]bool
	// LossesToStayUnconfirmed is the fewest losses with which the link is not
	// bidirectional at both ends once all is handled, or -1 if it always is.
	LossesToStayUnconfirmed int
}

// cheapest orders qualities, and leaves out each that fewer losses give too.
func cheapest(seen map[Quality]bool) []Quality {
	var list []Quality
	for _, q := range slices.SortedFunc(maps.Keys(seen), func(a, b Quality) int {
		return cmp.Or(cmp.Compare(a.Needs.Total(), b.Needs.Total()), cmp.Compare(a.Value, b.Value), cmp.Compare(a.Needs.Direct, b.Needs.Direct))
	}) {
		if !slices.ContainsFunc(list, func(kept Quality) bool { return kept.Value == q.Value && kept.Needs.Within(q.Needs) }) {
			list = append(list, q)
		}
	}
	return list
}
