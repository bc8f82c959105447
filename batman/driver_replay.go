package batman

// Follower is for the engine that replays a capture. A protocol that models a real
// implementation has these methods, so that its node can follow a real one.
type Follower interface {
	// TickOn updates the links of one interface as the node's timer would, and
	// sends nothing. A real node has a timer for each interface.
	TickOn(iface int)
	// SetHopPenalty changes that setting, whose value a capture may reveal only late.
	SetHopPenalty(penalty uint8)
	// Offer returns what an OGM that has just been received is worth before any setting applies.
	Offer(from Slot, m *OGM) uint32
	// Rescore returns the score with which a node of other settings would relay an offer.
	Rescore(offer uint32, r Relaying) uint32
}

// Relaying is for [Follower.Rescore]. It has the settings that change the score of a relayed OGM.
type Relaying struct {
	Incoming Interface
	// Rate is the kbit/s of the link that the OGM came over.
	Rate       uint32
	HopPenalty uint8
	// Back says that the OGM leaves on the incoming interface.
	Back bool
}

// Follower returns the protocol if it is a [Follower], and else nil.
func (d *Driver) Follower() Follower {
	follower, _ := d.rules.(Follower)
	return follower
}

// SetNextHopOn overrules the protocol in the table of an interface, or in [Local].
func (d *Driver) SetNextHopOn(destination NodeID, iface int, s Slot) {
	d.out.clear()
	d.reroute(destination, &d.route(destination, iface).via, s)
}

// SetInterface replaces an interface, as when one of a real node's comes up late.
func (d *Driver) SetInterface(index int, i Interface) { d.interfaces[index] = i }
