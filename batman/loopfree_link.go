package batman

import "math/bits"

// newLinkDoubt is how many OGMs a new link is taken to have lost.
const newLinkDoubt = 1

func (n *loopfreeNode) Originate() (OGM, []NodeID) {
	n.seq = n.space.next(n.seq)
	for s := range n.links {
		l := &n.links[s].state
		l.echoed = l.echoed.slide(1, fullWindow(max(n.params.Window, 2)))
		n.rate(l)
	}
	return OGM{Originator: n.id, Sender: n.id, Previous: n.id, Seq: n.seq, TTL: uint8(n.params.TTL), Quality: maxQuality}, nil
}

// countEcho handles an own OGM. An echo carries the newest number that the
// neighbour knows, so a restarted node takes up its old count from it.
func (n *loopfreeNode) countEcho(l *linkWindows, m *OGM) Decision {
	why := echoCounted
	switch direct := m.Flags&Direct != 0; {
	case direct && n.space.newer(n.space.since(n.seq, m.Seq)):
		n.seq, why = m.Seq, countResumed
	case !direct || m.Seq != n.seq:
		return Decision{why: noEcho}
	}
	l.echoed = l.echoed.mark(0)
	n.rate(l)
	return Decision{why: why}
}

// rate is IV's link quality, over only the part of the window since the
// neighbour was first heard. So a new link is of use within a few OGMs.
func (n *loopfreeNode) rate(l *linkWindows) {
	span := bits.Len64(l.received.young)
	if l.received.old != 0 {
		span = 64 + bits.Len64(l.received.old)
	}
	echoed := l.echoed
	if echoed.Marked(1) {
		// The latest echo may be under way: expect it to fare like the one before.
		echoed = echoed.mark(0)
	}
	echoes, receptions := echoed.slide(0, fullWindow(span)).Count(), l.received.Count()
	l.quality = uint32(scale(transmitQuality(echoes, receptions), asymmetryFactor(receptions, min(span+newLinkDoubt, n.params.Window))))
}

func (n *loopfreeNode) LinkQuality(s Slot) uint8 { return uint8(n.links[s].state.quality) }
