package batman

// Twin returns a second driver for a node of a separable variant. It shares the
// routes, so that two goroutines can each handle relayed OGMs of originators of
// their own. Nothing else may be done with either meanwhile. An earlier twin is
// used again if one is given.
func (d *Driver) Twin(earlier *Driver, out *Output) *Driver {
	twin := earlier
	if twin == nil {
		twin = d.variant.newDriver(*d.params, d.id, Wiring{}, out)
	}
	twin.memory, twin.links, twin.now = d.memory, append(twin.links[:0], d.links...), d.now
	twin.seq, twin.restarts = d.seq, d.restarts
	return twin
}

// Rejoin takes in from a twin which neighbours it has heard, and whether the
// protocol has broken its claim there.
func (d *Driver) Rejoin(twin *Driver) {
	for s := range d.links {
		d.links[s].heard = max(d.links[s].heard, twin.links[s].heard)
	}
	if twin.breach[0] != twin.breach[1] {
		d.breach = twin.breach
	}
}
