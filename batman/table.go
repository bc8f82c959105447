package batman

import (
	"unsafe"

	"github.com/batlab/batlab/batman/internal/store"
)

// Table is the state of one node, which a [Protocol] embeds. The protocol says
// what it keeps: O once, L for each link, R for each originator, and H for each
// originator and link. These must be plain data, with no pointer, slice, map or
// string, and their zero values must mean that nothing is known. Engines can
// then copy, compare and forget state without the protocol's help.
//
// Pointers and slices from a table are valid until the protocol's method returns.
type Table[O, L, R, H comparable] struct {
	// Params, Seqs and Full are constants. Full is the window of [Params.Window]
	// with every mark set.
	Params Params
	Seqs   SeqSpace
	Full   Window
	driver Driver
}

// Route is what a node knows of one originator.
type Route[R comparable] struct {
	via   uint16 // the next hop's slot plus one
	heard uint8  // the driver's now when last remembered; it wraps only after ForgetAges
	known bool
	// Seq and TTL are those of the last OGM that counted. The protocol sets them, and
	// routing tables show them. Seq has age 0 in windows.
	Seq   Seq
	TTL   uint8
	State R
}

// NextHop returns the slot that packets take, or NoSlot.
func (r *Route[R]) NextHop() Slot { return Slot(r.via) - 1 }

// Known reports whether [Table.Remember] was called since the route was last forgotten.
func (r *Route[R]) Known() bool { return r.known }

// ID returns the node's own id.
func (t *Table[O, L, R, H]) ID() NodeID { return t.driver.id }

// Nodes returns the number of ids that the node has routes for.
func (t *Table[O, L, R, H]) Nodes() NodeID { return NodeID(t.driver.memory.Nodes) }

// Interfaces returns the node's interfaces, which must not be changed.
func (t *Table[O, L, R, H]) Interfaces() []Interface { return t.driver.interfaces }

// Slots returns the number of slots, free ones included.
func (t *Table[O, L, R, H]) Slots() Slot { return Slot(len(t.driver.links)) }

// Neighbour returns the neighbour in a slot; used is false for a free slot.
func (t *Table[O, L, R, H]) Neighbour(s Slot) (n Neighbour, used bool) {
	return t.driver.links[s].Neighbour, t.driver.links[s].used
}

// LinkID returns an id beyond all nodes, for a protocol with [Traits.LinkRoutes].
// RouteOn takes it, and gives a route to the interface at the far end of a link.
func (t *Table[O, L, R, H]) LinkID(s Slot) NodeID {
	return NodeID(t.driver.memory.Nodes) + NodeID(t.driver.links[s].farEnd)
}

// Now returns the whole seconds since the node's network started. It stays 0
// without [Definition.Framing], and stands still in the untimed model.
func (t *Table[O, L, R, H]) Now() uint32 { return t.driver.clock / 100 }

// Hundredths is Now in hundredths of a second.
func (t *Table[O, L, R, H]) Hundredths() uint32 { return t.driver.clock }

// Ages returns how often the node has aged, modulo 256: see [ForgetAges].
func (t *Table[O, L, R, H]) Ages() uint8 { return uint8(t.driver.now) }

// Boot differs from one start of the node to the next. It stands for what a real
// node draws at random when it starts, and is never 0.
func (t *Table[O, L, R, H]) Boot() uint8 {
	t.driver.touchOwn()
	return t.driver.Boot()
}

// Own returns the node's own state.
func (t *Table[O, L, R, H]) Own() *O {
	t.driver.touchOwn()
	return view[O](t.driver.memory.Own)
}

// OwnOn is for a protocol with [Traits.Interfaces], which has an O for each
// interface. That of the first is Own.
func (t *Table[O, L, R, H]) OwnOn(iface int) *O {
	t.driver.touchOwn()
	return view[O](t.driver.memory.Own[iface*sizeOf[O]():])
}

// Seq returns the number of the node's latest own OGM, 0 before the first.
func (t *Table[O, L, R, H]) Seq() Seq {
	t.driver.touchOwn()
	return t.driver.seq
}

// SetSeq changes that number.
func (t *Table[O, L, R, H]) SetSeq(seq Seq) {
	t.driver.touchOwn()
	t.driver.seq = seq
}

