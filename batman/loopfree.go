package batman

// loopfree is batlab's own variant. docs/loopfree.md gives its rules, and the
// argument that it has no loops.
var loopfree = Definition{
	Name:     "loopfree",
	Summary:  "batlab's own: IV's link quality, a feasibility condition against loops, and quick repair",
	Traits:   Traits{WireVersion: 128, WireBytes: 18, Quality: true, ResumesCounts: true, Marks: 32, Separable: true},
	Settings: []Setting{hopPenalty},
	New:      func(p Params) Protocol { return &loopfreeNode{hopPenalty: uint8(hopPenalty.In(p))} },
}.Variant()

const (
	// maxDisorder is by how many numbers an OGM can be overtaken.
	maxDisorder = 4
	// A leap in an originator's numbers, within probation of the first that was
	// heard, suggests that those so far came from a count that had restarted.
	leap, probation = 16, 32
)

type loopfreeNode struct {
	hopPenalty uint8
	Table[struct{}, linkWindows, loopfreeRoute, offer]
}

// loopfreeRoute goes with the newest number heard, from which ages count, and
// the TTL of its first copy.
type loopfreeRoute struct {
	// floor is the best label that the node has announced, or may have before
	// it lost its memory.
	floor     label
	announced uint8 // the quality in the latest rebroadcast
	unrelayed uint8 // numbers heard since then
	numbers   uint8 // from the first heard to the newest, up to probation
}

func (n *loopfreeNode) Receive(from Slot, link uint8, m *OGM) Decision {
	r, hops := n.Route(m.Originator), n.Hops(m.Originator)
	before, age := r.NextHop(), n.Seqs.Since(r.Seq, m.Seq)
	direct, newer := m.Sender == m.Originator, !r.Known() || n.Seqs.Newer(age)
	if newer {
		n.advance(r, hops, m)
	}
	if newer || direct {
		// An originator is never behind itself, unless it has restarted. Then the
		// echo tells it the number to go on from.
		age = 0
	}

	motive := outdated
	if age <= maxDisorder {
		hops[from].record(age, m, link)
		if newer || from == before {
			n.choose(r, hops, m.Originator, 0, len(hops))
		} else {
			n.choose(r, hops, m.Originator, int(from), int(from)+1)
		}
		motive = n.motive(r, hops, m)
	} else {
		// The sender has lost its memory, and with it the route that it offered.
		hops[from].announced, hops[from].path = 0, 0
	}
	if motive.relays() && m.TTL < 2 {
		motive = spent
	}
	if motive.relays() {
		n.rebroadcast(r, hops, m, motive)
	}
	return loopfreeJudged.With(when(age <= maxDisorder, Ranks), uint16(motive)|n.standing(r, hops, m.Originator, from))
}

// advance makes an OGM's number the newest.
func (n *loopfreeNode) advance(r *Route[loopfreeRoute], hops []offer, m *OGM) {
	state, steps := &r.State, n.Seqs.Since(m.Seq, r.Seq)
	if !r.Known() {
		steps = 1
	}
	for s := range hops {
		hops[s].heard <<= steps
	}
	state.floor.age = uint8(min(int(state.floor.age)+steps, 255))
	if !r.Known() || state.numbers < probation && steps >= leap {
		// The node may have announced any label up to this number and forgotten
		// it, and its neighbours may still route through it.
		state.floor = label{0, MaxQuality}
		n.SetNextHop(m.Originator, r, NoSlot)
	}
	r.Seq, r.TTL = m.Seq, m.TTL
	state.unrelayed, state.numbers = min(state.unrelayed, maxRest)+1, uint8(min(int(state.numbers)+steps, probation))
	n.Remember(r)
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
