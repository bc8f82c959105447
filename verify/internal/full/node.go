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

// nodeKey is a node's whole state. The head of its queue is to be relayed, or waits to leave.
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
	// blocked is the earliest round that the queue blocks.
	blocked uint16
}

// handling is what the protocol code does with one OGM.
type handling struct {
	protocol uint32
	// out has the messages that it sends.
	out intern.List
}

// These are the inputs of a step. Each timer has one from firstTimer on, and
// each message that arrives has one from firstArrival on.
const (
	relayInput = iota
	restartInput
	// renewInput is for [untimed.Model.Renews].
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
	n.drain(nodeKey{protocol: n.save(), fired: intern.ListOf(make([]uint32, m.Timers))})
	return n
}

// compute returns a node's next state, and the message that it sends, or what
// came of the one that arrives.
func (n *nodeStates) compute(from, input uint32) (to, output uint32) {
	s := n.states.At(from).nodeKey
	switch input {
	case relayInput:
		head := s.queue.At(0)
		if s.queue = s.queue.From(1); n.isOutgoing(head) {
			return n.drain(s), head
		}
		h := n.handle(s.protocol, head)
		s.protocol = h.protocol
		return n.post(s, h.out)
	case restartInput:
		n.load(s.protocol)
		n.node.Restart()
		return n.drain(nodeKey{protocol: n.save(), fired: s.fired}), intern.NoMessage
	case renewInput:
		return n.drain(n.renewed(s)), intern.NoMessage
	}
	if input < firstArrival {
		timer := int(input - firstTimer)
		n.load(s.protocol)
		out := n.numbers(n.node.Fire(timer), n.model.Blocks(int(s.fired.At(timer))+1))
		s.protocol, s.fired = n.save(), s.fired.UpTo(timer).With(s.fired.At(timer)+1)+s.fired.From(timer+1)
		return n.post(s, out)
	}
	message := input - firstArrival
	m := n.messages.At(message)
	if _, admitted := n.model.Variant.Screen(n.node.ID(), m); !admitted || !m.Reaches(n.node.ID()) {
		return from, screened
	}
	if s.queue.Len() >= n.model.Buffer {
		return from, overflowed
	}
	s.queue = s.queue.With(message)
	return n.drain(s), accepted
}

func (n *nodeStates) numbers(sent []batman.OGM, blocks int) (list intern.List) {
	for i := range sent {
		list = list.With(n.messages.Number(&sent[i], intern.Tag{Blocks: blocks}))
	}
	return list
}

func (n *nodeStates) isOutgoing(message uint32) bool {
	return n.messages.At(message).Sender == n.node.ID()
}

// post returns the first of the messages that the node has just sent, which leaves now,
// and queues the rest. If earlier messages still wait to leave, it queues them all.
func (n *nodeStates) post(s nodeKey, sent intern.List) (to, now uint32) {
	ahead := 0
	for ahead < s.queue.Len() && n.isOutgoing(s.queue.At(ahead)) {
		ahead++
	}
	if now = intern.NoMessage; ahead == 0 && sent != "" {
		now, sent = sent.At(0), sent.From(1)
	}
	s.queue = s.queue.UpTo(ahead) + sent + s.queue.From(ahead)
	return n.drain(s), now
}

func (n *nodeStates) renewed(s nodeKey) nodeKey {
	after := nodeKey{protocol: s.protocol}
	for timer := range s.fired.Len() {
		after.fired = after.fired.With(max(s.fired.At(timer), 1) - 1)
	}
	for i := range s.queue.Len() {
		message := s.queue.At(i)
		after.queue = after.queue.With(n.messages.Number(n.messages.At(message), intern.Tag{Blocks: max(0, n.messages.Tag(message).Blocks-1)}))
	}
	return after
}

// drain handles the OGMs at the head of the queue that need no broadcast, and
// returns the number of the state that is left.
func (n *nodeStates) drain(s nodeKey) uint32 {
	for s.queue.Len() > 0 && !n.isOutgoing(s.queue.At(0)) {
		h := n.handle(s.protocol, s.queue.At(0))
		if h.out != "" {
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
		for i := range s.queue.Len() {
			state.blocked = uint16(untimed.Earliest(int(state.blocked), n.messages.Tag(s.queue.At(i)).Blocks))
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
	h.out = n.numbers(out, n.messages.Tag(message).Blocks)
	h.protocol = n.save()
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
