package batman

// Slot is a node's local number for one of its neighbours. State is kept by
// slot, so a network's memory grows with nodes times links.
type Slot int

// NoSlot stands for "no neighbour", as in a missing route.
const NoSlot Slot = -1

// ForgetAges is the number of calls of [Node.Age] for which a silent
// originator or neighbour is remembered.
const ForgetAges = 200

// Node is one router running one [Variant]. It is not safe for concurrent
// use. Ids, slots and sequence numbers that callers pass must be in range.
//
// Methods that can change many routes at once return the destinations whose
// best next hops may have changed, in a slice that the next such call reuses.
//
// Only this package implements Node, so methods may be added.
type Node interface {
	// ID returns the node's own id.
	ID() NodeID
	// Seq returns the number of the node's latest own OGM, 0 before the first.
	Seq() Seq

	// Originate returns the node's next own OGM.
	Originate() (m OGM, changed []NodeID)
	// Receive handles an OGM from the neighbour in the given slot. If the
	// decision is to relay, it writes the OGM to broadcast to out, which must
	// not be m. It keeps neither pointer, and allocates nothing.
	Receive(from Slot, m, out *OGM) Decision
	// Absorb receives OGMs from the front of a queue, where a rebroadcast has
	// to wait. It stops before an OGM that is to be relayed, which changes
	// nothing yet, or after one that changes a next hop. It returns how many
	// it has handled, and its decision on the last that it looked at.
	Absorb(queue []Arrival) (handled int, last Decision)
	// Release is Receive for the OGM that Absorb stopped before, given the
	// decision on it. The node must not have changed since.
	Release(a *Arrival, out *OGM, held Decision) Decision
	// Age tells the node that 1/ForgetAges of the time to forget has passed.
	// An originator is heard when an OGM of it is ranked; a neighbour, when
	// any OGM arrives from it. A node that is never aged forgets nothing.
	Age() (changed []NodeID)
	// Reset returns the node to its first state. Neighbours keep their slots.
	Reset()

	// AddNeighbour gives a neighbour a slot, reusing a free one if possible.
	AddNeighbour(id NodeID) Slot
	// RemoveNeighbour forgets what came through a slot, and frees it.
	RemoveNeighbour(s Slot) (changed []NodeID)
	// Slots returns the number of slots, free ones included.
	Slots() int
	// Neighbour returns the neighbour in a slot; ok is false for a free slot.
	Neighbour(s Slot) (id NodeID, ok bool)
	// Silent reports whether a neighbour has been forgotten by Age and not
	// heard since. Removing it then loses nothing.
	Silent(s Slot) bool
	// Grow makes room for ids below nodes. It copies all routes, so grow in large steps.
	Grow(nodes int)
	// Forget drops all that is known of an originator, so its id can be reused.
	Forget(originator NodeID)

	// LinkQuality returns the node's estimate of the link to a neighbour, out
	// of 255. It is above 0 if and only if the link counts as bidirectional.
	LinkQuality(s Slot) uint8
	// NextHop returns the one best next hop that packets take, or NoSlot.
	NextHop(destination NodeID) Slot
	// BestHops appends all best next hops to buf, in slot order.
	BestHops(buf []Slot, destination NodeID) []Slot
	// Originator returns what is recorded of an originator, if anything is.
	Originator(id NodeID) (entry OriginatorEntry, known bool)
	// Ranking returns a neighbour's standing as a next hop to a destination.
	Ranking(destination NodeID, s Slot) Ranking

	// Pack appends a part of the protocol state to buf. Among nodes made
	// alike, equal states give equal bytes. The bytes depend on the machine
	// and the version, so they are not for storage. Ages are left out.
	Pack(buf []byte, part Part) []byte
	// Unpack sets a part of the state from the front of data, which a node
	// made alike has packed, and returns the rest of data.
	Unpack(data []byte, part Part) (rest []byte)
	// Prefetch reads what is known of an originator into the processor's
	// cache, and changes nothing. The first node of a [Variant.NewNetwork] does
	// so for all. The result has no meaning.
	Prefetch(originator NodeID) uint8

	reselector
}

// Separable is a Node whose routes to different originators meet only in its
// link qualities, so that an engine can follow one originator at a time:
//
//   - Link qualities change only in Originate, and on receiving an OGM from its
//     originator or an own OGM flagged Direct. Routes have no say in them.
//   - Originate, and receiving an own OGM, change no route.
//   - An OGM from its originator is relayed, flagged Direct, if its TTL is at
//     least 2. No other is relayed with that flag.
//   - What else is done with an OGM depends only on the route to its originator
//     and on the quality of the sender's link, and changes only that route.
//
// An echo may carry another number than the OGM had, and move the originator's
// own count. The verifier looks out for that, and then follows all together.
type Separable interface {
	Node
	// ReceiveGiven is Receive for another node's OGM, as if the link had the
	// given quality once the OGM is counted. It changes no link.
	ReceiveGiven(quality uint8, from Slot, m, out *OGM) Decision
}

// Arrival is an OGM in a node's queue.
type Arrival struct {
	OGM
	// From is the sender's slot.
	From uint32
}

// OriginatorEntry is what a node has recorded of an originator.
type OriginatorEntry struct {
	// Seq is the last sequence number, which has age 0 in the windows.
	Seq Seq
	// TTL is the last TTL.
	TTL uint8
}

// Ranking is a neighbour's standing as a next hop to one destination.
type Ranking struct {
	// Window marks the destination's OGMs that came through the neighbour.
	Window Window
	// Score is what the variant ranks by: the count of marks in the draft's
	// variants, and a path quality out of 255 if [Traits.Quality] is set.
	Score int
}
