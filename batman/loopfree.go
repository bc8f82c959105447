package batman

// loopfree is batlab's own variant. docs/loopfree.md gives its rules, and the
// argument that it has no loops.
var loopfree = Variant{
	name:    "loopfree",
	summary: "batlab's own: IV's link quality, a feasibility condition against loops, and quick repair",
	traits:  Traits{WireVersion: 128, WireBytes: 18, Quality: true, ResumesCounts: true, Marks: 32},
	empty:   func() tabledNode { return &loopfreeNode{} },
}

const (
	// maxDisorder is by how many numbers an OGM can be overtaken.
	maxDisorder = 4
	// A leap in an originator's numbers, within probation of the first that was
	// heard, suggests that those so far came from a count that had restarted.
	leap, probation = 16, 32
)

type loopfreeNode struct {
	table[linkWindows, loopfreeRoute, offer]
	// reckless turns the feasibility condition off. Only tests set it.
	reckless bool
	// Scratch memory of wouldRelay.
	savedRow []offer
	unsent   OGM
}

type loopfreeRoute struct {
	seq Seq // the newest number heard, from which ages count
	// floor is the best label that the node has announced, or may have before
	// it lost its memory.
	floor     label
	announced uint8 // the quality in the latest rebroadcast
	unrelayed uint8 // numbers heard since then
	numbers   uint8 // from the first heard to seq, up to probation
	ttl       uint8 // of the first copy of seq
}

func (n *loopfreeNode) Receive(from Slot, m, out *OGM) Decision {
	l := &n.links[from].state
	switch {
	case m.Originator == n.id:
		n.links[from].heard = n.now
		return n.countEcho(l, m)
	case m.Sender == m.Originator && m.Flags&Unidirectional == 0:
		l.countReception(m.Seq, n.space, n.full)
		n.rate(l)
	}
	return n.ReceiveGiven(uint8(l.quality), from, m, out)
}

func (n *loopfreeNode) ReceiveGiven(link uint8, from Slot, m, out *OGM) Decision {
	n.links[from].heard = n.now
	if d, admitted := Screen(n.id, m); !admitted {
		return d
	}
	r, row := n.route(m.Originator), n.row(m.Originator)
	before, age := r.nextHop(), n.space.since(r.state.seq, m.Seq)
	direct, newer := m.Sender == m.Originator, !r.known || n.space.newer(age)
	if newer {
		n.advance(r, row, m)
	}
	if newer || direct {
		// An originator is never behind itself, unless it has restarted. Then the
		// echo tells it the number to go on from.
		age = 0
	}

	var done effects
	motive := outdated
	if age <= maxDisorder {
		row[from].record(age, m, link)
		if newer || from == before {
			n.choose(r, row, m.Originator, 0, len(row))
		} else {
			n.choose(r, row, m.Originator, int(from), int(from)+1)
		}
		done, motive = ranked, n.motive(r, row, m)
	} else {
		// The sender has lost its memory, and with it the route that it offered.
		row[from].announced, row[from].path = 0, 0
	}
	if r.nextHop() != before {
		done |= rerouted
	}
	if motive.relays() && m.TTL < 2 {
		motive = spent
	}
	if motive.relays() {
		done |= relayed
		n.rebroadcast(r, row, m, out, motive)
	}
	return Decision{why: loopfreeJudged, effects: done, facts: facts(motive) | n.standing(r, row, m.Originator, from)}
}

// advance makes an OGM's number the newest.
func (n *loopfreeNode) advance(r *route[loopfreeRoute], row []offer, m *OGM) {
	state, steps := &r.state, n.space.since(m.Seq, r.state.seq)
	if !r.known {
		steps = 1
	}
	for s := range row {
		row[s].heard <<= steps
	}
	state.floor.age = uint8(min(int(state.floor.age)+steps, 255))
	if !r.known || state.numbers < probation && steps >= leap {
		// The node may have announced any label up to this number and forgotten
		// it, and its neighbours may still route through it.
		state.floor = label{0, maxQuality}
		r.setNextHop(NoSlot)
	}
	state.seq, state.ttl = m.Seq, m.TTL
	state.unrelayed, state.numbers = min(state.unrelayed, maxRest)+1, uint8(min(int(state.numbers)+steps, probation))
	r.known, r.heard = true, uint8(n.now)
}

// feasible is the feasibility condition: an offer that beats all that the node
// has announced cannot have come through it. Nor can the originator's own.
func (n *loopfreeNode) feasible(r *route[loopfreeRoute], o *offer, originator NodeID, s Slot) bool {
	return o.label().beats(r.state.floor) || n.links[s].id == originator || n.reckless
}

// choose moves the route to the best feasible offer among the slots from first
// up to end, if that is clearly better. A next hop is not given up for none: it
// may only seem silent, and keeping it makes no loop.
func (n *loopfreeNode) choose(r *route[loopfreeRoute], row []offer, originator NodeID, first, end int) {
	bar := 0
	if s := r.nextHop(); s != NoSlot {
		bar = row[s].bar()
	}
	for s := Slot(first); s < Slot(end); s++ {
		if o := &row[s]; o.exceeds(bar) && n.feasible(r, o, originator, s) {
			bar = o.worth()
			r.setNextHop(s)
		}
	}
}

func (n *loopfreeNode) reselect(destination NodeID) {
	r, row := n.route(destination), n.row(destination)
	if s := r.nextHop(); s != NoSlot && row[s] == (offer{}) {
		r.setNextHop(NoSlot)
	}
	n.choose(r, row, destination, 0, len(row))
}

// wouldRelay handles the OGM, and undoes that.
func (n *loopfreeNode) wouldRelay(from Slot, m *OGM) bool {
	if m.Originator == n.id {
		return false
	}
	r, row, l := n.route(m.Originator), n.row(m.Originator), &n.links[from]
	savedRoute, savedLink := *r, *l
	n.savedRow = append(n.savedRow[:0], row...)
	d := n.Receive(from, m, &n.unsent)
	*r, *l = savedRoute, savedLink
	copy(row, n.savedRow)
	return d.Relayed()
}

func (n *loopfreeNode) Absorb(queue []Arrival) (int, Decision) { return absorb(n, queue) }

func (n *loopfreeNode) Release(a *Arrival, out *OGM, _ Decision) Decision {
	return n.Receive(Slot(a.From), &a.OGM, out)
}

func (n *loopfreeNode) Originator(id NodeID) (OriginatorEntry, bool) {
	r := n.route(id)
	return OriginatorEntry{Seq: r.state.seq, TTL: r.state.ttl}, r.known
}

func (n *loopfreeNode) Ranking(destination NodeID, s Slot) Ranking {
	o := &n.row(destination)[s]
	return Ranking{Window: Window{young: uint64(o.heard)}, Score: (o.worth() + maxQuality - 1) / maxQuality}
}
