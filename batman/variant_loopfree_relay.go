package batman

import "github.com/batlab/batlab/batman/internal/offers"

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
func (n *loopfreeNode) motive(r *Route[loopfreeRoute], hops []offers.Offer, m *OGM, from Slot) motive {
	state := &r.State
	switch {
	case m.Sender == m.Originator:
		state.overheard = 4*int(hops[from].Path) < 3*MaxQuality*int(state.announced)
		return echoing
	case state.unrelayed == 0 && from == r.NextHop() && state.overheard && n.renews(r, hops, m):
		return renewing
	case state.unrelayed == 0:
		return repeated
	}
	quality := n.routeLabel(r, hops).Quality
	switch {
	case state.floor.Age > 0 && skips(max(quality, state.announced), r.Seq):
		return sparing
	case quality == 0:
		return retracting
	case hops[r.NextHop()].Heard&(dependable|1) == dependable:
		return waiting
	case state.announced > 0 && state.unrelayed <= maxRest && !n.needed(hops, m.Originator, max(quality, state.announced)):
		return resting
	}
	return announcing
}

// renews reports whether the node should relay a number again. A node that overhears
// the originator echoes a number before its next hop has brought it, so the echo has an
// older label. If that were all, each such node on a path would add one number of lag.
func (n *loopfreeNode) renews(r *Route[loopfreeRoute], hops []offers.Offer, m *OGM) bool {
	mine := n.announcement(r, hops)
	return mine.Quality > 0 && mine.Age < r.State.floor.Age && n.needed(hops, m.Originator, mine.Quality)
}

// skips reports whether a number is left out for a route of some quality. All
// nodes leave out the same ones, so the gaps do not grow from hop to hop. The
// first of a count all pass, while its links are new.
func skips(quality uint8, seq Seq) bool {
	return quality < faint && seq > offers.SettledRecord && (seq%2 == 0 || quality < reserve && seq%4 != 1)
}

// needed reports whether any neighbour may have a use for a route of some
// quality: it has announced clearly less, or has fallen silent.
func (n *loopfreeNode) needed(hops []offers.Offer, originator NodeID, quality uint8) bool {
	for s := range hops {
		if !hops[s].Current() || hops[s].ClearlyBelow(quality) {
			if neighbour, used := n.Neighbour(Slot(s)); used && neighbour.ID != originator {
				return true
			}
		}
	}
	return false
}

// routeLabel is the best that a node may announce, which is always worse than
// its next hop's label. Quality 0 means no route.
func (n *loopfreeNode) routeLabel(r *Route[loopfreeRoute], hops []offers.Offer) offers.Label {
	if r.NextHop() == NoSlot {
		return offers.Label{}
	}
	o := &hops[r.NextHop()]
	theirs, worth := o.Label(), o.Worth()
	if worth == 0 || theirs.Age > maxLag {
		return offers.Label{}
	}
	const whole = MaxQuality * MaxQuality
	quality := (worth*int(MaxQuality-n.hopPenalty) + whole/2) / whole
	return offers.Label{Age: theirs.Age, Quality: min(max(uint8(quality), reserve), theirs.Quality-1)}
}

// announcement is the label that the node would send now.
func (n *loopfreeNode) announcement(r *Route[loopfreeRoute], hops []offers.Offer) offers.Label {
	floor, mine := r.State.floor, n.routeLabel(r, hops)
	if mine.Quality > 0 && mine.Age < floor.Age && floor.Age < maxHold && offers.Outdone(hops, int(r.NextHop())) {
		// The better offer would never be feasible if the floor kept rising.
		mine.Age = floor.Age
	}
	return mine
}

// rebroadcast announces the node's route under the newest number, of which m may be the first copy.
func (n *loopfreeNode) rebroadcast(r *Route[loopfreeRoute], hops []offers.Offer, m *OGM, first bool) {
	state, mine, isEcho := &r.State, n.announcement(r, hops), m.Sender == m.Originator
	if mine.Quality > 0 && mine.Beats(state.floor) {
		state.floor = mine
	}
	state.announced, state.unrelayed = mine.Quality, 0
	n.Broadcast(OGM{
		Originator: m.Originator, Boot: m.Boot, Seq: r.Seq, TTL: m.TTL - 1,
		Quality: mine.Quality, Flags: Flags(mine.Age) | when(isEcho, Direct) | when(!first, held),
	})
}
