package batman

type advIVRoute struct {
	// marks is the union of the marks of all hops.
	marks uint64
	restartGuard
	// candidates says that some hop is listed.
	candidates bool
}

// advIVHop is one neighbour as a next hop to one originator, in one table. A
// neighbour is listed in all tables at once.
type advIVHop struct {
	marks     uint64 // the numbers that it brought while listed, a bit for each age
	qualities recentQualities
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
	if !r.State.candidates {
		n.Remember(r)
		return advIVFirst
	}
	age, steps := n.Seqs.Since(r.Seq, in.Seq), 0
	switch {
	case in.Boot != r.State.boot || age >= n.window && !n.Seqs.Newer(age):
		if !r.State.accept(in.Boot, n.Now()) {
			return advIVProtected
		}
		steps = n.window
	case n.Seqs.Newer(age):
		steps = n.Seqs.Since(in.Seq, r.Seq)
	}
	if steps > 0 {
		for s := range hops {
			hops[s].marks = hops[s].marks << steps & n.full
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
		r.State.candidates, hops[s].listing = true, listing{true, n.Ages()}
	}
}

// rank records a path quality. Only the sender can become the next hop by it:
// with a better average, or with an equal one and more echoes.
func (n *advIVNode) rank(in *advIVReception, r *Route[advIVRoute], hops []advIVHop, quality uint8, first bool) {
	if hops[in.from].listing != (listing{true, n.Ages()}) {
		n.list(in.route, in.from)
	}
	if first {
		for s := range hops {
			hops[s].qualities.push(0)
		}
		hops[in.from].qualities[0], r.TTL = quality, in.TTL
	} else {
		hops[in.from].qualities.push(quality)
	}
	if next := r.NextHop(); next != NoSlot && next != in.from {
		challenger, holder := hops[in.from].qualities.average(), hops[next].qualities.average()
		if challenger < holder || challenger == holder && n.echoes(in.from) <= n.echoes(next) {
			return
		}
	}
	n.SetNextHop(in.route, r, in.from)
}

func (n *advIVNode) Purge(destination NodeID) {
	_, local := n.RouteOn(destination, Local)
	for s := range local {
		if !local[s].expired(n.Ages()) {
			continue
		}
		for outgoing := Local; outgoing < len(n.Interfaces()); outgoing++ {
			_, hops := n.RouteOn(destination, outgoing)
			hops[s] = advIVHop{}
		}
		n.Reselect(destination)
	}
}

func (n *advIVNode) Reselect(destination NodeID) {
	for outgoing := Local; outgoing < len(n.Interfaces()); outgoing++ {
		r, hops := n.RouteOn(destination, outgoing)
		best := bestListed(n.Slots(), r.NextHop(), func(s Slot) (int, bool) { return int(hops[s].qualities.average()), hops[s].listed })
		r.State.marks, r.State.candidates = 0, best != NoSlot
		for s := range hops {
			r.State.marks |= hops[s].marks
		}
		n.SetNextHop(destination, r, best)
	}
}

func (n *advIVNode) Ranking(destination NodeID, s Slot) Ranking {
	hop := &n.Hops(destination)[s]
	return Ranking{Window: WindowOf(hop.marks), Score: int(hop.qualities.average())}
}
