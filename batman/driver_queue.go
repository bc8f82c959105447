package batman

// Arrival is an OGM in a node's queue.
type Arrival struct {
	OGM
	// From is the sender's slot.
	From uint32
}

// Absorb receives messages from the front of a queue, where a rebroadcast has
// to wait. It stops before one that is to be relayed, which changes nothing
// yet, or after one that changes a next hop. It returns how many it has
// handled, and its decision on the last that it looked at.
func (d *Driver) Absorb(queue []Arrival) (handled int, last Decision) {
	for i := range queue {
		a := &queue[i]
		if d.foresight == nil {
			last = d.receiveUnlessRelayed(Slot(a.From), &a.OGM)
		} else if last = d.dispatch(Slot(a.From), &a.OGM, true); last.effects == Ranks {
			last = d.Release(a, last)
		}
		if last.Relayed() {
			return i, last
		} else if last.Rerouted() {
			return i + 1, last
		}
	}
	return len(queue), last
}

// Release is Receive for the message that Absorb stopped before, given the
// decision on it. The node must not have changed since.
func (d *Driver) Release(a *Arrival, held Decision) Decision {
	if d.foresight == nil {
		return d.Receive(Slot(a.From), &a.OGM)
	}
	d.out.clear()
	d.scope = scope(a.Originator)
	d.foresight.Act(Slot(a.From), &a.OGM, held)
	return d.out.complete(held)
}

// receiveUnlessRelayed finds out what any protocol would do by letting it, and
// puts the state back if it broadcasts.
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
