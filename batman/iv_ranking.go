package batman

type ivRoute struct {
	// seen marks the numbers that make duplicates, by age. It is in halves, as a
	// route is aligned to four bytes.
	seen [2]uint32
	seq  Seq
	// former is the last number before a restart, while restarted is set.
	former    Seq
	restarted bool
	ttl       uint8 // of the latest first copy that was ranked
	// link is the quality of the next hop's link at its latest ranked OGM.
	link uint16
}

// ivHop is one neighbour as a next hop to one originator.
type ivHop struct {
	// qualities are the latest path qualities, newest first. 0 stands for an
	// OGM that another neighbour brought first.
	qualities [5]uint8
	ttl       uint8 // of the latest first copy that it brought
}

func (h *ivHop) push(quality uint8) {
	q := &h.qualities
	q[0], q[1], q[2], q[3], q[4] = quality, q[0], q[1], q[2], q[3]
}

// average leaves out the zeros, so a silent neighbour keeps its standing until
// all its qualities are pushed out.
func (h *ivHop) average() uint8 {
	var sum, count uint32
	for _, q := range &h.qualities {
		sum, count = sum+uint32(q), count+(uint32(q)+255)>>8
	}
	return uint8(sum / max(count, 1))
}

// ivNovelty is how an OGM's number stands to those seen of its originator.
type ivNovelty uint8

const (
	ivDuplicate ivNovelty = iota
	ivNewer
	ivOvertaken // older than the last number, and not seen before
	ivRestarted // too old to be remembered
)

// ivMemory is how many numbers of an originator are told from duplicates.
const ivMemory = 64

func (r *ivRoute) window() Window { return Window{young: uint64(r.seen[1])<<32 | uint64(r.seen[0])} }

func (n *ivNode) novelty(r *route[ivRoute], seq Seq) ivNovelty {
	switch age := n.space.since(r.state.seq, seq); {
	case r.state.restarted && seq == r.state.former:
		// Else the last OGM before a restart and the first after it would make
		// each other new again and again, for as long as both are under way.
		return ivDuplicate
	case !r.known || n.space.newer(age):
		return ivNewer
	case age >= ivMemory:
		return ivRestarted
	case r.state.window().Marked(age):
		return ivDuplicate
	}
	return ivOvertaken
}

func (n *ivNode) record(r *route[ivRoute], seq Seq, novelty ivNovelty) {
	if novelty == ivDuplicate {
		return
	}
	state := &r.state
	seen := state.window()
	switch novelty {
	case ivOvertaken:
		seen = seen.mark(n.space.since(state.seq, seq))
	case ivRestarted:
		seen = Window{}.mark(0)
		state.seq, state.former, state.restarted = seq, state.seq, true
	default:
		seen = seen.slide(n.space.since(seq, state.seq), fullWindow(min(ivMemory, (n.params.SeqRange+1)/2))).mark(0)
		state.seq, state.former, state.restarted = seq, 0, false
	}
	state.seen = [2]uint32{uint32(seen.young), uint32(seen.young >> 32)}
	r.known, r.heard = true, uint8(n.now)
}

// rank records a path quality. Only the sender can become the next hop by it.
func (n *ivNode) rank(r *route[ivRoute], from Slot, m *OGM, quality, link uint8, first bool) effects {
	row := n.row(m.Originator)
	if first {
		for s := range row {
			row[s].push(0)
		}
		row[from].qualities[0], row[from].ttl, r.state.ttl = quality, m.TTL, m.TTL
	} else {
		row[from].push(quality)
	}
	r.heard = uint8(n.now)
	if best := r.nextHop(); best != NoSlot && best != from {
		challenger, holder := row[from].average(), row[best].average()
		if challenger < holder || challenger == holder && uint16(link) <= r.state.link {
			return 0
		}
	}
	r.state.link = uint16(link)
	return r.setNextHop(from)
}

func (n *ivNode) reselect(destination NodeID) {
	r, row := n.route(destination), n.row(destination)
	best, top := NoSlot, uint8(0)
	if s := r.nextHop(); s != NoSlot && row[s] != (ivHop{}) {
		best, top = s, row[s].average()
	}
	for s := range row {
		if average := row[s].average(); average > top {
			best, top = Slot(s), average
		}
	}
	if r.setNextHop(best) != 0 {
		r.state.link = 0
	}
}

func (n *ivNode) Originator(id NodeID) (OriginatorEntry, bool) {
	r := n.route(id)
	return OriginatorEntry{Seq: r.state.seq, TTL: r.state.ttl}, r.known
}

func (n *ivNode) Ranking(destination NodeID, s Slot) Ranking {
	return Ranking{Score: int(n.row(destination)[s].average())}
}
