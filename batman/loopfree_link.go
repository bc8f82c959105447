package batman

// newLinkDoubt is how many OGMs a new link is taken to have lost.
const newLinkDoubt = 1

func (n *loopfreeNode) Originate() { n.Broadcast(withFullQuality(n.NextOGM())) }

func (n *loopfreeNode) Sent(to Slot) {
	l := n.Link(to)
	l.echoed = l.echoed.Slide(1, FullWindow(max(n.Params.Window, 2)))
	n.rate(to, l)
}

// Echoed lets a restarted node take up its old count, as an echo carries the
// newest number that the neighbour knows.
func (n *loopfreeNode) Echoed(from Slot, seq Seq) Decision {
	why := echoCounted
	if n.Seqs.Newer(n.Seqs.Since(n.Seq(), seq)) {
		n.SetSeq(seq)
		why = countResumed
	} else if seq != n.Seq() {
		return lateEcho
	}
	l := n.Link(from)
	l.echoed = l.echoed.Mark(0)
	n.rate(from, l)
	return why
}

func (n *loopfreeNode) Heard(from Slot, m *OGM) {
	l := n.Link(from)
	l.countReception(m.Seq, n.Seqs, n.Full)
	n.rate(from, l)
}

// rate is IV's link quality, over only the part of the window since the
// neighbour was first heard. So a new link is of use within a few OGMs.
func (n *loopfreeNode) rate(s Slot, l *linkWindows) {
	span, echoed := l.received.Span(), l.echoed
	if echoed.Marked(1) {
		// The latest echo may be under way: expect it to fare like the one before.
		echoed = echoed.Mark(0)
	}
	echoes, receptions := echoed.Slide(0, FullWindow(span)).Count(), l.received.Count()
	n.SetLinkQuality(s, scale(transmitQuality(echoes, receptions), asymmetryFactor(receptions, min(span+newLinkDoubt, n.Params.Window))))
}
