package batman

import "github.com/batlab/batlab/batman/internal/tq"

const (
	// newLinkDoubt is how many OGMs a new link is taken to have lost.
	newLinkDoubt = 1
	// overdueEchoes is how many echoes, at its usual rate, a neighbour that is
	// heard may leave out in a row. Then the link has failed one way.
	overdueEchoes = 5
)

type loopfreeLink struct {
	linkWindows
	boot       uint8 // the neighbour's, whose count the receptions are of
	unanswered uint8 // receptions since the latest echo
}

func (n *loopfreeNode) Originate() {
	m := n.NextOGM()
	m.Quality, m.Boot = MaxQuality, n.Boot()
	n.Broadcast(m)
}

func (n *loopfreeNode) Sent(to Slot) {
	l := n.Link(to)
	l.echoed = l.echoed.Slide(1, FullWindow(max(n.Params.Window, 2)))
	n.rate(to, l)
}

func (n *loopfreeNode) Echoed(from Slot, seq Seq) Decision {
	if seq != n.Seq() {
		return lateEcho
	}
	l := n.Link(from)
	l.echoed, l.unanswered = l.echoed.Mark(0), 0
	n.rate(from, l)
	return echoCounted
}

func (n *loopfreeNode) Heard(from Slot, m *OGM) {
	l := n.Link(from)
	if l.boot != m.Boot {
		l.boot, l.received = m.Boot, Window{}
	}
	l.countReception(m.Seq, n.Seqs, n.Full)
	l.unanswered = uint8(min(int(l.unanswered)+1, n.Params.Window))
	n.rate(from, l)
}

// rate is IV's link quality, over only the part of the window since the
// neighbour was first heard, or has restarted. So a new link is of use
// within a few OGMs.
func (n *loopfreeNode) rate(s Slot, l *loopfreeLink) {
	span, echoed := l.received.Span(), l.echoed
	if echoed.Marked(1) {
		// The latest echo may be under way: expect it to fare like the one before.
		echoed = echoed.Mark(0)
	}
	echoes, receptions := echoed.Slide(0, FullWindow(span)).Count(), l.received.Count()
	if int(l.unanswered)*min(echoes, receptions) > overdueEchoes*receptions {
		echoes = 0
	}
	n.SetLinkQuality(s, tq.Link(echoes, receptions, min(span+newLinkDoubt, n.Params.Window)))
}
