package batman

// Slot is a node's local number for one link to a neighbour. State is kept by
// slot, so a network's memory grows with nodes times links.
type Slot int

// NoSlot stands for "no neighbour", as in a missing route.
const NoSlot Slot = -1

// Local stands in place of an interface, for the packets of the node itself.
const Local = -1

// MaxInterfaces is the most interfaces that a node can have, and ManyInterfaces
// the most with [Traits.ManyInterfaces].
const (
	MaxInterfaces  = 8
	ManyInterfaces = 255
)

// Wiring is how an engine connects a node.
type Wiring struct {
	// Interfaces count only with [Traits.Interfaces]. With none, there is one.
	Interfaces []Interface
	// Neighbours take the slots from 0, in this order.
	Neighbours []Neighbour
	// Own, if it has any values, replaces [Params.Own] for this node.
	Own Values
}

// Interface is one of a node's network devices. A broadcast on it reaches the
// neighbours on it.
type Interface struct {
	Medium Medium
	// Penalty is the interface's own hop penalty, out of 255. The higher of it and
	// the medium's penalty applies.
	Penalty uint8
	// OwnPenalty says that Penalty applies even if the medium's is higher.
	OwnPenalty bool
	// Down says that it has yet to come up: see [Driver.SetInterface].
	Down bool
}

// Medium is what an interface sends over.
type Medium uint8

// The media. Only Wifi cannot send and receive at once.
const (
	UnknownMedium Medium = iota
	Wifi
	VPN
	Wired
)

// Neighbour is what a node knows of one link without any message.
type Neighbour struct {
	ID NodeID
	// Interface is this node's, and PeerInterface the neighbour's.
	Interface, PeerInterface uint8
	// Rate is the speed at which this node sends to it in kbit/s, or 0.
	Rate uint32
}

// farEnd identifies the neighbour's interface, whichever own interface hears it.
func (n Neighbour) farEnd() Neighbour { return Neighbour{ID: n.ID, PeerInterface: n.PeerInterface} }

// OneInterface returns the wiring of a node with one interface and no rates.
func OneInterface(neighbours ...NodeID) Wiring {
	w := Wiring{Neighbours: make([]Neighbour, len(neighbours))}
	for s, id := range neighbours {
		w.Neighbours[s].ID = id
	}
	return w
}
