package batman

import (
	"math"
	"slices"
)

// ForgetAges is the number of calls of [Driver.Age] for which a silent
// originator or neighbour is remembered.
const ForgetAges = 200

// Age tells the node that 1/ForgetAges of the time to forget has passed. An
// originator is heard when the protocol remembers it, and a neighbour when any
// message arrives from it. A node that is never aged forgets nothing.
func (d *Driver) Age() {
	d.out.clear()
	if d.now++; d.now <= d.oldest+ForgetAges {
		return
	}
	purger, _ := d.rules.(Purger)
	var oldest uint8
	for o := range d.ids() {
		r := d.anyRoute(o, Local)
		switch age := uint8(d.now) - r.heard; {
		case !r.known:
		case age > ForgetAges:
			d.Forget(o)
			d.listRerouted(o)
		case purger != nil:
			d.scope = scope(o)
			oldest = max(oldest, age, purger.Purge(o))
		default:
			oldest = max(oldest, age)
		}
	}
	for s, l := range d.links {
		if age := d.now - l.heard; l.used && age == ForgetAges+1 {
			d.forgetNeighbour(Slot(s))
		} else if l.used && age <= ForgetAges {
			oldest = max(oldest, uint8(age))
		}
	}
	d.oldest = d.now - uint32(oldest)
}

func (d *Driver) listRerouted(o NodeID) {
	if d.out.lastVia = nil; int(o) < d.memory.Nodes {
		d.out.Rerouted = append(d.out.Rerouted, o)
	}
}

// Silent reports whether a neighbour has been forgotten by Age and not heard
// since. Removing it then loses nothing.
func (d *Driver) Silent(s Slot) bool { return d.now-d.links[s].heard > ForgetAges }

// Forget drops all that is known of an originator, so its id can be reused.
func (d *Driver) Forget(originator NodeID) { d.erase(RoutePart(originator)) }

// Reset returns the node to its first state. Neighbours keep their slots.
func (d *Driver) Reset() {
	d.erase(Part{})
	d.now, d.oldest = 0, 0
	for s := range d.links {
		d.links[s].heard = 0
	}
}

// Restart is Reset for a node that has lost its memory: see [Table.Boot].
func (d *Driver) Restart() { d.RestartAs(0) }

// RestartAs is Restart with a random number, which chooses the new [Table.Boot].
// That is never the present one.
func (d *Driver) RestartAs(random uint32) {
	restarts := (uint32(d.restarts) + 1 + random%(math.MaxUint8-1)) % math.MaxUint8
	d.Reset()
	d.restarts = uint8(restarts)
}

func (d *Driver) erase(part Part) { d.visit([]Part{part}, func(memory, _ []byte) { clear(memory) }) }

// AddNeighbour gives a neighbour a slot, reusing a free one if possible.
func (d *Driver) AddNeighbour(n Neighbour) Slot {
	s := slices.IndexFunc(d.links, func(l link) bool { return !l.used })
	if s < 0 {
		if s = len(d.links); s == d.memory.Room {
			d.memory.Grow(d.memory.Nodes, min(s+s/4+1, math.MaxUint16))
		}
		d.links = append(d.links, link{})
	}
	d.links[s] = link{Neighbour: n, used: true, heard: d.now, farEnd: d.farEndOf(n)}
	d.erase(LinkPart(Slot(s)))
	return Slot(s)
}

// farEndOf returns the number of the interface that a new link leads to, or else the lowest free one.
func (d *Driver) farEndOf(n Neighbour) uint16 {
	if d.memory.LinkRoutes == nil {
		return 0
	}
	taken := make([]bool, len(d.links))
	for _, l := range d.links {
		if l.used && l.Neighbour.farEnd() == n.farEnd() {
			return l.farEnd
		}
		taken[l.farEnd] = taken[l.farEnd] || l.used
	}
	return uint16(slices.Index(taken, false))
}

// sharesFarEnd reports whether another link leads to the same interface.
func (d *Driver) sharesFarEnd(s Slot) bool {
	for other, l := range d.links {
		if l.used && l.farEnd == d.links[s].farEnd && Slot(other) != s {
			return true
		}
	}
	return false
}

// RemoveNeighbour forgets what came through a slot, and frees it.
func (d *Driver) RemoveNeighbour(s Slot) {
	d.out.clear()
	d.forgetNeighbour(s)
	d.links[s] = link{}
}

// forgetNeighbour clears the state of a link and its hops, and lets the protocol
// reselect each route that had anything from it.
func (d *Driver) forgetNeighbour(s Slot) {
	d.erase(LinkPart(s))
	if o := NodeID(d.memory.Nodes) + NodeID(d.links[s].farEnd); o < d.ids() && !d.sharesFarEnd(s) {
		d.Forget(o)
	}
	for o := range d.ids() {
		concerned := false
		for iface := Local; iface < Local+d.memory.Tables; iface++ {
			_, hops := d.entry(o, iface)
			hop := hops[int(s)*d.memory.HopSize:][:d.memory.HopSize]
			concerned = concerned || d.anyRoute(o, iface).NextHop() == s || slices.ContainsFunc(hop, func(b byte) bool { return b != 0 })
			clear(hop)
		}
		if listed := len(d.out.Rerouted); concerned {
			d.scope, d.out.lastVia = scope(o), nil
			d.rules.Reselect(o)
			// List the destination once, even if only its tied hops have changed.
			d.out.Rerouted = d.out.Rerouted[:listed]
			d.listRerouted(o)
		}
	}
}
