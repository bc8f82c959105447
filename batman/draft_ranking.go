package batman

// rank is Process 5.4. A newer OGM slides all of the originator's windows.
// The OGM is marked in the sender's window, and its TTL becomes the last TTL.
func (n *draftNode) rank(from Slot, m *OGM, isNewer bool) {
	r, windows := n.Route(m.Originator), n.Hops(m.Originator)
	// Unless the windows slide, only the sender can join the leaders.
	first, end := from, from+1
	if isNewer {
		r.State.top = uint8(SlideAll(windows, n.Seqs.Since(m.Seq, r.Seq), n.Full))
		r.Seq, first, end = m.Seq, 0, n.Slots()
	}
	if age := n.Seqs.Since(r.Seq, m.Seq); age < n.Params.Window {
		windows[from] = windows[from].Mark(age)
	}
	r.TTL, r.State.top = m.TTL, max(r.State.top, uint8(windows[from].Count()))
	n.Remember(r)
	n.SetNextHop(m.Originator, r, n.choose(r, windows, from, first, end))
}

// choose returns the next hop. A designated hop stays while it has the top
// count, and else the sender takes over if it has it. Otherwise it is the one
// with the lowest id among those two and the leaders from first up to end.
func (n *draftNode) choose(r *Route[draftRoute], windows []Window, sender, first, end Slot) Slot {
	best := NoSlot
	if r.State.leads(windows, r.NextHop()) {
		best = r.NextHop()
	} else if r.State.leads(windows, sender) {
		best = sender
	}
	if n.designated && best != NoSlot {
		return best
	}
	for s := first; s < end; s++ {
		if r.State.leads(windows, s) && (best == NoSlot || n.precedes(s, best)) {
			best = s
		}
	}
	return best
}

// leads reports whether the neighbour in s has the top count.
func (r draftRoute) leads(windows []Window, s Slot) bool {
	return s != NoSlot && r.top > 0 && windows[s].Count() == int(r.top)
}

// precedes orders neighbours by id, and by slot where one has several.
func (n *draftNode) precedes(a, b Slot) bool {
	first, _ := n.Neighbour(a)
	second, _ := n.Neighbour(b)
	return first.ID < second.ID || first.ID == second.ID && a < b
}

func (n *draftNode) Reselect(destination NodeID) {
	r, windows := n.Route(destination), n.Hops(destination)
	r.State.top = uint8(SlideAll(windows, 0, n.Full))
	n.SetNextHop(destination, r, n.choose(r, windows, NoSlot, 0, n.Slots()))
}

func (n *draftNode) Ranking(destination NodeID, s Slot) Ranking {
	w := n.Hops(destination)[s]
	return Ranking{Window: w, Score: w.Count()}
}

// tiedDraftNode is for a reading with no designated hop.
type tiedDraftNode struct{ draftNode }

func (n *tiedDraftNode) BestHops(buf []Slot, destination NodeID) []Slot {
	r, windows := n.Route(destination), n.Hops(destination)
	for s := range n.Slots() {
		if r.State.leads(windows, s) {
			buf = append(buf, s)
		}
	}
	return buf
}
