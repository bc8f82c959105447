package batman

import "github.com/batlab/batlab/batman/internal/tq"

type advIVRoute struct {
	// marks is the union of the marks of all hops.
	marks uint64
	restartGuard
	boot uint8 // that of the last number
	// All listed hops have slots from first up to end, which is 0 if there is none.
	first, end uint16
}

// candidates returns the part of a route's hops that can hold anything.
func (r *advIVRoute) candidates(hops []advIVHop) []advIVHop { return hops[r.first:r.end] }

func (r *advIVRoute) include(s Slot) {
	if r.end == 0 {
		r.first = uint16(s)
	}
	r.first, r.end = min(r.first, uint16(s)), max(r.end, uint16(s+1))
}

// advIVHop is one neighbour as a next hop to one originator, in one table. A
// neighbour is listed in all tables at once.
type advIVHop struct {
	marks     uint64 // the numbers that it brought while listed, a bit for each age
	qualities tq.Recent
	listing
}

// advIVNovelty is how an OGM's number stands to those that listed neighbours brought.
type advIVNovelty uint8

const (
	advIVFirst advIVNovelty = iota
	advIVOtherSender
	advIVSameSender
	advIVProtected
)

// markNumber slides the windows up to an OGM's number, and marks it for the
// sender. That is done even for an OGM that is then dropped.
func (n *advIVNode) markNumber(in *advIVReception, r *Route[advIVRoute], hops []advIVHop) advIVNovelty {
	if r.State.end == 0 {
		n.Remember(r)
		return advIVFirst
	}
	age, steps := n.Seqs.Since(r.Seq, in.Seq), 0
	switch {
	case in.Boot != r.State.boot || age >= n.window && !n.Seqs.Newer(age):
		if !r.State.accept(n.Hundredths()) {
			return advIVProtected
		}
		r.State.boot, steps = in.Boot, n.window
	case n.Seqs.Newer(age):
		steps = n.Seqs.Since(in.Seq, r.Seq)
	}
	if steps > 0 {
		candidates := r.State.candidates(hops)
		for i := range candidates {
			candidates[i].marks = candidates[i].marks << steps & n.full
		}
		r.Seq, r.State.marks, age = in.Seq, r.State.marks<<steps&n.full, 0
	}

	novelty, mark, hop := advIVFirst, uint64(1)<<age, &hops[in.from]
	if hop.marks&mark != 0 {
		novelty = advIVSameSender
	} else if r.State.marks&mark != 0 {
		novelty = advIVOtherSender
	}
	if hop.listed {
		hop.marks, r.State.marks = hop.marks|mark, r.State.marks|mark
	}
	return novelty
}

// list makes a neighbour a candidate next hop, or keeps it one.
func (n *advIVNode) list(route NodeID, s Slot) {
	for outgoing := Local; outgoing < len(n.Interfaces()); outgoing++ {
		r, hops := n.RouteOn(route, outgoing)
		hops[s].listing = listing{true, n.Ages()}
		r.State.include(s)
	}
}

// rank records a path quality. Only the sender can become the next hop by it:
// with a better average, or with an equal one and more echoes.
func (n *advIVNode) rank(in *advIVReception, r *Route[advIVRoute], hops []advIVHop, quality uint8, first bool) {
	if hops[in.from].listing != (listing{true, n.Ages()}) {
		n.list(in.route, in.from)
	}
	if first {
		candidates := r.State.candidates(hops)
		for i := range candidates {
			candidates[i].qualities.Push(0)
		}
		hops[in.from].qualities[0], r.TTL = quality, in.TTL
	} else {
		hops[in.from].qualities.Push(quality)
	}
	if next := r.NextHop(); next != NoSlot && next != in.from {
		challenger, holder := hops[in.from].qualities.Average(), hops[next].qualities.Average()
		if challenger < holder || challenger == holder && n.echoes(in.from) <= n.echoes(next) {
			return
		}
	}
	n.SetNextHop(in.route, r, in.from)
}

func (n *advIVNode) Purge(destination NodeID) (oldest uint8) {
	r, local := n.RouteOn(destination, Local)
	for s := r.State.first; s < r.State.end; s++ {
		if age := local[s].age(n.Ages()); age <= ForgetAges {
			oldest = max(oldest, age)
			continue
		}
		unlist(&n.Table, destination, Slot(s))
		n.Reselect(destination)
	}
	return oldest
}

func (n *advIVNode) Reselect(destination NodeID) {
	for outgoing := Local; outgoing < len(n.Interfaces()); outgoing++ {
		r, hops := n.RouteOn(destination, outgoing)
		best := bestListed(n.Slots(), r.NextHop(), func(s Slot) (int, bool) { return int(hops[s].qualities.Average()), hops[s].listed })
		r.State.marks, r.State.first, r.State.end = 0, 0, 0
		for s, hop := range hops {
			if r.State.marks |= hop.marks; hop.listed {
				r.State.include(Slot(s))
			}
		}
		n.SetNextHop(destination, r, best)
	}
}

func (n *advIVNode) Ranking(destination NodeID, s Slot) Ranking {
	hop := &n.Hops(destination)[s]
	return Ranking{Window: WindowOf(hop.marks), Score: int(hop.qualities.Average())}
}
