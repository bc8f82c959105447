package batman

// Twin returns a second driver for a node of a separable variant. It shares the
// routes, so that two goroutines can handle relayed OGMs at once, each for other
// originators. Nothing else may be done with either driver until [Driver.Rejoin].
// An earlier twin of the same node is used again if one is given.
func (d *Driver) Twin(earlier *Driver, out *Output) *Driver {
	twin := earlier
	if twin == nil {
		twin = d.variant.newDriver(*d.params, d.id, Wiring{}, out)
	}
	twin.memory, twin.links, twin.now = d.memory, append(twin.links[:0], d.links...), d.now
	twin.seq, twin.restarts = d.seq, d.restarts
	return twin
}

// Rejoin copies from a twin what it did not share: when it last heard each
// neighbour, and any breach for [Driver.Err] to report.
func (d *Driver) Rejoin(twin *Driver) {
	for s := range d.links {
		d.links[s].heard = max(d.links[s].heard, twin.links[s].heard)
	}
	if twin.breach[0] != twin.breach[1] {
		d.breach = twin.breach
	}
}
