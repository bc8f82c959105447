package batman

// This file has what it takes to follow a real node, message for message.

// Follower is for a protocol whose real nodes can be followed in a capture.
type Follower interface {
	// TickOn does for the links of one interface what the node's timer does for all,
	// as a real node has a timer for each. It sends nothing.
	TickOn(iface int)
	// SetHopPenalty changes that setting, which a capture may give away only late.
	SetHopPenalty(penalty uint8)
	// Offer returns what an OGM that has just been received is worth before any setting applies.
	Offer(from Slot, m *OGM) uint32
	// Rescore returns the score with which a node of other settings would relay an offer.
	Rescore(offer uint32, r Relaying) uint32
}

// Relaying has all that bears on the score of a relayed OGM, beside the OGM and its link's loss.
type Relaying struct {
	Incoming Interface
	// Rate is the kbit/s of the link that it came over.
	Rate       uint32
	HopPenalty uint8
	// Back says that it leaves on the incoming interface.
	Back bool
}

// Follower returns the protocol as one, or nil if it is none.
func (d *Driver) Follower() Follower {
	follower, _ := d.rules.(Follower)
	return follower
}

// SetNextHopOn overrules the protocol in the table of an interface, or in [Local].
func (d *Driver) SetNextHopOn(destination NodeID, iface int, s Slot) {
	d.out.clear()
	d.reroute(destination, &d.route(destination, iface).via, s)
}

// SetInterface replaces one. Those of a real node come up one after the other.
func (d *Driver) SetInterface(index int, i Interface) { d.interfaces[index] = i }
