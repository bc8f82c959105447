package batman

// rank is Process 5.4. A newer OGM slides all of the originator's windows.
// The OGM is marked in the sender's window, and its TTL becomes the last TTL.
func (n *draftNode) rank(from Slot, m *OGM, f facts) effects {
	r, row := n.route(m.Originator), n.row(m.Originator)
	top, age := int(r.state.top), 0
	if f.has(newer) {
		top = slideAll(row, n.space.since(m.Seq, r.state.seq), n.full)
		r.state.seq = m.Seq
	} else {
		age = n.space.since(r.state.seq, m.Seq)
	}
	row[from] = row[from].mark(age)
	count := row[from].Count()
	r.known, r.heard = true, uint8(n.now)
	r.state.ttl, r.state.top = m.TTL, uint8(max(top, count))
	if count < top || from != r.nextHop() || !n.designated {
		return n.choose(r, row, from, count, top, f)
	}
	return 0
}

// choose sets the next hop, after the sender's count has risen to count. top is
// the highest count before that mark. A designated hop stays while it has the
// top count; else the sender takes over if it has it; else the lowest id.
func (n *draftNode) choose(r *route[draftRoute], row []Window, from Slot, count, top int, f facts) effects {
	switch {
	case count > top:
		return r.setNextHop(from)
	case n.designated && n.leads(r, row, r.nextHop()):
		return 0
	case n.designated && count == top:
		return r.setNextHop(from)
	case n.designated || f.has(newer):
		return r.setNextHop(n.lowestLeader(row, top))
	case count == top && n.precedes(from, r.nextHop()):
		// Nothing slid, so the sender is the only new candidate.
		return r.setNextHop(from)
	}
	return 0
}

// leads reports whether the neighbour in s has the top count.
func (n *draftNode) leads(r *route[draftRoute], row []Window, s Slot) bool {
	return s != NoSlot && r.state.top > 0 && row[s].Count() == int(r.state.top)
}

// lowestLeader returns the neighbour with the lowest id among those whose
// count is top. Where ties are kept, that is the one that packets take.
func (n *draftNode) lowestLeader(row []Window, top int) Slot {
	leader := NoSlot
	for s, w := range row {
		if top > 0 && w.Count() == top && (leader == NoSlot || n.precedes(Slot(s), leader)) {
			leader = Slot(s)
		}
	}
	return leader
}

// precedes orders neighbours by id, and by slot where one has several.
func (n *draftNode) precedes(a, b Slot) bool {
	first, second := n.links[a].id, n.links[b].id
	return first < second || first == second && a < b
}

func (n *draftNode) reselect(destination NodeID) {
	r, row := n.route(destination), n.row(destination)
	top := 0
	for _, w := range row {
		top = max(top, w.Count())
	}
	r.state.top = uint8(top)
	if !n.designated || !n.leads(r, row, r.nextHop()) {
		r.setNextHop(n.lowestLeader(row, top))
	}
}
