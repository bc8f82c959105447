package batman

import "github.com/batlab/batlab/batman/internal/tq"

// advIV is B.A.T.M.A.N. IV as the kernel's batman-adv runs it.
var advIV = Definition{
	Name:           "adv-iv",
	Summary:        "B.A.T.M.A.N. IV, as the kernel's batman-adv runs it",
	Traits:         Traits{WireBytes: advIVHeaderBytes, Unidirectional: true, Quality: true, Marks: advIVWindow, Interfaces: true, ManyInterfaces: true, LinkRoutes: true},
	Settings:       advSettings(dummyPrimary, advIVSelectionClass),
	Gateways:       advIVGateways,
	Kinds:          []string{"secondary OGM"},
	Framing:        &Framing{HeaderBytes: ethernetHeaderBytes, MaxBytes: advMaxFrameBytes, Hold: advHold, Jitter: advJitter},
	FloodsOptional: func(p Params) bool { return dummyPrimary.In(p) == 1 },
	Elsewhere:      "run the kernel's batman-adv, with batctl routing_algo BATMAN_IV",
	New: func(p Params) Protocol {
		window := min(p.Window, advIVWindow)
		return &advIVNode{advConstants: newAdvConstants(p), dummyPrimary: dummyPrimary.In(p) == 1, window: window, full: 1<<window - 1}
	},
}.Variant()

var dummyPrimary = Setting{
	Name: "dummy-primary", Help: "1 if a node's primary interface has no links, as in Gluon", Max: 1, Whole: true,
}

const (
	advIVHeaderBytes = 24
	advIVWindow      = 64
	// secondaryOGM is the kind of OGM that an interface other than the primary
	// one sends in its own name, so that its links can be measured.
	secondaryOGM, secondaryTTL = 1, 2
	// firstRelay flags an OGM that was heard from its originator, on any interface.
	firstRelay Flags = 1
	// notBest flags an echo that did not come from the next hop, which only its
	// originator may use. That is what Rule 5.2.5 does with its flag.
	notBest = Unidirectional
)

type advIVNode struct {
	advConstants
	dummyPrimary bool
	window       int
	full         uint64
	Table[struct{}, advIVLink, advIVRoute, advIVHop]
}

// address is an originator: a node's primary interface, or another one.
type address struct {
	node NodeID
	// secondary is 0 for the primary interface, and else the interface plus one.
	secondary uint8
}

func (n *advIVNode) addressOf(node NodeID, iface uint8) address {
	return address{node, when(iface > 0 || n.dummyPrimary, iface+1)}
}

// peer returns the address at the far end of a link, and the id of the route to it.
func (n *advIVNode) peer(s Slot) (address, NodeID) {
	neighbour, _ := n.Neighbour(s)
	a := n.addressOf(neighbour.ID, neighbour.PeerInterface)
	if a.secondary != 0 {
		return a, n.LinkID(s)
	}
	return a, a.node
}

func (n *advIVNode) Originate() {
	primary := withFullQuality(n.NextOGM())
	primary.Boot = n.Boot()
	for i := range n.Interfaces() {
		m := primary
		m.Interface = uint8(i)
		n.Broadcast(m)
		if own := n.addressOf(n.ID(), m.Interface); own.secondary != 0 {
			m.Kind, m.TTL, m.OriginatorInterface, m.PreviousInterface = secondaryOGM, secondaryTTL, own.secondary, own.secondary
			n.Broadcast(m)
		}
	}
	for s := range n.Slots() {
		n.slideEchoes(s)
	}
}

func (n *advIVNode) TickOn(iface int) { onInterface(&n.Table, iface, n.slideEchoes) }

// advIVReception is an OGM as each of the node's tables sees it.
type advIVReception struct {
	*OGM
	from     Slot
	incoming int
	// route and senderRoute are the ids of the routes to the originator and the sender.
	route, senderRoute NodeID
	// direct says that the originator is the sending interface.
	direct bool
}

func (n *advIVNode) Receive(from Slot, _ uint8, m *OGM) Decision {
	neighbour, _ := n.Neighbour(from)
	sender, senderRoute := n.peer(from)
	origin := address{m.Originator, m.OriginatorInterface}
	// A literal would be built aside and copied, which stalls the processor.
	var in advIVReception
	in.OGM, in.from, in.incoming = m, from, int(neighbour.Interface)
	in.route, in.senderRoute, in.direct = m.Originator, senderRoute, origin == sender
	switch {
	case m.Originator == n.ID():
		return n.countEcho(&in)
	case m.Previous == n.ID():
		return ownRebroadcast
	case origin.secondary != 0:
		var found bool
		if in.route, found = n.secondaryRoute(&in, origin); !found {
			return advIVFarInterface
		}
	}
	outcome := n.judge(&in, Local)
	for outgoing, iface := range n.Interfaces() {
		if !iface.Down {
			n.judge(&in, outgoing)
		}
	}
	if in.direct {
		n.showQuality(from)
	}
	return outcome.decision()
}