// NextOGM increments the own number, and returns an own OGM with it and a full TTL.
func (t *Table[O, L, R, H]) NextOGM() OGM {
	t.SetSeq(t.Seqs.Next(t.Seq()))
	return OGM{Originator: t.ID(), Seq: t.Seq(), TTL: uint8(t.Params.TTL)}
}

// Link returns the state of the link in a slot.
func (t *Table[O, L, R, H]) Link(s Slot) *L {
	t.driver.touch(linkScope(s))
	return view[L](t.driver.memory.Links[int(s)*sizeOf[L]():])
}

// LinkQuality returns the node's estimate of a link, out of 255.
func (t *Table[O, L, R, H]) LinkQuality(s Slot) uint8 {
	t.driver.touch(linkScope(s))
	return t.driver.links[s].quality
}

// SetLinkQuality sets that estimate. Above 0, the link counts as confirmed.
func (t *Table[O, L, R, H]) SetLinkQuality(s Slot, quality uint8) {
	t.driver.touch(linkScope(s))
	t.driver.links[s].quality = quality
}

// Route returns the route to an originator.
func (t *Table[O, L, R, H]) Route(originator NodeID) *Route[R] {
	t.driver.touch(scope(originator))
	return (*Route[R])(unsafe.Pointer(&t.driver.memory.Routes[int(originator)*t.driver.memory.RouteStride]))
}

// Hops returns, by slot, what is known of each neighbour as a way to an originator.
func (t *Table[O, L, R, H]) Hops(originator NodeID) []H {
	t.driver.touch(scope(originator))
	// This form has fewer checks than unsafe.Slice.
	slots := len(t.driver.links)
	return (*[MaxNodes]H)(unsafe.Pointer(&t.driver.memory.Hops[int(originator)*t.driver.memory.HopStride]))[:slots:slots]
}

// RouteOn is for a protocol with [Traits.Interfaces]. It returns the route and
// the hops of one interface: what the node announces there, and how it forwards
// packets that come in there. Those of [Local] are Route and Hops.
func (t *Table[O, L, R, H]) RouteOn(originator NodeID, iface int) (*Route[R], []H) {
	d := &t.driver
	if d.memory.Tables == 1 {
		return t.Route(originator), t.Hops(originator)
	}
	route := d.memory.Route(int(originator), iface-Local)
	return (*Route[R])(route), (*[MaxNodes]H)(unsafe.Add(route, store.Padded(sizeOf[Route[R]]())))[:len(d.links):len(d.links)]
}

// Remember marks an originator as known and just heard. One that is not
// remembered again within [ForgetAges] is forgotten.
func (t *Table[O, L, R, H]) Remember(r *Route[R]) { r.known, r.heard = true, uint8(t.driver.now) }

// SetNextHop makes a slot, or NoSlot, the next hop of a route to a destination.
func (t *Table[O, L, R, H]) SetNextHop(destination NodeID, r *Route[R], s Slot) {
	if r.via != uint16(s+1) {
		t.driver.reroute(destination, &r.via, s)
	}
}

// MustWait tells a [Postponer] that it may not act on a decision yet.
func (t *Table[O, L, R, H]) MustWait(d Decision) bool { return d.effects&t.driver.waiting != 0 }

// Broadcast sends a message on its interface, with this node as its sender.
func (t *Table[O, L, R, H]) Broadcast(m OGM) {
	d := &t.driver
	m.Sender, m.to = d.id, 0
	if m.Originator == d.id {
		d.touch(ownScope)
	} else {
		d.touch(scope(m.Originator))
	}
	d.out.Sent = append(d.out.Sent, m)
	d.out.effects |= Relays
}

// Send is Broadcast for a message that only the neighbour in a slot hears. It
// leaves on the interface of that link. Nothing is sent to a free slot.
func (t *Table[O, L, R, H]) Send(to Slot, m OGM) {
	d := &t.driver
	if !d.links[to].used {
		return
	}
	t.Broadcast(m)
	d.touch(addresseeScope)
	sent := &d.out.Sent[len(d.out.Sent)-1]
	sent.to, sent.Interface = d.links[to].ID+1, d.links[to].Interface
}

func sizeOf[T comparable]() int { return int(unsafe.Sizeof(*new(T))) }

// view reads memory as a value.
func view[T comparable](memory []byte) *T { return (*T)(unsafe.Pointer(unsafe.SliceData(memory))) }
