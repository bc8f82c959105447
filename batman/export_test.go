package batman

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
	r.State.floor = label{age: 255}
	return n.loopfreeNode.Receive(from, link, m)
}

// WithoutFeasibility is loopfree with its feasibility condition taken out.
func WithoutFeasibility() Variant {
	d := loopfree.Definition()
	d.Name, d.New = "floorless", func(p Params) Protocol { return &floorless{*loopfree.Definition().New(p).(*loopfreeNode)} }
	return d.Variant()
}

// unwary is loopfree that does not raise its floor when it has lost its memory.
type unwary struct{ loopfreeNode }

func (n *unwary) Receive(from Slot, link uint8, m *OGM) Decision {
	if r := n.Route(m.Originator); !r.Known() {
		r.Seq, r.State.boot, r.State.floor = Seq(n.Seqs.Since(m.Seq, 1)), m.Boot, label{age: 255}
		n.Remember(r)
	}
	return n.loopfreeNode.Receive(from, link, m)
}

// WithoutFloorReset is loopfree with the floor's reset after memory loss taken out.
func WithoutFloorReset() Variant {
	d := loopfree.Definition()
	d.Name, d.New = "unwary", func(p Params) Protocol { return &unwary{*loopfree.Definition().New(p).(*loopfreeNode)} }
	return d.Variant()
}
