package batman

func (t *table[L, O, H]) Age() []NodeID {
	t.now++
	t.changed = t.changed[:0]
	if t.now <= ForgetAges {
		return nil
	}
	for o := range t.nodes {
		if r := t.route(NodeID(o)); r.known && uint8(t.now)-r.heard > ForgetAges {
			t.Forget(NodeID(o))
			t.changed = append(t.changed, NodeID(o))
		}
	}
	for s, l := range t.links {
		if l.used && t.now-l.heard == ForgetAges+1 {
			t.forgetNeighbour(Slot(s))
		}
	}
	return t.changed
}

func (t *table[L, O, H]) Silent(s Slot) bool {
	return t.now-t.links[s].heard > ForgetAges
}

func (t *table[L, O, H]) Forget(originator NodeID) {
	*t.route(originator) = route[O]{}
	clear(t.row(originator))
}

func (t *table[L, O, H]) forgetNeighbour(s Slot) {
	var noLink L
	var noHop H
	t.links[s].state = noLink
	for o := range t.nodes {
		destination := NodeID(o)
		if hop := &t.row(destination)[s]; *hop != noHop || t.NextHop(destination) == s {
			*hop = noHop
			t.rules.reselect(destination)
			t.changed = append(t.changed, destination)
		}
	}
}
