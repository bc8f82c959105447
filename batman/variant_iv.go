package batman

import "github.com/batlab/batlab/batman/internal/tq"

// iv is B.A.T.M.A.N. IV. docs/reference/iv.md gives its rules, and where they
// differ from batmand's.
var iv = Definition{
	Name:     "iv",
	Summary:  "B.A.T.M.A.N. IV, as batmand runs it: routes follow the transmit quality of paths",
	Traits:   Traits{WireVersion: 5, WireBytes: 18, Quality: true, Separable: true},
	Settings: []Setting{hopPenalty},
	New:      func(p Params) Protocol { return &ivNode{hopPenalty: uint8(hopPenalty.In(p))} },
}.Variant()

// ivDetour is how many more hops than the first copy a ranked duplicate may have taken.
const ivDetour = 3

type ivNode struct {
	hopPenalty uint8
	Table[struct{}, linkWindows, ivRoute, ivHop]
}

func (n *ivNode) Originate() { n.Broadcast(withFullQuality(n.NextOGM())) }

// Sent counts the new OGM as lost until its echo comes.
func (n *ivNode) Sent(to Slot) {
	l := n.Link(to)
	l.echoed = l.echoed.Slide(1, n.Full)
	n.rate(to, l)
}

func (n *ivNode) Echoed(from Slot, seq Seq) Decision {
	if seq != n.Seq() {
		return lateEcho
	}
	l := n.Link(from)
	l.echoed = l.echoed.Mark(0)
	n.rate(from, l)
	return echoCounted
}

func (n *ivNode) Heard(from Slot, m *OGM) {
	l := n.Link(from)
	l.countReception(m.Seq, n.Seqs, n.Full)
	n.rate(from, l)
}

func (n *ivNode) rate(s Slot, l *linkWindows) {
	n.SetLinkQuality(s, tq.Link(l.echoed.Count(), l.received.Count(), n.Params.Window))
}

func (n *ivNode) Receive(from Slot, link uint8, m *OGM) Decision {
	direct := m.Sender == m.Originator
	if !direct && m.Previous == n.ID() && m.Quality > 0 {
		return ownRebroadcast
	}

	r := n.Route(m.Originator)
	novelty := n.novelty(r, m.Seq)
	quality, first := tq.Scale(m.Quality, link), novelty != ivDuplicate
	// A useless copy makes duplicates of later ones too, but only from the
	// originator or a neighbour that has been ranked for it.
	if first && (quality > 0 || direct || n.Hops(m.Originator)[from] != (ivHop{})) {
		n.record(r, m.Seq, novelty)
	}
	ranks := quality > 0 && (first || m.Seq == r.Seq && int(m.TTL)+ivDetour >= int(r.TTL))
	if ranks {
		n.rank(r, from, m, quality, link, first)
	}
	if m.TTL >= 2 && (direct || first && quality > 0) {
		n.rebroadcast(r, from, m, quality)
	}
	return ivJudged.With(when(ranks, Ranks), uint16(novelty)|when(direct, ivDirect)|when(quality > 0, ivUsable))
}

// rebroadcast passes on the best route's quality and TTL, whichever neighbour
// the OGM came from.
func (n *ivNode) rebroadcast(r *Route[ivRoute], from Slot, m *OGM, quality uint8) {
	ttl := m.TTL
	if best := r.NextHop(); best != NoSlot && best != from {
		hop := &n.Hops(m.Originator)[best]
		if average := hop.qualities.Average(); average > 0 {
			quality = average
			if hop.ttl > 0 {
				ttl = max(hop.ttl, 2)
			}
		}
	}
	n.Broadcast(OGM{
		Originator: m.Originator, Previous: m.Sender, Seq: m.Seq, TTL: ttl - 1,
		Quality: tq.Scale(quality, MaxQuality-n.hopPenalty), Flags: when(m.Sender == m.Originator, Direct),
	})
}