var advIVFarInterface = Because("none", "dropped: its originator is an interface that this node does not hear")

// secondaryRoute finds the route to a secondary interface. Only those to the
// interfaces of neighbours have a say in any rule, so no others are kept.
func (n *advIVNode) secondaryRoute(in *advIVReception, origin address) (id NodeID, found bool) {
	if in.direct {
		return in.senderRoute, true
	}
	for s := range n.Slots() {
		if neighbour, used := n.Neighbour(s); used && neighbour.ID == origin.node && int(neighbour.Interface) == in.incoming {
			if a, id := n.peer(s); a == origin {
				return id, true
			}
		}
	}
	return 0, false
}

// judge handles an OGM in the table of one outgoing interface.
func (n *advIVNode) judge(in *advIVReception, outgoing int) advOutcome {
	r, hops := n.RouteOn(in.route, outgoing)
	novelty := n.markNumber(in, r, hops)
	next := r.NextHop()
	sender, senderHops := n.RouteOn(in.senderRoute, outgoing)
	switch {
	case novelty == advIVProtected:
		return advProtected
	case in.Quality == 0:
		return advUseless
	case next != NoSlot && n.passedThrough(in, next, outgoing):
		return advThroughNextHop
	case !in.direct && sender.NextHop() == NoSlot:
		return advUnroutedSender
	}

	// Relaying goes by the next hop before this OGM is ranked.
	fromBest := n.haveSameSender(next, in.from) && hops[next].qualities != tq.Recent{}
	if listed := senderHops[in.from].listing; !listed.listed || in.direct && listed.age(n.Ages()) > 0 {
		n.list(in.senderRoute, in.from)
	}
	n.Remember(r)
	quality, outcome := n.pathQuality(n.offer(in.OGM, in.from, senderHops), n.Interfaces()[in.incoming], outgoing == in.incoming), advRepeated
	if quality == 0 {
		outcome = advUnconfirmed
	} else if novelty == advIVFirst || in.Seq == r.Seq && int(in.TTL)+ivDetour >= int(r.TTL) {
		n.rank(in, r, hops, quality, novelty == advIVFirst)
		outcome = advRanked
	}

	relays := fromBest && quality > 0 && novelty != advIVSameSender
	if in.direct {
		// The OGM of a secondary interface is only echoed.
		relays = in.TTL > secondaryTTL || outgoing == in.incoming
	}
	if relays && outgoing != Local && in.TTL >= 2 {
		n.relay(in, outgoing, quality, fromBest)
	}
	return outcome
}

// passedThrough reports whether the sender has the OGM from this node's next
// hop, which this node reaches directly. Such a copy could make a loop.
func (n *advIVNode) passedThrough(in *advIVReception, next Slot, outgoing int) bool {
	hop, hopRoute := n.peer(next)
	previous := address{in.Previous, in.PreviousInterface}
	if hop != previous || previous == (address{in.Originator, in.OriginatorInterface}) {
		return false
	}
	r, _ := n.RouteOn(hopRoute, outgoing)
	return n.haveSameSender(r.NextHop(), next)
}

// haveSameSender compares a next hop with a link by address, as two interfaces may hear the same one.
func (n *advIVNode) haveSameSender(next, s Slot) bool {
	return next != NoSlot && n.LinkID(next) == n.LinkID(s)
}

func (n *advIVNode) relay(in *advIVReception, outgoing int, quality uint8, fromBest bool) {
	m := *in.OGM
	sender, _ := n.peer(in.from)
	m.Previous, m.PreviousInterface, m.Interface = sender.node, sender.secondary, uint8(outgoing)
	m.TTL, m.Quality = m.TTL-1, n.afterHop(quality)
	m.Flags = when(in.direct, firstRelay) | when(in.direct && outgoing == in.incoming, Direct) | when(!fromBest, notBest)
	n.Broadcast(m)
}

// Frame keeps apart the OGMs that flood the mesh and those that stay on a link.
// The first relay of a primary OGM joins no frame.
func (n *advIVNode) Frame(m *OGM) Carriage {
	const flooded, linkLocal = 1, 2
	c := Carriage{Bytes: advIVHeaderBytes}
	if m.Kind != secondaryOGM {
		c.Bytes += n.tvlvBytes
	}
	switch {
	case m.Flags&Direct != 0 || m.Kind == secondaryOGM:
		c.Joins, c.Opens = when[uint8](m.TTL == 1, linkLocal), linkLocal
	case m.Flags&firstRelay == 0:
		c.Joins, c.Opens = flooded, when[uint8](m.TTL != 1, flooded)
	}
	return c
}
