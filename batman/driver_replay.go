package batman

// This file has what it takes to follow a real node, message for message.

// InterfaceTicker is for a protocol whose real nodes keep a timer for each
// interface, where the engines have one for the whole node.
type InterfaceTicker interface {
	// TickOn does for the links of one interface what that timer does for all. It sends nothing.
	TickOn(iface int)
}

// TickOn calls [InterfaceTicker.TickOn].
func (d *Driver) TickOn(iface int) {
	d.out.clear()
	d.rules.(InterfaceTicker).TickOn(iface)
}

// SetNextHopOn overrules the protocol in the table of an interface, or in [Local].
func (d *Driver) SetNextHopOn(destination NodeID, iface int, s Slot) {
	d.out.clear()
	d.reroute(destination, &d.route(destination, iface).via, s)
}
