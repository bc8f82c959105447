package verify

import (
	"encoding/binary"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/search"
)

// router holds each state that one node takes in the full model once, and
// remembers the steps between them. The protocol code runs once for each step,
// and a state of the network is only a number for each node. It is safe for
// concurrent use.
type router struct {
	stepper
	locals search.Catalog[localKey, local]
	cores  search.Catalog[string, core]
	tables search.Catalog[string, [][]int] // best next hops, by destination

	// The rest is for compute alone.
	net      *network
	messages *messages
	node     batman.Node
	packer   packer
	handled  map[[2]uint32]handling // by core and message
}

// core is a state of the protocol code.
type core struct {
	packed string
	table  uint32
}

// localKey is a node's whole state. The head of its queue is to be relayed.
type localKey struct {
	core  uint32
	sent  uint32
	queue numbers
}

type local struct {
	localKey
	table uint32
}

// handling is what the protocol code does with one OGM.
type handling struct {
	core, out uint32
	relayed   bool
}

// The inputs of a router. Any from firstArrival on is a message that arrives.
const (
	originateInput = iota
	relayInput
	firstArrival
)

// What came of an arrival.
const (
	taken = iota
	screened
	overflowed
)

func newRouter(n *network, id int, m *messages) *router {
	r := &router{net: n, messages: m, node: n.newNode(id), handled: map[[2]uint32]handling{}}
	r.rule = r.compute
	r.settle(localKey{core: r.capture()})
	return r
}

// compute returns a node's next state, and the message that it sends, or what
// came of the one that arrives.
func (r *router) compute(from, input uint32) (to, output uint32) {
	l := r.locals.At(from).localKey
	switch input {
	case originateInput:
		r.packer.unpack(r.node, batman.Part{}, r.cores.At(l.core).packed)
		out, _ := r.node.Originate()
		l.core, l.sent = r.capture(), l.sent+1
		return r.settle(l), r.messages.number(out)
	case relayInput:
		h := r.handle(l.core, l.queue.at(0))
		l.core, l.queue = h.core, l.queue.from(1)
		return r.settle(l), h.out
	}
	message := input - firstArrival
	if _, admitted := batman.Screen(r.node.ID(), r.messages.At(message)); !admitted {
		return from, screened
	}
	if l.queue.len() == r.net.Buffer {
		return from, overflowed
	}
	l.queue = l.queue.with(message)
	return r.settle(l), taken
}

// settle handles the OGMs at the head of the queue that need no broadcast, and
// returns the number of the state that is left.
func (r *router) settle(l localKey) uint32 {
	for l.queue.len() > 0 {
		h := r.handle(l.core, l.queue.at(0))
		if h.relayed {
			break
		}
		l.core, l.queue = h.core, l.queue.from(1)
	}
	return r.locals.Number(l, func() local { return local{l, r.cores.At(l.core).table} })
}

func (r *router) handle(from, message uint32) handling {
	h, known := r.handled[[2]uint32{from, message}]
	if known {
		return h
	}
	r.packer.unpack(r.node, batman.Part{}, r.cores.At(from).packed)
	m, out := r.messages.At(message), new(batman.OGM)
	if h.relayed = r.node.Receive(r.net.slot(int(r.node.ID()), int(m.Sender)), m, out).Relayed(); h.relayed {
		h.out = r.messages.number(*out)
	}
	h.core = r.capture()
	r.handled[[2]uint32{from, message}] = h
	return h
}

// capture returns the number of the state that the protocol code is in.
func (r *router) capture() uint32 {
	packed := r.packer.pack(r.node, batman.Part{})
	return r.cores.Number(packed, func() core {
		table := make([][]int, r.net.size)
		var key []byte
		for destination := range table {
			table[destination] = r.net.bestHops(r.node, destination)
			for _, hop := range table[destination] {
				key = binary.AppendUvarint(key, uint64(destination*maxNodes+hop))
			}
		}
		return core{packed, r.tables.Number(string(key), func() [][]int { return table })}
	})
}
