package verify

import (
	"fmt"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/search"
)

// follower is one node in the search for one destination, as a [router] is in
// the full model. It handles each OGM as it arrives, and keeps only what others
// can notice: the rebroadcasts that it has yet to make, and the next hops that
// it can have before and after each. It is safe for concurrent use.
type follower struct {
	stepper
	locals  search.Catalog[followed, followed]
	routes  search.Catalog[string, route]
	hopSets search.Catalog[string, []int]
	// lasting marks those of the first 64 slots whose confirmation is remembered.
	lasting uint64
	id      int
	net     *network

	// The rest is for compute alone, until the search has ended.
	messages    *messages
	destination int
	node        batman.Separable
	packer      packer
	handled     map[[3]uint32]handling // by route, message and quality
	// mostRelays is, by round, the highest count of relays in any state.
	mostRelays map[int]int
	// oddEcho says that a rebroadcast differs from what the link search takes for granted.
	oddEcho bool
}

// route is what a node knows of the destination.
type route struct {
	packed string
	hops   uint32
}

// followed is a node's state.
type followed struct {
	// route is the one after all OGMs that have arrived.
	route uint32
	// hops are those that the node can have until its next rebroadcast.
	hops uint32
	// pending holds each rebroadcast to come, and the hops after it.
	pending numbers
	// relays counts this round's rebroadcasts, but for unidirectional echoes.
	relays uint32
	round  uint32
	// confirmed marks the lasting slots that were needed as bidirectional.
	confirmed uint64
}

// The inputs of a follower. Any from firstOffer on is an OGM that arrives, with
// the quality of its link in the low byte.
const (
	releaseInput = iota
	nextRoundInput
	firstOffer = 1 << 8
)

// maxOffered is the number of messages that fit in an input.
const maxOffered = 1<<24 - 2

func offer(message uint32, quality uint8) uint32 { return firstOffer + message<<8 + uint32(quality) }

func newFollower(n *network, id, destination int, m *messages) *follower {
	f := &follower{
		id: id, net: n, messages: m, destination: destination, node: n.newNode(id).(batman.Separable),
		handled: map[[3]uint32]handling{}, mostRelays: map[int]int{},
	}
	f.rule = f.compute
	f.number(followed{route: f.capture()})
	return f
}

// remembersConfirmed reports whether a link can no longer have the quality 0.
func (f *follower) remembersConfirmed(state uint32, neighbour int) bool {
	return f.lasting != 0 && f.locals.At(state).confirmed>>f.net.slot(f.id, neighbour)&1 != 0
}

// compute returns a node's next state, and the message that it releases, if any.
func (f *follower) compute(from, input uint32) (to, message uint32) {
	l := *f.locals.At(from)
	switch input {
	case releaseInput:
		message, l.hops, l.pending = l.pending.at(0), l.pending.at(1), l.pending.from(2)
	case nextRoundInput:
		l = followed{route: l.route, hops: f.routes.At(l.route).hops, round: l.round + 1, confirmed: l.confirmed}
	default:
		l = f.receive(l, (input-firstOffer)>>8, uint8(input))
	}
	return f.number(l), message
}

func (f *follower) receive(l followed, message uint32, quality uint8) followed {
	h := f.handle(l.route, message, quality)
	if quality > 0 && f.lasting != 0 && h != f.handle(l.route, message, 0) {
		l.confirmed |= f.lasting & (1 << f.net.slot(f.id, int(f.messages.At(message).Sender)))
	}
	l.route = h.core
	hops, crowded := f.routes.At(l.route).hops, f.net.crowded(f.destination, int(l.round))
	if h.relayed {
		out := f.messages.At(h.out)
		if out.Flags&batman.Direct == 0 || out.Flags&batman.Unidirectional == 0 {
			l.relays++
			f.mostRelays[int(l.round)] = max(f.mostRelays[int(l.round)], int(l.relays))
		}
		// No follower hears a unidirectional OGM. It only holds the queue up,
		// which anything may in a crowded round.
		if !crowded || out.Flags&batman.Unidirectional == 0 {
			l.pending = l.pending.with(h.out).with(hops)
			return l
		}
	}
	last, latest := l.pending.len()-1, l.hops
	if last > 0 {
		latest = l.pending.at(last)
	}
	if crowded {
		// The OGM may wait behind those of others, so the old hops may last.
		hops = f.hopSet(union(*f.hopSets.At(latest), *f.hopSets.At(hops)))
	}
	if last > 0 {
		l.pending = l.pending.upTo(last).with(hops)
	} else {
		l.hops = hops
	}
	return l
}

func (f *follower) handle(from, message uint32, quality uint8) handling {
	key := [3]uint32{from, message, uint32(quality)}
	h, known := f.handled[key]
	if known {
		return h
	}
	f.packer.unpack(f.node, f.part(), f.routes.At(from).packed)
	m, out := f.messages.At(message), new(batman.OGM)
	if h.relayed = f.node.ReceiveGiven(quality, f.net.slot(f.id, int(m.Sender)), m, out).Relayed(); h.relayed {
		h.out = f.messages.number(*out)
	}
	echoes := h.relayed && out.Flags&batman.Direct != 0
	f.oddEcho = f.oddEcho || echoes != (m.Sender == m.Originator && m.TTL >= 2) || echoes && out.Seq != m.Seq
	h.core = f.capture()
	f.handled[key] = h
	return h
}

func (f *follower) part() batman.Part { return batman.RoutePart(batman.NodeID(f.destination)) }

func (f *follower) capture() uint32 {
	packed := f.packer.pack(f.node, f.part())
	return f.routes.Number(packed, func() route { return route{packed, f.hopSet(f.net.bestHops(f.node, f.destination))} })
}

func (f *follower) hopSet(hops []int) uint32 {
	return f.hopSets.Number(fmt.Sprint(hops), func() []int { return hops })
}

func (f *follower) number(l followed) uint32 {
	return f.locals.Number(l, func() followed { return l })
}

// crowded reports whether a node other than the destination sends in a round,
// counted from 1, so that queues can hold OGMs of others.
func (n *network) crowded(destination, round int) bool {
	return round <= n.rounds(n.OGMs) || destination != n.target && round <= n.rounds(n.TargetOGMs)
}
