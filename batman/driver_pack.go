package batman

import "unsafe"

// Part is for engines. It selects a piece of a node's state for [Driver.Pack] and [Driver.Unpack].
// The zero Part is the whole state: the own state, all links and all routes.
type Part struct {
	scope scope
	only  bool
}

// SeqPart selects the node's own sequence number, and the rest of its own state.
func SeqPart() Part { return Part{ownScope, true} }

// LinkPart selects what is known of the link to one neighbour.
func LinkPart(s Slot) Part { return Part{linkScope(s), true} }

// RoutePart selects what is known of one originator, its windows included.
func RoutePart(originator NodeID) Part { return Part{scope(originator), true} }

// scopes returns the range that a part covers.
func (d *Driver) scopes(part Part) (first, end scope) {
	if part.only {
		return part.scope, part.scope + 1
	}
	return linkScope(Slot(len(d.links) - 1)), scope(d.ids())
}

// visit calls a function with each piece of memory in some parts. The mask repeats
// over the piece, and is 0 for padding and ages. It is nil if all bytes are state.
func (d *Driver) visit(parts []Part, each func(memory, mask []byte)) {
	for _, part := range parts {
		for s, end := d.scopes(part); s < end; s++ {
			switch slot := Slot(linkScope(0) - s); {
			case s < ownScope:
				each(unsafe.Slice(&d.links[slot].quality, 1), nil)
				each(d.memory.Link(int(slot)), d.memory.Masks.Link)
			case s == ownScope:
				each(unsafe.Slice((*byte)(unsafe.Pointer(&d.seq)), unsafe.Sizeof(d.seq)), nil)
				each(unsafe.Slice(&d.restarts, 1), nil)
				each(d.memory.Own, d.memory.Masks.Own)
			default:
				for iface := Local; iface < Local+d.memory.Tables; iface++ {
					route, hops := d.entry(NodeID(s), iface)
					each(route, d.memory.Masks.Route)
					each(hops, d.memory.Masks.Hop)
				}
			}
		}
	}
}

// Pack appends a part of the protocol state to buf. Among nodes made alike,
// equal states give equal bytes. The bytes depend on the machine and the
// version, so they are not for storage. Ages are left out.
func (d *Driver) Pack(buf []byte, part Part) []byte {
	d.visit([]Part{part}, func(memory, mask []byte) {
		buf = append(buf, memory...)
		for rest := buf[len(buf)-len(memory):]; len(mask) > 0 && len(rest) > 0; rest = rest[len(mask):] {
			for i, keep := range mask {
				rest[i] &= keep
			}
		}
	})
	return buf
}

// Unpack sets a part of the state from the front of data, which a node made
// alike has packed, and returns the rest of data. All of it counts as just heard.
func (d *Driver) Unpack(data []byte, part Part) (rest []byte) {
	d.visit([]Part{part}, func(memory, _ []byte) { data = data[copy(memory, data[:len(memory)]):] })
	for s, end := d.scopes(part); s < end; s++ {
		if s < ownScope {
			d.links[linkScope(0)-s].heard = d.now
		} else if s > ownScope {
			d.anyRoute(NodeID(s), Local).heard = uint8(d.now)
		}
	}
	return data
}
