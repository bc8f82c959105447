package batman

// draftNode runs the protocol of the 2008 draft under one [reading].
type draftNode struct {
	table[draftLink, draftRoute, Window]
	rulebook
}

type draftLink struct {
	echo   Seq // the own number that the neighbour last echoed
	echoed bool
	// bidirectional follows from the above and the own number.
	bidirectional bool
}

type draftRoute struct {
	seq Seq
	ttl uint8
	top uint8 // the highest count of marks in any neighbour's window
}

func (n *draftNode) Originate() (OGM, []NodeID) {
	n.seq = n.space.next(n.seq)
	for s := range n.links {
		// The link test of Process 5.3.
		l := &n.links[s].state
		l.bidirectional = l.echoed && n.space.since(n.seq, l.echo) < n.params.LinkTimeout
	}
	return OGM{Originator: n.id, Sender: n.id, Seq: n.seq, TTL: uint8(n.params.TTL)}, nil
}

func (n *draftNode) Receive(from Slot, m, out *OGM) Decision {
	n.links[from].heard = n.now
	var d Decision
	switch r := n.route(m.Originator); {
	case n.lateElsewhere(r, from, m):
		return Decision{why: late}
	case n.nextInTurn(r, from, m):
		d = n.judgeInTurn(m)
	default:
		d = n.judge(from, m)
	}
	return n.act(from, m, out, d)
}

func (n *draftNode) ReceiveGiven(quality uint8, from Slot, m, out *OGM) Decision {
	l := &n.links[from].state
	actual := l.bidirectional
	l.bidirectional = quality > 0
	d := n.Receive(from, m, out)
	l.bidirectional = actual
	return d
}

func (n *draftNode) Absorb(queue []Arrival) (int, Decision) {
	var d Decision
	for i := range queue {
		from, m := Slot(queue[i].From), &queue[i].OGM
		n.links[from].heard = n.now
		switch r := n.route(m.Originator); {
		case n.lateElsewhere(r, from, m):
			d = Decision{why: late}
			continue
		case n.nextInTurn(r, from, m):
			d = n.judgeInTurn(m)
		default:
			d = n.judge(from, m)
		}
		if d.Relayed() {
			return i, d
		}
		if d.Ranked() {
			if d.effects |= n.rank(from, m, d.facts); d.Rerouted() {
				return i + 1, d
			}
		}
	}
	return len(queue), d
}

func (n *draftNode) Release(a *Arrival, out *OGM, d Decision) Decision {
	return n.act(Slot(a.From), &a.OGM, out, d)
}

func (n *draftNode) act(from Slot, m, out *OGM, d Decision) Decision {
	if d.Relayed() {
		n.rebroadcast(m, out, d.facts)
	}
	switch {
	case !d.Ranked():
	case d.facts.has(inTurn) && n.designated && n.full.old == 0:
		n.rankInTurn(from, m)
	default:
		d.effects |= n.rank(from, m, d.facts)
	}
	return d
}

// judge is Section 5.2 of the draft. It applies Rules 5.2.6 and 5.2.7 to the
// state before the OGM is ranked.
func (n *draftNode) judge(from Slot, m *OGM) Decision {
	l := &n.links[from].state
	if m.Originator == n.id {
		return n.checkLink(l, m)
	}
	if d, admitted := Screen(n.id, m); !admitted {
		return d
	}

	r := n.route(m.Originator)
	f := bidirectional.when(l.bidirectional) |
		fromOriginator.when(m.Sender == m.Originator) |
		alive.when(m.TTL >= 2) |
		viaBest.when(int(r.via) == int(from)+1)
	if age := n.space.since(r.state.seq, m.Seq); !r.known || n.space.newer(age) {
		f |= newer
	} else if age < n.params.Window {
		f |= inRange |
			fresh.when(!n.row(m.Originator)[from].Marked(age)) |
			sameTTL.when(m.TTL == r.state.ttl) |
			goodTTL.when(m.TTL >= r.state.ttl)
	}
	if !n.designated {
		f |= viaBest.when(n.leads(r, n.row(m.Originator), from))
	}
	return Decision{why: judged, effects: n.verdicts[f%factCombinations], facts: f}
}

// checkLink is Rule 5.2.4 and Process 5.3. A node's own OGM is never ranked
// or rebroadcast. A direct echo of its latest one confirms the sender's link.
func (n *draftNode) checkLink(l *draftLink, m *OGM) Decision {
	if m.Flags&Direct == 0 || m.Seq != n.seq {
		return Decision{why: ownOGM}
	}
	*l = draftLink{echo: m.Seq, echoed: true, bidirectional: true}
	return Decision{why: echoStored}
}

// rebroadcast is Process 5.5.
func (n *draftNode) rebroadcast(m, out *OGM, f facts) {
	flags := Flags(facts(Direct).when(f&fromOriginator != 0) | facts(Unidirectional).when(f&bidirectional == 0))
	// Field by field, as a literal would be built on the stack and copied.
	out.Originator, out.Sender, out.Previous, out.Seq = m.Originator, n.id, 0, m.Seq
	out.TTL, out.Quality, out.Flags = m.TTL-1, 0, flags
}

func (n *draftNode) LinkQuality(s Slot) uint8 {
	if n.links[s].state.bidirectional {
		return 255
	}
	return 0
}

func (n *draftNode) BestHops(buf []Slot, destination NodeID) []Slot {
	r, row := n.route(destination), n.row(destination)
	for s := range Slot(len(row)) {
		if s == r.nextHop() || !n.designated && n.leads(r, row, s) {
			buf = append(buf, s)
		}
	}
	return buf
}

func (n *draftNode) Originator(id NodeID) (OriginatorEntry, bool) {
	r := n.route(id)
	return OriginatorEntry{Seq: r.state.seq, TTL: r.state.ttl}, r.known
}

func (n *draftNode) Ranking(destination NodeID, s Slot) Ranking {
	w := n.row(destination)[s]
	return Ranking{Window: w, Score: w.Count()}
}
