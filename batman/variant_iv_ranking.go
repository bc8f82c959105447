package batman

import "github.com/batlab/batlab/batman/internal/tq"

type ivRoute struct {
	seen uint64 // the numbers that make duplicates, a bit for each age
	// former is the last number before a restart, while restarted is set.
	former    Seq
	restarted bool
	// link is the quality of the next hop's link at its latest ranked OGM.
	link uint8
}

// ivHop is one neighbour as a next hop to one originator.
type ivHop struct {
	qualities tq.Recent
	ttl       uint8 // of the latest first copy that it brought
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

func (n *ivNode) novelty(r *Route[ivRoute], seq Seq) ivNovelty {
	switch age := n.Seqs.Since(r.Seq, seq); {
	case r.State.restarted && seq == r.State.former:
		// Else the last OGM before a restart and the first after it would make
		// each other new again and again, for as long as both are under way.
		return ivDuplicate
	case !r.Known() || n.Seqs.Newer(age):
		return ivNewer
	case age >= ivMemory:
		return ivRestarted
	case r.State.seen>>age&1 != 0:
		return ivDuplicate
	}
	return ivOvertaken
}

func (n *ivNode) record(r *Route[ivRoute], seq Seq, novelty ivNovelty) {
	state := &r.State
	switch novelty {
	case ivOvertaken:
		state.seen |= 1 << n.Seqs.Since(r.Seq, seq)
	case ivRestarted:
		r.Seq, state.seen, state.former, state.restarted = seq, 1, r.Seq, true
	default:
		remembered := uint64(1)<<min(ivMemory, (n.Params.SeqRange+1)/2) - 1
		r.Seq, state.seen, state.former, state.restarted = seq, state.seen<<n.Seqs.Since(seq, r.Seq)&remembered|1, 0, false
	}
	n.Remember(r)
}

// rank records a path quality, and the TTL of a first copy. Only the sender can
// become the next hop by it.
func (n *ivNode) rank(r *Route[ivRoute], from Slot, m *OGM, quality, link uint8, first bool) {
	hops := n.Hops(m.Originator)
	if first {
		for s := range hops {
			hops[s].qualities.Push(0)
		}
		hops[from].qualities[0], hops[from].ttl, r.TTL = quality, m.TTL, m.TTL
	} else {
		hops[from].qualities.Push(quality)
	}
	n.Remember(r)
	if best := r.NextHop(); best != NoSlot && best != from {
		challenger, holder := hops[from].qualities.Average(), hops[best].qualities.Average()
		if challenger < holder || challenger == holder && link <= r.State.link {
			return
		}
	}
	r.State.link = link
	n.SetNextHop(m.Originator, r, from)
}

func (n *ivNode) Reselect(destination NodeID) {
	r, hops := n.Route(destination), n.Hops(destination)
	best, top := NoSlot, uint8(0)
	if s := r.NextHop(); s != NoSlot && hops[s] != (ivHop{}) {
		best, top = s, hops[s].qualities.Average()
	}
	for s := range hops {
		if average := hops[s].qualities.Average(); average > top {
			best, top = Slot(s), average
		}
	}
	if best != r.NextHop() {
		n.SetNextHop(destination, r, best)
		r.State.link = 0
	}
}

func (n *ivNode) Ranking(destination NodeID, s Slot) Ranking {
	return Ranking{Score: int(n.Hops(destination)[s].qualities.Average())}
}
