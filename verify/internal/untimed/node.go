package untimed

import (
	"errors"
	"fmt"

	"github.com/batlab/batlab/batman"
)

// Node runs the protocol code of one node, and checks after each call that the
// variant is one that the model can hold.
type Node struct {
	*batman.Driver
	model *Model
	out   batman.Output
	err   error
}

// NewNode returns a node in its first state, with one interface.
func (m *Model) NewNode(id int) *Node {
	n := &Node{model: m}
	n.Driver = m.Variant.NewDriver(m.Params, batman.NodeID(id), m.Size, batman.OneInterface(m.Heard[id]...), &n.out)
	if m.warm != nil {
		n.Unpack(m.warm[id], batman.Part{})
		n.SetClock(afterWarmUp)
	}
	return n
}

// Fire fires one of the node's timers. It returns the broadcast, or nil if there is none.
func (n *Node) Fire(timer int) *batman.OGM {
	if timer == OGMTimer {
		n.Originate()
	} else {
		n.Tick(timer - 1)
	}
	return n.broadcast()
}

// Handle receives a message. It returns the broadcast, or nil if there is none.
func (n *Node) Handle(m *batman.OGM) (*batman.OGM, batman.Decision) {
	d := n.Receive(n.slotOf(m), m)
	return n.broadcast(), d
}

// HandleGiven is Handle for a separable variant, as if the link had a quality.
func (n *Node) HandleGiven(quality uint8, m *batman.OGM) *batman.OGM {
	n.ReceiveGiven(quality, n.slotOf(m), m)
	return n.broadcast()
}

func (n *Node) slotOf(m *batman.OGM) batman.Slot { return n.model.Slot(int(n.ID()), int(m.Sender)) }

// Hops returns the ids of the best next hops, in ascending order.
func (n *Node) Hops(destination int) []int {
	var hops []int
	var buf [8]batman.Slot
	for _, s := range n.BestHops(buf[:0], batman.NodeID(destination)) {
		hops = append(hops, int(n.model.Heard[n.ID()][s]))
	}
	return hops
}

// Forwards is Hops for the packets of other nodes, which a variant with
// interfaces routes by a table of their own.
func (n *Node) Forwards(destination int) []int {
	if !n.model.Variant.Traits().Interfaces {
		return n.Hops(destination)
	} else if s := n.NextHopOn(batman.NodeID(destination), 0); s != batman.NoSlot {
		return []int{int(n.model.Heard[n.ID()][s])}
	}
	return nil
}

func (n *Node) broadcast() *batman.OGM {
	sent, name := n.out.Sent, n.model.Variant.Name()
	switch {
	case n.Err() != nil || len(sent) == 0:
	case len(sent) > 1:
		n.err = fmt.Errorf("variant %s broadcasts %d messages in one step, and the verifier takes one at most: simulate it instead", name, len(sent))
	case sent[0].Interface != 0:
		n.err = fmt.Errorf("variant %s broadcasts on interface %d, and the verifier gives each node only interface 0", name, sent[0].Interface)
	case int(sent[0].Originator) >= n.model.Size:
		n.err = fmt.Errorf("variant %s broadcasts a message whose originator %d is no node of the network", name, sent[0].Originator)
	default:
		return new(sent[0])
	}
	return nil
}

// Err says why no search can give a verdict on the variant, or is nil.
func (n *Node) Err() error {
	if n.err == nil {
		if err := n.Driver.Err(); !errors.Is(err, batman.ErrNotSeparable) {
			n.err = err
		}
	}
	return n.err
}

// Breach says how the variant has broken its claim to be separable, or is nil.
// That matters only to the reduction.
func (n *Node) Breach() error {
	if err := n.Driver.Err(); errors.Is(err, batman.ErrNotSeparable) {
		return err
	}
	return nil
}
