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

var flaggedUnidirectional = Because("5.2.5", "dropped: it is flagged unidirectional")

// Screen is for engines. It applies Rule 5.2.5 in a variant with
// [Traits.Unidirectional]: a message flagged unidirectional is dropped, unless it
// is the receiver's own. Without that exception no link would ever become
// bidirectional. The decision is the one to report for a message that is not admitted.
//
// [Driver.Receive] applies the rule too. It needs no state, so an engine with a
// queue calls Screen first, and a dropped message takes no room there.
func (v *Variant) Screen(receiver NodeID, m *OGM) (d Decision, admitted bool) {
	return flaggedUnidirectional, !v.IsUnidirectional(m.Flags) || m.Originator == receiver
}

// IsUnidirectional reports whether [Variant.Screen] admits a message with these
// flags only at its originator.
func (v *Variant) IsUnidirectional(flags Flags) bool {
	return flags&Unidirectional != 0 && v.definition.Traits.Unidirectional
}
