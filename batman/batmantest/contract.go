package batmantest

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
)

func state(d *batman.Driver) []byte { return d.Pack(nil, batman.Part{}) }

// checkReception has a node receive a message, and two new nodes in the same
// state take it too: one at once, and one from a queue.
func (n *network) checkReception(node *batman.Driver, a batman.Arrival) error {
	var directOut, queuedOut batman.Output
	before, from := state(node), batman.Slot(a.From)
	twin := func(out *batman.Output) *batman.Driver {
		d := n.variant.NewDriver(n.params, node.ID(), len(n.nodes), n.wirings[node.ID()], out)
		d.Unpack(before, batman.Part{})
		return d
	}
	direct, queued := twin(&directOut), twin(&queuedOut)
	m := a.OGM
	decision := direct.Receive(from, &m)
	late := queued.Offer(from, &m)
	if late.Relayed() {
		if !bytes.Equal(before, state(queued)) {
			return fmt.Errorf("%+v changed the node while it waited in a queue", a.OGM)
		}
		late = queued.Release(from, &m, late)
	}
	node.Receive(from, &m)

	switch {
	case m != a.OGM:
		return fmt.Errorf("the method Receive changed its message %+v", a.OGM)
	case decision.Reason() == "":
		return fmt.Errorf("the decision on %+v has no reason: make it with batman.Because", m)
	case decision.Relayed() != (len(directOut.Sent) > 0):
		return fmt.Errorf("the decision on %+v has the effect Relays, and nothing was broadcast", m)
	case decision != late || !slices.Equal(directOut.Sent, queuedOut.Sent) || !bytes.Equal(state(direct), state(queued)):
		return fmt.Errorf("in the same state, %+v gave two results: %q and %q", m, decision.Reason(), late.Reason())
	case n.variant.Traits().Separable:
		return checkEcho(&n.variant, node.ID(), m, n.out.Sent)
	}
	return nil
}

func checkEcho(v *batman.Variant, receiver batman.NodeID, m batman.OGM, sent []batman.OGM) error {
	_, admitted := v.Screen(receiver, &m)
	due := admitted && m.Sender == m.Originator && m.TTL >= 2
	if echoed := len(sent) > 0 && sent[0].Flags&batman.Direct != 0; echoed != due || len(sent) > 1 {
		return fmt.Errorf("%w, as it answers %+v with %+v: it must echo, flagged Direct, the OGMs that come from their originator and no others",
			batman.ErrNotSeparable, m, sent)
	}
	return nil
}

func (n *network) checkMessage(m batman.OGM) error {
	if int(max(m.Originator, m.Previous)) >= len(n.nodes) || int(m.Seq) >= n.params.SeqRange ||
		int(m.Kind) > len(n.variant.Definition().Kinds) || int(m.Interface) >= len(n.wirings[m.Sender].Interfaces) {
		return fmt.Errorf("it sent %+v, with an id, a number, a kind or an interface that does not exist", m)
	}
	return nil
}

func (n *network) checkRoutes(node *batman.Driver) error {
	for destination := range batman.NodeID(len(n.nodes)) {
		next, best := node.NextHop(destination), node.BestHops(nil, destination)
		_, known := node.Originator(destination)
		switch {
		case next == batman.NoSlot && len(best) == 0:
		case int(next) >= node.Slots() || !slices.Contains(best, next):
			return fmt.Errorf("the next hop %d to node %d is not among the best hops %v and the slots", next, destination, best)
		case destination == node.ID():
			return errors.New("it has a next hop to itself")
		case !known:
			return fmt.Errorf("it has a next hop to node %d, and would never forget it: call Remember", destination)
		}
	}
	return nil
}
