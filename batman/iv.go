package batman

// iv is B.A.T.M.A.N. IV. docs/iv.md gives its rules, and where they differ
// from batmand's.
var iv = Variant{
	name:    "iv",
	summary: "B.A.T.M.A.N. IV, as batmand runs it: routes follow the transmit quality of paths",
	traits:  Traits{WireVersion: 5, WireBytes: 18, Quality: true},
	empty:   func() tabledNode { return &ivNode{} },
}

const (
	// ivHopPenalty is the share of a path's quality that each relay takes off, out of 255.
	ivHopPenalty = 10
	// ivDetour is how many more hops than the first copy a ranked duplicate may have taken.
	ivDetour = 3
)

type ivNode struct {
	table[linkWindows, ivRoute, ivHop]
}

func (n *ivNode) Originate() (OGM, []NodeID) {
	n.seq = n.space.next(n.seq)
	for s := range n.links {
		// The new OGM counts as lost until its echo comes.
		l := &n.links[s].state
		l.echoed = l.echoed.slide(1, n.full)
		n.rate(l)
	}
	return OGM{Originator: n.id, Sender: n.id, Previous: n.id, Seq: n.seq, TTL: uint8(n.params.TTL), Quality: maxQuality}, nil
}

func (n *ivNode) rate(l *linkWindows) {
	receptions := l.received.Count()
	l.quality = uint32(scale(transmitQuality(l.echoed.Count(), receptions), asymmetryFactor(receptions, n.params.Window)))
}

func (n *ivNode) LinkQuality(s Slot) uint8 { return uint8(n.links[s].state.quality) }

func (n *ivNode) Receive(from Slot, m, out *OGM) Decision {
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

func (n *ivNode) countEcho(l *linkWindows, m *OGM) Decision {
	if m.Flags&Direct == 0 || m.Seq != n.seq {
		return Decision{why: ivOwnOGM}
	}
	l.echoed = l.echoed.mark(0)
	n.rate(l)
	return Decision{why: ivEcho}
}

func (n *ivNode) ReceiveGiven(link uint8, from Slot, m, out *OGM) Decision {
	n.links[from].heard = n.now
	if d, admitted := Screen(n.id, m); !admitted {
		return d
	}
	direct := m.Sender == m.Originator
	if !direct && m.Previous == n.id && m.Quality > 0 {
		return Decision{why: ivReturned}
	}

	r := n.route(m.Originator)
	novelty := n.novelty(r, m.Seq)
	quality, first := scale(m.Quality, link), novelty != ivDuplicate
	// A useless copy makes duplicates of later ones too, but only from the
	// originator or a neighbour that has been ranked for it.
	if quality > 0 || direct || n.row(m.Originator)[from] != (ivHop{}) {
		n.record(r, m.Seq, novelty)
	}

	var done effects
	if quality > 0 && (first || m.Seq == r.state.seq && int(m.TTL)+ivDetour >= int(r.state.ttl)) {
		done = ranked | n.rank(r, from, m, quality, link, first)
	}
	if m.TTL >= 2 && (direct || first && quality > 0) {
		done |= relayed
		n.rebroadcast(r, from, m, out, quality)
	}
	return Decision{why: ivJudged, effects: done, facts: ivFacts(novelty, direct, quality > 0)}
}

func (n *ivNode) wouldRelay(from Slot, m *OGM) bool {
	if m.Originator == n.id || m.Flags&Unidirectional != 0 || m.TTL < 2 {
		return false
	}
	return m.Sender == m.Originator ||
		m.Previous != n.id && scale(m.Quality, n.LinkQuality(from)) > 0 && n.novelty(n.route(m.Originator), m.Seq) != ivDuplicate
}

func (n *ivNode) Absorb(queue []Arrival) (int, Decision) { return absorb(n, queue) }

func (n *ivNode) Release(a *Arrival, out *OGM, _ Decision) Decision {
	return n.Receive(Slot(a.From), &a.OGM, out)
}

// rebroadcast passes on the best route's quality and TTL, whichever neighbour
// the OGM came from.
func (n *ivNode) rebroadcast(r *route[ivRoute], from Slot, m, out *OGM, quality uint8) {
	ttl := m.TTL
	if best := r.nextHop(); best != NoSlot && best != from {
		hop := &n.row(m.Originator)[best]
		if average := hop.average(); average > 0 {
			quality = average
			if hop.ttl > 0 {
				ttl = max(hop.ttl, 2)
			}
		}
	}
	out.Originator, out.Sender, out.Previous, out.Seq = m.Originator, n.id, m.Sender, m.Seq
	out.TTL, out.Quality, out.Flags = ttl-1, scale(quality, maxQuality-ivHopPenalty), 0
	if m.Sender == m.Originator {
		out.Flags = Direct
	}
}
