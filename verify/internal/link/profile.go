// Package link searches each link on its own, to find the qualities that its
// ends can give it in each round. The search for one destination then tries
// each of them, in place of following the OGMs of other nodes.
// docs/reference/reduction.md gives the argument.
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
	// Restarts is how often this end has restarted when it has the quality, and PeerRestarts
	// how often the neighbour must have at least.
	Restarts, PeerRestarts int
}

// Round lists the qualities that one end may have in one round, those that need
// the fewest losses first.
type Round struct {
	// AnyTime is for OGMs that the neighbour relays, and Direct for its own.
	AnyTime, Direct []Quality
	// Unechoed is for OGMs that the neighbour held when this end restarted. They arrive
	// before any echo of this end's new OGMs.
	Unechoed []Quality
}

// Profile is what the search has found out about a link. End 0 is the pair's A.
type Profile struct {
	// rounds is by end, and then by round from 0. The last stands for all later ones.
	rounds [2][]Round
	// Lapses says, by end, that a confirmed link can become unconfirmed.
	Lapses [2]bool
	// LossesToStayUnconfirmed is the fewest losses with which the link is not
	// bidirectional at both ends once all is handled, or -1 if it always is.
	LossesToStayUnconfirmed int
}

// Round returns the qualities of an end in a round, counted from 1.
func (p *Profile) Round(end, round int) *Round { return &p.rounds[end][min(round, p.Rounds())-1] }

// Rounds returns the round from which all have the same qualities.
func (p *Profile) Rounds() int { return len(p.rounds[0]) }

// fold replaces the rounds that repeat, from an index on, by one that has the
// qualities of them all. Earlier rounds that equal it go too.
func (p *Profile) fold(first int) {
	var steady [2]Round
	for end := range 2 {
		anyTime, direct := map[Quality]bool{}, map[Quality]bool{}
		for _, r := range p.rounds[end][first:] {
			for _, q := range r.AnyTime {
				anyTime[q] = true
			}
			for _, q := range r.Direct {
				direct[q] = true
			}
		}
		steady[end] = Round{AnyTime: cheapest(anyTime), Direct: cheapest(direct)}
	}
	for first > 0 && p.rounds[0][first-1].equal(steady[0]) && p.rounds[1][first-1].equal(steady[1]) {
		first--
	}
	for end := range 2 {
		p.rounds[end] = append(p.rounds[end][:first], steady[end])
	}
}

func (r Round) equal(other Round) bool {
	return slices.Equal(r.AnyTime, other.AnyTime) && slices.Equal(r.Direct, other.Direct)
}

// covers reports whether q makes another quality redundant: it has the same value, and
// needs no more faults.
func (q Quality) covers(other Quality) bool {
	return q.Value == other.Value && q.Needs.Within(other.Needs) && q.Restarts == other.Restarts && q.PeerRestarts <= other.PeerRestarts
}

// cheapest sorts qualities by the losses that they need, and leaves out each that an
// earlier one covers.
func cheapest(seen map[Quality]bool) []Quality {
	var list []Quality
	for _, q := range slices.SortedFunc(maps.Keys(seen), func(a, b Quality) int {
		return cmp.Or(cmp.Compare(a.Needs.Total(), b.Needs.Total()), cmp.Compare(a.Value, b.Value), cmp.Compare(a.Needs.Direct, b.Needs.Direct),
			cmp.Compare(a.Restarts, b.Restarts), cmp.Compare(a.PeerRestarts, b.PeerRestarts))
	}) {
		if !slices.ContainsFunc(list, func(kept Quality) bool { return kept.covers(q) }) {
			list = append(list, q)
		}
	}
	return list
}
