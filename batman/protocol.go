package batman

// Protocol is the rules of one node. Implement it with a pointer to a struct
// that embeds a [Table]. The rules keep their state in that table, send with
// [Table.Broadcast], and route with [Table.SetNextHop]. Any other field of the
// struct must be a constant, with no pointer, slice or map in it.
type Protocol interface {
	// Originate is called once in each OGM interval.
	Originate()
	// Receive handles a message from the neighbour in a slot, whose link has
	// the given quality. It must not change or keep m.
	Receive(from Slot, link uint8, m *OGM) Decision
	// Reselect chooses the next hop anew, after a neighbour's state was cleared.
	Reselect(destination NodeID)
	// Ranking returns a neighbour's standing as a next hop, for people to read.
	Ranking(destination NodeID, s Slot) Ranking

	embeddedTable
}

// LinkRules is for a protocol that measures links as B.A.T.M.A.N. does, by own
// OGMs and their echoes. Its Receive then gets only the OGMs of other nodes.
type LinkRules interface {
	// Sent is called for each link after Originate.
	Sent(to Slot)
	// Echoed is called when an own OGM comes back flagged Direct.
	Echoed(from Slot, seq Seq) Decision
	// Heard is called before Receive for an OGM that its originator has sent.
	Heard(from Slot, m *OGM)
}

// Ticker is for a protocol with [Definition.Timers].
type Ticker interface {
	// Tick is called when the timer of the given index fires.
	Tick(timer int)
}

// Purger is for a protocol that forgets more than whole originators and neighbours.
type Purger interface {
	// Purge drops what is older than [ForgetAges] of a known destination, and
	// returns the age of the oldest that is left. The driver calls it again no later
	// than when that expires.
	Purge(destination NodeID) (oldest uint8)
}

// TiedHops is for a protocol in which several next hops can be best at once.
type TiedHops interface {
	// BestHops appends them to buf, in slot order.
	BestHops(buf []Slot, destination NodeID) []Slot
}

// Simplifier is for a separable protocol whose routes hold history that stops
// mattering. The verifier then searches alike routes once. It cannot check this
// claim in full, so a wrong method can give a wrong verdict.
type Simplifier interface {
	// Simplify may replace a route by another that has the same best next hops,
	// and answers all OGMs to come with the same broadcasts and best next hops.
	// The OGMs to come have count numbers, of which next is the first. A number may
	// be missing or come many times, but none comes after a later one.
	Simplify(originator NodeID, next Seq, count int)
}

// Postponer makes a protocol faster in engines with a queue, where a rebroadcast
// has to wait. Without it, the driver saves and restores the state instead. Its
// Receive first decides, with all [Effects], and then calls Act unless
// [Table.MustWait] says otherwise. Its [LinkRules.Heard] must change nothing.
type Postponer interface {
	// Act carries out a decision of Receive.
	Act(from Slot, m *OGM, d Decision)
}

// Ranking is a neighbour's standing as a next hop to one destination.
type Ranking struct {
	// Window marks the destination's OGMs that came through the neighbour.
	Window Window
	// Score is what the variant ranks by. It is the count
	// of marks in the draft's variants, a path quality out of 255 with
	// [Traits.Quality], and a metric with [Traits.Metric].
	Score int
}
