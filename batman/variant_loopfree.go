package batman

// loopfree is batlab's own variant. docs/loopfree.md gives its rules, and the
// argument that it has no loops.
var loopfree = Definition{
	Name:    "loopfree",
	Summary: "batlab's own: IV's link quality, a feasibility condition against loops, and quick repair",
	Traits: Traits{
		WireVersion: 129, WireBytes: 14, Quality: true, Boots: true, Turns: true, ResumesCounts: true, Marks: 32, Separable: true,
	},
	Revision: 2,
	Settings: []Setting{hopPenalty},
	New:      func(p Params) Protocol { return &loopfreeNode{hopPenalty: uint8(hopPenalty.In(p))} },
}.Variant()

// maxDisorder is by how many numbers an OGM can be overtaken.
const maxDisorder = 4

type loopfreeNode struct {
	hopPenalty uint8
	Table[struct{}, loopfreeLink, loopfreeRoute, offer]
}

// loopfreeRoute goes with the newest number heard, from which ages count, and
// the TTL of its first copy.
type loopfreeRoute struct {
	// floor is the best label that the node has announced, or may have before
	// it began to follow this count.
	floor     label
	announced uint8 // the quality in the latest rebroadcast
	unrelayed uint8 // numbers heard since then
	overheard bool  // the newest number came from its originator, over a link far worse than the route
	counts
}

func (n *loopfreeNode) Receive(from Slot, link uint8, m *OGM) Decision {
	r, hops := n.Route(m.Originator), n.Hops(m.Originator)
	age, first, current := n.date(r, hops, m)
	if !current {
		return outdated
	}
	isFirstOffer := r.NextHop() == NoSlot && hops[from].heard == 0
	if isFirstOffer && link > 0 {
		r.State.raiseFloor(age, m)
	}
	if !isFirstOffer || link > 0 {
		hops[from].record(age, m, link)
	}
	return n.respond(r, hops, from, m, first)
}

// date returns the age of an OGM's number, and whether the OGM is its first copy.
func (n *loopfreeNode) date(r *Route[loopfreeRoute], hops []offer, m *OGM) (age int, first, current bool) {
	age = n.Seqs.Since(r.Seq, m.Seq)
	switch direct, sameCount := m.Sender == m.Originator, m.Boot == r.State.boot && r.Known(); {
	case sameCount && n.Seqs.Newer(age):
		n.advance(r, hops, m)
	case sameCount && (age == 0 || age <= maxDisorder && !direct):
		return age, false, true
	case direct || !r.Known() || !sameCount && r.State.admit(m, n.Seqs):
		// An originator is never behind itself, so its own word always holds.
		n.follow(r, hops, m)
	default:
		return age, false, false
	}
	return 0, true, true
}

// respond chooses a next hop after an OGM is recorded, and may rebroadcast.
func (n *loopfreeNode) respond(r *Route[loopfreeRoute], hops []offer, from Slot, m *OGM, first bool) Decision {
	// A new number or news from the next hop can put any offer ahead.
	if first || from == r.NextHop() {
		n.choose(r, hops, m.Originator, 0, len(hops))
	} else {
		n.choose(r, hops, m.Originator, int(from), int(from)+1)
	}
	motive := n.motive(r, hops, m, from)
	if motive.relays() && m.TTL < 2 {
		motive = spent
	}
	if motive.relays() {
		n.rebroadcast(r, hops, m, first)
	}
	return loopfreeJudged.With(Ranks, uint16(motive)|n.standing(r, hops, m.Originator, from))
}

// advance makes a later number of the same count the newest.
func (n *loopfreeNode) advance(r *Route[loopfreeRoute], hops []offer, m *OGM) {
	state, steps := &r.State, n.Seqs.Since(m.Seq, r.Seq)
	for s := range hops {
		hops[s].heard <<= steps
	}
	state.floor.age = uint8(min(int(state.floor.age)+steps, 255))
	state.unrelayed, state.changes, state.overheard = min(state.unrelayed, maxRest)+1, 0, false
	r.Seq, r.TTL = m.Seq, m.TTL
	n.Remember(r)
}

// follow makes an OGM's count the one that the node follows. The node may have
// announced any label up to this number and forgotten it, while neighbours still
// route through it. Its next hop stays, as keeping one makes no loop.
func (n *loopfreeNode) follow(r *Route[loopfreeRoute], hops []offer, m *OGM) {
	clear(hops)
	r.State = loopfreeRoute{floor: label{0, MaxQuality}, unrelayed: 1, counts: r.State.changedTo(m.Boot, r.Seq)}
	r.Seq, r.TTL = m.Seq, m.TTL
	n.Remember(r)
}

// raiseFloor is for a neighbour's first copy at a node with no next hop. The
// node may have restarted and begun with a late number, so that its floor is too low.
// But a neighbour that has echoed the node since then has also heard what it announced
// before. So the offer counts only over a confirmed link, and its number raises the floor.
func (r *loopfreeRoute) raiseFloor(age int, m *OGM) {
	if m.Flags&held == 0 {
		// The neighbour has only now heard this number, so the node cannot have announced it.
		age++
	}
	if earlier := (label{uint8(age), MaxQuality}); earlier.beats(r.floor) {
		r.floor = earlier
	}
}

// feasible is the feasibility condition: an offer that beats all that the node
// has announced cannot have come through it. Nor can the originator's own.
func (n *loopfreeNode) feasible(r *Route[loopfreeRoute], o *offer, originator NodeID, s Slot) bool {
	neighbour, _ := n.Neighbour(s)
	return o.label().beats(r.State.floor) || neighbour.ID == originator
}

// choose moves the route to the best feasible offer among the slots from first
// up to end, if that is clearly better. A next hop is not given up for none: it
// may only seem silent, and keeping it makes no loop.
func (n *loopfreeNode) choose(r *Route[loopfreeRoute], hops []offer, originator NodeID, first, end int) {
	bar := 0
	if s := r.NextHop(); s != NoSlot {
		bar = hops[s].bar()
	}
	for s := Slot(first); s < Slot(end); s++ {
		if o := &hops[s]; o.exceeds(bar) && n.feasible(r, o, originator, s) {
			bar = o.worth()
			n.SetNextHop(originator, r, s)
		}
	}
}

func (n *loopfreeNode) Reselect(destination NodeID) {
	r, hops := n.Route(destination), n.Hops(destination)
	if s := r.NextHop(); s != NoSlot && hops[s] == (offer{}) {
		n.SetNextHop(destination, r, NoSlot)
	}
	n.choose(r, hops, destination, 0, len(hops))
}

func (n *loopfreeNode) Ranking(destination NodeID, s Slot) Ranking {
	o := &n.Hops(destination)[s]
	return Ranking{Window: WindowOf(uint64(o.heard)), Score: (o.worth() + MaxQuality - 1) / MaxQuality}
}
