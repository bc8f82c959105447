// Package stopwatch says when a broken route counts as mended, for simulations
// and for measurements of the real thing alike.
package stopwatch

const (
	// PollsPerInterval is how often a broken route is looked at in one OGM interval.
	PollsPerInterval = 10
	// SteadyIntervals is how long a route must keep working. One that flaps between
	// a dead next hop and a live one works for a moment in each interval.
	SteadyIntervals = 5
)

// Route times one broken route. Polls are numbered from 1, after the failure. Its
// value is the poll since which the route has worked, or 0 while it does not.
type Route uint32

// Poll notes whether the route works.
func (r *Route) Poll(poll uint32, works bool) {
	if !works {
		*r = 0
	} else if *r == 0 {
		*r = Route(poll)
	}
}

// Works reports whether the route worked at the last poll.
func (r Route) Works() bool { return r != 0 }

// Mended reports whether, at a poll, the route has worked for long enough.
func (r Route) Mended(poll uint32) bool {
	return r.Works() && poll-uint32(r) >= SteadyIntervals*PollsPerInterval
}
