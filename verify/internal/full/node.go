package full

import (
	"encoding/binary"
	"math"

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
	tables    search.Catalog[string, [][]int] // by destination, the best next hops and then any forwards

	// Only compute uses the rest.
	model    *untimed.Model
	messages *intern.Messages
	guard    *search.Guard
	node     *untimed.Node
	packer   intern.Packer
	handled  map[[2]uint32]handling // by protocol state and message
	// routed says that some state has a next hop to the target.
	routed bool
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
	// fired counts how often each timer has fired.
	fired intern.List
	queue intern.List
}

// nodeState adds what the search would otherwise work out in each of its states.
type nodeState struct {
	nodeKey
	table uint32
	// least and most are the lowest and the highest count in fired.
	least, most uint16
}

// handling is what the protocol code does with one OGM.
type handling struct {
	protocol uint32
	// out is the broadcast, or NoMessage.
	out uint32
}

// These are the inputs of a step. Each timer has one from firstTimer on, and
// each message that arrives has one from firstArrival on.
const (
	relayInput = iota
	restartInput
	// renewInput sets the counts of the timers back to 0.
	renewInput
	firstTimer
	firstArrival = 1 << 16
)

func inputOf(move untimed.Move) uint32 {
	if move.Action == untimed.Fire {
		return firstTimer + uint32(move.Timer)
	}
	return relayInput
}

// These are the outputs of an arrival.
const (
	accepted = iota
	screened
	overflowed
)

func newNodeStates(m *untimed.Model, id int, messages *intern.Messages, guard *search.Guard) *nodeStates {
	n := &nodeStates{model: m, messages: messages, guard: guard, node: m.NewNode(id), handled: map[[2]uint32]handling{}}
	n.Compute = n.compute
	n.drain(nodeKey{protocol: n.save(), fired: n.neverFired()})
	return n
}

func (n *nodeStates) neverFired() (fired intern.List) {
	for range n.model.Timers {
		fired = fired.With(0)
	}
	return fired
}

// compute returns a node's next state, and the message that it sends, or what
// came of the one that arrives.
func (n *nodeStates) compute(from, input uint32) (to, output uint32) {
	s := n.states.At(from).nodeKey
	switch input {
	case relayInput:
		h := n.handle(s.protocol, s.queue.At(0))
		s.protocol, s.queue = h.protocol, s.queue.From(1)
		return n.drain(s), h.out
	case restartInput:
		n.load(s.protocol)
		n.node.Restart()
		return n.drain(nodeKey{protocol: n.save(), fired: s.fired}), intern.NoMessage
	case renewInput:
		s.fired = n.neverFired()
		return n.drain(s), intern.NoMessage
	}
	if input < firstArrival {
		timer := int(input - firstTimer)
		n.load(s.protocol)
		out := n.node.Fire(timer)
		s.protocol, s.fired = n.save(), s.fired.UpTo(timer).With(s.fired.At(timer)+1)+s.fired.From(timer+1)
		return n.drain(s), n.messages.Number(out)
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
		if h.out != intern.NoMessage {
			break
		}
		s.protocol, s.queue = h.protocol, s.queue.From(1)
	}
	return n.states.Number(s, func() nodeState {
		state := nodeState{nodeKey: s, table: n.protocols.At(s.protocol).table, least: math.MaxUint16}
		n.routed = n.routed || (*n.tables.At(state.table))[n.model.Target] != nil
		for timer := range s.fired.Len() {
			fired := uint16(s.fired.At(timer))
			state.least, state.most = min(state.least, fired), max(state.most, fired)
		}
		return state
	})
}

func (n *nodeStates) handle(protocol, message uint32) handling {
	h, known := n.handled[[2]uint32{protocol, message}]
	if known {
		return h
	}
	n.load(protocol)
	out, _ := n.node.Handle(n.messages.At(message))
	h = handling{n.save(), n.messages.Number(out)}
	n.handled[[2]uint32{protocol, message}] = h
	return h
}

func (n *nodeStates) load(protocol uint32) {
	n.packer.Unpack(n.node.Driver, batman.Part{}, n.protocols.At(protocol).packed)
}

// save returns the number of the state that the protocol code is in. It fails
// the guard if the variant has done what the model cannot hold.
func (n *nodeStates) save() uint32 {
	packed := n.packer.Pack(n.node.Driver, batman.Part{})
	number := n.protocols.Number(packed, func() protocolState {
		table := n.table()
		var key []byte
		for row, hops := range table {
			for _, hop := range hops {
				key = binary.AppendUvarint(key, uint64(row*n.model.Size+hop))
			}
		}
		return protocolState{packed, n.tables.Number(string(key), func() [][]int { return table })}
	})
	n.guard.Fail(n.node.Err())
	return number
}

func (n *nodeStates) table() [][]int {
	table := make([][]int, n.model.Size)
	for destination := range n.model.Size {
		if table[destination] = n.node.Hops(destination); n.model.Variant.Traits().Interfaces {
			table = append(table, n.node.Forwards(destination))
		}
	}
	return table
}
