package full

import (
	"encoding/binary"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// nodeStates numbers the states of one node, and remembers the steps between
// them, so that the protocol code runs once for each step. It is safe for
// concurrent use.
type nodeStates struct {
	intern.Steps
	states    search.Catalog[nodeKey, nodeState]
	protocols search.Catalog[string, protocolState]
	tables    search.Catalog[string, [][]int] // best next hops, by destination

	// Only compute uses the rest.
	model    *untimed.Model
	messages *intern.Messages
	node     batman.Node
	packer   intern.Packer
	handled  map[[2]uint32]handling // by protocol state and message
}

// protocolState is a state of the protocol code, and the number of its table
// of next hops.
type protocolState struct {
	packed string
	table  uint32
}

// nodeKey is a node's whole state. The head of its queue is to be relayed.
type nodeKey struct {
	protocol uint32
	sent     uint32
	queue    intern.List
}

// nodeState repeats the table of its protocol state, which saves a look-up.
type nodeState struct {
	nodeKey
	table uint32
}

// handling is what the protocol code does with one OGM.
type handling struct {
	protocol, out uint32
	relayed       bool
}

// These are the inputs of a step. Any from firstArrival on is a message that arrives.
const (
	originateInput = iota
	relayInput
	firstArrival
)

func inputOf(move untimed.Move) uint32 {
	if move.Action == untimed.Originate {
		return originateInput
	}
	return relayInput
}

// These are the outputs of an arrival.
const (
	accepted = iota
	screened
	overflowed
)

func newNodeStates(m *untimed.Model, id int, messages *intern.Messages) *nodeStates {
	n := &nodeStates{model: m, messages: messages, node: m.NewNode(id), handled: map[[2]uint32]handling{}}
	n.Compute = n.compute
	n.drain(nodeKey{protocol: n.save()})
	return n
}

// compute returns a node's next state, and the message that it sends, or what
// came of the one that arrives.
func (n *nodeStates) compute(from, input uint32) (to, output uint32) {
	s := n.states.At(from).nodeKey
	switch input {
	case originateInput:
		n.load(s.protocol)
		out, _ := n.node.Originate()
		s.protocol, s.sent = n.save(), s.sent+1
		return n.drain(s), n.messages.Number(out)
	case relayInput:
		h := n.handle(s.protocol, s.queue.At(0))
		s.protocol, s.queue = h.protocol, s.queue.From(1)
		return n.drain(s), h.out
	}
	message := input - firstArrival
	if _, admitted := batman.Screen(n.node.ID(), n.messages.At(message)); !admitted {
		return from, screened
	}
	if s.queue.Len() == n.model.Buffer {
		return from, overflowed
	}
	s.queue = s.queue.With(message)
	return n.drain(s), accepted
}

// drain handles the OGMs at the head of the queue that need no broadcast, and
// returns the number of the state that is left.
func (n *nodeStates) drain(s nodeKey) uint32 {
	for s.queue.Len() > 0 {
		h := n.handle(s.protocol, s.queue.At(0))
		if h.relayed {
			break
		}
		s.protocol, s.queue = h.protocol, s.queue.From(1)
	}
	return n.states.Number(s, func() nodeState { return nodeState{s, n.protocols.At(s.protocol).table} })
}

func (n *nodeStates) handle(protocol, message uint32) handling {
	h, known := n.handled[[2]uint32{protocol, message}]
	if known {
		return h
	}
	n.load(protocol)
	m, out := n.messages.At(message), new(batman.OGM)
	if h.relayed = n.node.Receive(n.model.Slot(int(n.node.ID()), int(m.Sender)), m, out).Relayed(); h.relayed {
		h.out = n.messages.Number(*out)
	}
	h.protocol = n.save()
	n.handled[[2]uint32{protocol, message}] = h
	return h
}

func (n *nodeStates) load(protocol uint32) {
	n.packer.Unpack(n.node, batman.Part{}, n.protocols.At(protocol).packed)
}

// save returns the number of the state that the protocol code is in.
func (n *nodeStates) save() uint32 {
	packed := n.packer.Pack(n.node, batman.Part{})
	return n.protocols.Number(packed, func() protocolState {
		table := make([][]int, n.model.Size)
		var key []byte
		for destination := range table {
			table[destination] = n.model.BestHops(n.node, destination)
			for _, hop := range table[destination] {
				key = binary.AppendUvarint(key, uint64(destination*n.model.Size+hop))
			}
		}
		return protocolState{packed, n.tables.Number(string(key), func() [][]int { return table })}
	})
}
