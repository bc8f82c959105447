package batman

const (
	// reserve is the quality below which a route loses only 1 with each hop, so
	// that a very bad path still makes a route.
	reserve = 16
	// faint is the quality below which a route is not worth every number.
	faint = 24
	// dependable is the record of a next hop that is worth waiting for: it has
	// relayed the twelve numbers before the newest.
	dependable = 1<<13 - 2
	// maxRest is how many numbers in a row a node that nobody needs leaves out.
	maxRest = 3
	// maxHold is the age up to which a node holds its label back for a better offer.
	maxHold = 16
)

// motive is why a node relays an OGM, or does not.
type motive uint8

const (
	echoing motive = iota
	announcing
	retracting
	renewing

	repeated
	waiting
	resting
	sparing
	spent
)

func (m motive) relays() bool { return m <= renewing }

// motive decides on a rebroadcast. A number is relayed on any copy, so that loss on
// one path does not starve the nodes behind it, and as a rule only once.
func (n *loopfreeNode) motive(r *Route[loopfreeRoute], hops []offer, m *OGM, from Slot) motive {
	state := &r.State
	switch {
	case m.Sender == m.Originator:
		state.overheard = 4*int(hops[from].path) < 3*MaxQuality*int(state.announced)
		return echoing
	case state.unrelayed == 0 && from == r.NextHop() && state.overheard && n.renews(r, hops, m):
		return renewing
	case state.unrelayed == 0:
		return repeated
	}
	quality := n.routeLabel(r, hops).quality
	switch {
	case state.floor.age > 0 && skips(max(quality, state.announced), r.Seq):
		return sparing
	case quality == 0:
		return retracting
	case hops[r.NextHop()].heard&(dependable|1) == dependable:
		return waiting
	case state.announced > 0 && state.unrelayed <= maxRest && !n.needed(hops, m.Originator, max(quality, state.announced)):
		return resting
	}
	return announcing
}

// renews reports whether the next hop has brought a newer label than the node's echo could
// have. Else each node that overhears the originator would add a number of lag.
func (n *loopfreeNode) renews(r *Route[loopfreeRoute], hops []offer, m *OGM) bool {
	mine := n.announcement(r, hops)
	return mine.quality > 0 && mine.age < r.State.floor.age && n.needed(hops, m.Originator, mine.quality)
}

// skips reports whether a number is left out for a route of some quality. All
// nodes leave out the same ones, so the gaps do not grow from hop to hop. The
// first of a count all pass, while its links are new.
func skips(quality uint8, seq Seq) bool {
	return quality < faint && seq > settledRecord && (seq%2 == 0 || quality < reserve && seq%4 != 1)
}

// needed reports whether any neighbour may have a use for a route of some
// quality: it has announced clearly less, or has fallen silent.
func (n *loopfreeNode) needed(hops []offer, originator NodeID, quality uint8) bool {
	for s := range hops {
		if hops[s].heard&3 == 0 || hops[s].clearlyBelow(quality) {
			if neighbour, used := n.Neighbour(Slot(s)); used && neighbour.ID != originator {
				return true
			}
		}
	}
	return false
}

// routeLabel is the best that a node may announce, which is always worse than
// its next hop's label. Quality 0 means no route.
func (n *loopfreeNode) routeLabel(r *Route[loopfreeRoute], hops []offer) label {
	if r.NextHop() == NoSlot {
		return label{}
	}
	o := &hops[r.NextHop()]
	theirs, worth := o.label(), o.worth()
	if worth == 0 || theirs.age > maxLag {
		return label{}
	}
	const whole = MaxQuality * MaxQuality
	quality := (worth*int(MaxQuality-n.hopPenalty) + whole/2) / whole
	return label{theirs.age, min(max(uint8(quality), reserve), theirs.quality-1)}
}

// announcement is the label that the node would send now.
func (n *loopfreeNode) announcement(r *Route[loopfreeRoute], hops []offer) label {
	floor, mine := r.State.floor, n.routeLabel(r, hops)
	if mine.quality > 0 && mine.age < floor.age && floor.age < maxHold && outdone(hops, r.NextHop()) {
		// The better offer would never be feasible if the floor kept rising.
		mine.age = floor.age
	}
	return mine
}

// rebroadcast announces the node's route under the newest number, of which m may be the first copy.
func (n *loopfreeNode) rebroadcast(r *Route[loopfreeRoute], hops []offer, m *OGM, first bool) {
	state, mine, isEcho := &r.State, n.announcement(r, hops), m.Sender == m.Originator
	if mine.quality > 0 && mine.beats(state.floor) {
		state.floor = mine
	}
	state.announced, state.unrelayed = mine.quality, 0
	n.Broadcast(OGM{
		Originator: m.Originator, Boot: m.Boot, Seq: r.Seq, TTL: m.TTL - 1,
		Quality: mine.quality, Flags: Flags(mine.age) | when(isEcho, Direct) | when(!first, held),
	})
}

// outdone reports whether an offer that lags more than the next hop's is clearly better.
func outdone(hops []offer, next Slot) bool {
	bar := hops[next].bar()
	for s := range hops {
		if hops[s].lag > hops[next].lag && hops[s].exceeds(bar) {
			return true
		}
	}
	return false
}
