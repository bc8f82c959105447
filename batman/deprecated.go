package batman

// This file keeps released names working. New code has no use for any of them.

// Node is a [Driver] that returns what it has done, for variants that have one
// interface and send one message at a time. Each method is described there.
// Only this package implements Node.
//
// Deprecated: Use [Driver], which runs every variant.
type Node interface {
	ID() NodeID
	Seq() Seq

	Originate() (m OGM, changed []NodeID)
	// Receive and Release write a rebroadcast to out.
	Receive(from Slot, m, out *OGM) Decision
	// Absorb offers a queue's OGMs until one is to be relayed, or has changed a
	// next hop. It returns how many it has handled, and its last decision.
	Absorb(queue []Arrival) (handled int, last Decision)
	Release(a *Arrival, out *OGM, held Decision) Decision
	Age() (changed []NodeID)
	Reset()

	AddNeighbour(id NodeID) Slot
	RemoveNeighbour(s Slot) (changed []NodeID)
	Slots() int
	Neighbour(s Slot) (id NodeID, ok bool)
	Silent(s Slot) bool
	Grow(nodes int)
	Forget(originator NodeID)

	LinkQuality(s Slot) uint8
	NextHop(destination NodeID) Slot
	NextHopOn(destination NodeID, iface int) Slot
	BestHops(buf []Slot, destination NodeID) []Slot
	Originator(id NodeID) (entry OriginatorEntry, known bool)
	Ranking(destination NodeID, s Slot) Ranking

	Pack(buf []byte, part Part) []byte
	Unpack(data []byte, part Part) (rest []byte)
	Prefetch(originator NodeID) uint8

	route(originator NodeID, iface int) *Route[uint8]
}

// Separable is the Node of a variant with [Traits.Separable].
//
// Deprecated: Use [Driver], and its method [Driver.ReceiveGiven].
type Separable interface {
	Node
	ReceiveGiven(quality uint8, from Slot, m, out *OGM) Decision
}

// NewNode is [Variant.NewDriver] for a Node.
//
// Deprecated: Use [Variant.NewDriver] with [OneInterface].
func (v Variant) NewNode(p Params, id NodeID, nodes int, neighbours []NodeID) Node {
	return v.NewDriver(p, id, nodes, OneInterface(neighbours...), new(Output)).Node()
}

// NewNetwork is [Variant.NewDrivers] for Nodes, given each one's neighbours.
//
// Deprecated: Use [Variant.NewDrivers].
func (v Variant) NewNetwork(p Params, neighbours [][]NodeID) []Node {
	wirings, nodes := make([]Wiring, len(neighbours)), make([]Node, len(neighbours))
	for id := range wirings {
		wirings[id] = OneInterface(neighbours[id]...)
	}
	for id, d := range v.NewDrivers(p, wirings, nil) {
		d.out = new(Output)
		nodes[id] = d.Node()
	}
	return nodes
}

// Node returns the driver as a Node.
//
// Deprecated: Use the [Driver] itself.
func (d *Driver) Node() Node {
	if d.variant.Traits().Separable {
		return separableNode{node{d}}
	}
	return node{d}
}

type node struct{ *Driver }

type separableNode struct{ node }

func (n node) Originate() (m OGM, changed []NodeID) {
	n.Driver.Originate()
	n.copySent(&m, Decision{})
	return m, n.changed()
}

func (n node) Receive(from Slot, m, out *OGM) Decision {
	return n.copySent(out, n.Driver.Receive(from, m))
}

func (n node) Absorb(queue []Arrival) (handled int, last Decision) {
	for ; handled < len(queue) && !last.Rerouted(); handled++ {
		if last = n.Offer(Slot(queue[handled].From), &queue[handled].OGM); last.Relayed() {
			break
		}
	}
	return handled, last
}

func (n node) Release(a *Arrival, out *OGM, held Decision) Decision {
	return n.copySent(out, n.Driver.Release(Slot(a.From), &a.OGM, held))
}

func (n separableNode) ReceiveGiven(quality uint8, from Slot, m, out *OGM) Decision {
	return n.copySent(out, n.Driver.ReceiveGiven(quality, from, m))
}

func (n node) Age() []NodeID {
	n.Driver.Age()
	return n.changed()
}

func (n node) AddNeighbour(id NodeID) Slot { return n.Driver.AddNeighbour(Neighbour{ID: id}) }

func (n node) RemoveNeighbour(s Slot) []NodeID {
	n.Driver.RemoveNeighbour(s)
	return n.changed()
}

// changed gives the caller a list of its own, as Receive would reuse the driver's.
func (n node) changed() []NodeID { return append([]NodeID(nil), n.out.Rerouted...) }

func (n node) copySent(out *OGM, d Decision) Decision {
	if len(n.out.Sent) > 0 {
		*out = n.out.Sent[0]
	}
	return d
}

// SetClock sets what [Table.Now] returns.
//
// Deprecated: Use [Driver.SetTime], which takes hundredths of a second.
func (d *Driver) SetClock(seconds uint32) { d.SetTime(100 * seconds) }

// Screen applies Rule 5.2.5, whatever the variant.
//
// Deprecated: Use [Variant.Screen], since not every variant has the rule.
func Screen(receiver NodeID, m *OGM) (d Decision, admitted bool) { return literal.Screen(receiver, m) }
