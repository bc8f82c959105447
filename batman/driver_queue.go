package batman

// Arrival is for engines. It is a message in a node's queue.
type Arrival struct {
	OGM
	// From is the sender's slot.
	From uint32
}

// Offer is Receive for a message at the head of a queue, where a rebroadcast has
// to wait. If the decision is to relay, nothing changes until Release.
func (d *Driver) Offer(from Slot, m *OGM) Decision {
	if d.postponer == nil {
		return d.receiveUnlessRelayed(from, m)
	}
	d.waiting = Relays
	decision := d.Receive(from, m)
	d.waiting = 0
	return decision
}

// Release carries out the decision to relay that Offer has returned. The node
// must not have changed since.
func (d *Driver) Release(from Slot, m *OGM, held Decision) Decision {
	if d.postponer == nil {
		return d.Receive(from, m)
	}
	d.out.clear()
	d.scope = scope(m.Originator)
	d.postponer.Act(from, m, held)
	return d.out.complete(held)
}

// receiveUnlessRelayed is Offer for a protocol that is no [Postponer]. It saves the
// state, lets the protocol receive, and restores the state if the protocol has sent.
func (d *Driver) receiveUnlessRelayed(from Slot, m *OGM) Decision {
	parts := []Part{SeqPart(), LinkPart(from), RoutePart(m.Originator)}
	if !d.variant.definition.Traits.Separable {
		parts = []Part{{}}
	}
	saved := d.out.saved[:0]
	d.visit(parts, func(memory, _ []byte) { saved = append(saved, memory...) })
	d.out.saved = saved
	decision := d.Receive(from, m)
	if decision.Relayed() {
		d.visit(parts, func(memory, _ []byte) { saved = saved[copy(memory, saved):] })
		d.out.clear()
		decision.effects &^= reroutes
	}
	return decision
}
