package batman

import "github.com/batlab/batlab/batman/internal/offers"

// floorless is loopfree with no memory of what it has announced, so that every
// offer is feasible.
type floorless struct{ loopfreeNode }

func (n *floorless) Receive(from Slot, link uint8, m *OGM) Decision {
	r := n.Route(m.Originator)
	if !r.Known() {
		// The first number that a node hears would set its floor.
		r.Seq, r.State.boot = Seq(n.Seqs.Since(m.Seq, 1)), m.Boot
		n.Remember(r)
	}
	r.State.floor = offers.Label{Age: 255}
	return n.loopfreeNode.Receive(from, link, m)
}

// WithoutFeasibility is loopfree with its feasibility condition taken out.
func WithoutFeasibility() Variant {
	d := loopfree.Definition()
	d.Name, d.New = "floorless", func(p Params) Protocol { return &floorless{*loopfree.Definition().New(p).(*loopfreeNode)} }
	return d.Variant()
}

// trusting has the rules of revision 1, which take any first offer.
type trusting struct{ loopfreeNode }

func (n *trusting) Receive(from Slot, link uint8, m *OGM) Decision {
	r, hops := n.Route(m.Originator), n.Hops(m.Originator)
	age, first, current := n.date(r, hops, m)
	if !current {
		return outdated
	}
	hops[from].Record(age, uint8(m.Flags&maxLag), m.Quality, link)
	r.State.overheard = false
	return n.respond(r, hops, from, m, first)
}

// TrustingFirstOffers is loopfree with the floor that its first number gives it, and no more.
func TrustingFirstOffers() Variant {
	d := loopfree.Definition()
	d.Name, d.New = "trusting", func(p Params) Protocol { return &trusting{*loopfree.Definition().New(p).(*loopfreeNode)} }
	return d.Variant()
}
