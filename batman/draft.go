package batman

// draftNode runs the protocol of the 2008 draft under one [reading].
type draftNode struct {
	table[draftLink, draftRoute, Window]
	verdicts   *[factCombinations]effects
	designated bool
}

type draftLink struct {
	echo   Seq // the own number that the neighbour last echoed
	echoed bool
	_      uint8
}

type draftRoute struct {
	seq Seq
	ttl uint8
	top uint8 // the highest count of marks in any neighbour's window
}

func (n *draftNode) Originate() (OGM, []NodeID) {
	n.seq = n.space.next(n.seq)
	return OGM{Originator: n.id, Sender: n.id, Seq: n.seq, TTL: uint8(n.params.TTL)}, nil
}

func (n *draftNode) Receive(from Slot, m OGM) (Decision, OGM) {
	d := n.handle(from, &m, 0)
	return d, n.rebroadcast(m.Originator, m.Seq, m.TTL, d.facts)
}

func (n *draftNode) Absorb(from Slot, m OGM) Decision {
	return n.handle(from, &m, relayed)
}

// handle is Section 5.2 of the draft. It ranks nothing if the decision has
// one of the effects in postpone.
func (n *draftNode) handle(from Slot, m *OGM, postpone effects) Decision {
	l := &n.links[from]
	l.heard = n.now
	if m.Originator == n.id {
		return n.checkLink(&l.state, m)
	}
	if d, admitted := Screen(n.id, OGM{Originator: m.Originator, Flags: m.Flags}); !admitted {
		return d
	}

	// Both rules are judged before the OGM is ranked.
	r := &n.routes[m.Originator]
	window := n.hops[int(m.Originator)*n.stride+int(from)]
	f := bidirectional.when(n.bidirectional(l.state)) |
		fromOriginator.when(m.Sender == m.Originator) |
		alive.when(m.TTL >= 2) |
		newer.when(n.space.newer(m.Seq, r.state.seq)) |
		sameTTL.when(m.TTL == r.state.ttl) |
		goodTTL.when(m.TTL >= r.state.ttl) |
		viaBest.when(n.best(r, from, window))
	age := n.space.since(r.state.seq, m.Seq)
	recorded := inRange | fresh.when(!window.Marked(age&(MaxWindow-1)))
	f |= recorded.when(age < n.params.Window)
	if !r.known {
		f = f&^(inRange|fresh) | newer
	}

	e := n.verdicts[f%factCombinations]
	if e&(ranked|postpone) == ranked {
		e |= n.rank(r, from, m, f)
	}
	return Decision{why: judged, effects: e, facts: f}
}

// checkLink is Rule 5.2.4 and Process 5.3. A node's own OGM is never ranked
// or rebroadcast. A direct echo of its latest one confirms the sender's link.
func (n *draftNode) checkLink(l *draftLink, m *OGM) Decision {
	if m.Flags&Direct == 0 || m.Seq != n.seq {
		return Decision{why: ownOGM}
	}
	l.echo, l.echoed = m.Seq, true
	return Decision{why: echoStored}
}

// bidirectional is the link test of Process 5.3.
func (n *draftNode) bidirectional(l draftLink) bool {
	return l.echoed && n.space.since(n.seq, l.echo) < n.params.LinkTimeout
}

// best reports whether the neighbour with this slot and window is a best next hop.
func (n *draftNode) best(r *route[draftRoute], s Slot, w Window) bool {
	if n.designated {
		return int(r.via) == int(s)+1
	}
	return r.state.top > 0 && w.Count() == int(r.state.top)
}

// rebroadcast is Process 5.5.
func (n *draftNode) rebroadcast(originator NodeID, seq Seq, ttl uint8, f facts) OGM {
	var flags Flags
	if f&fromOriginator != 0 {
		flags = Direct
	}
	if f&bidirectional == 0 {
		flags |= Unidirectional
	}
	return OGM{Originator: originator, Sender: n.id, Seq: seq, TTL: ttl - 1, Flags: flags}
}

func (n *draftNode) LinkQuality(s Slot) uint8 {
	if n.bidirectional(n.links[s].state) {
		return 255
	}
	return 0
}

func (n *draftNode) BestHops(buf []Slot, destination NodeID) []Slot {
	r := &n.routes[destination]
	for s, w := range n.row(destination) {
		if n.best(r, Slot(s), w) {
			buf = append(buf, Slot(s))
		}
	}
	return buf
}

func (n *draftNode) Originator(id NodeID) (OriginatorEntry, bool) {
	r := n.routes[id]
	return OriginatorEntry{Seq: r.state.seq, TTL: r.state.ttl}, r.known
}

func (n *draftNode) Ranking(destination NodeID, s Slot) Ranking {
	w := n.row(destination)[s]
	return Ranking{Window: w, Score: w.Count()}
}
