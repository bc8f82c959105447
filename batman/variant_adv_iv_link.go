package batman

import (
	"math/bits"

	"github.com/batlab/batlab/batman/internal/tq"
)

type advIVLink struct { //nolint:unused // the linter misses type arguments of an embedded field
	echoed uint64 // the own numbers that the neighbour has echoed, a bit for each age
}

var advIVEcho = Because("echo", "echo counted: the sender heard this own OGM")

// countEcho counts an OGM of the incoming interface that comes straight back,
// however late, once an OGM of the sender has been seen.
func (n *advIVNode) countEcho(in *advIVReception) Decision {
	sender, _ := n.RouteOn(in.senderRoute, in.incoming)
	age := n.Seqs.Since(n.Seq(), in.Seq)
	if in.Flags&Direct == 0 || n.addressOf(n.ID(), uint8(in.incoming)).secondary != in.OriginatorInterface ||
		!sender.Known() || in.Boot != n.Boot() || age >= n.window {
		return advOwnOGM
	}
	n.Link(in.from).echoed |= 1 << age
	n.showQuality(in.from)
	return advIVEcho
}

// slideEchoes makes room for the echo of an own OGM that has just left.
func (n *advIVNode) slideEchoes(s Slot) {
	l := n.Link(s)
	l.echoed = l.echoed << 1 & n.full
	n.showQuality(s)
}

func (n *advIVNode) echoes(s Slot) int { return bits.OnesCount64(n.Link(s).echoed) }

// linkFactor is a link's quality out of 255², given the hops of the route to its
// far end. The numbers that came over the link itself are its receptions.
func (n *advIVNode) linkFactor(s Slot, peerHops []advIVHop) uint {
	receptions := bits.OnesCount64(peerHops[s].marks)
	return uint(tq.Transmit(n.echoes(s), receptions)) * uint(tq.Asymmetry(receptions, n.window))
}

// offer is an OGM's quality over its link, out of 255³.
func (n *advIVNode) offer(m *OGM, from Slot, senderHops []advIVHop) uint {
	return uint(m.Quality) * n.linkFactor(from, senderHops)
}

// pathQuality takes the interface's penalty off an offer. An OGM that goes back
// out on the wifi interface that it came in on pays one more hop.
func (c *advConstants) pathQuality(offer uint, incoming Interface, back bool) uint8 {
	factor := c.interfaceFactor(incoming)
	if back && incoming.Medium == Wifi {
		factor = c.afterHop(factor)
	}
	return uint8(offer * uint(factor) / (MaxQuality * MaxQuality * MaxQuality))
}

func (c *advConstants) afterHop(quality uint8) uint8 {
	return tq.Scale(quality, MaxQuality-c.hopPenalty)
}

func (n *advIVNode) Offer(from Slot, m *OGM) uint32 {
	// Use the table of the incoming interface, as the local one misses a link's first reception.
	_, senderRoute := n.peer(from)
	neighbour, _ := n.Neighbour(from)
	_, hops := n.RouteOn(senderRoute, int(neighbour.Interface))
	return uint32(n.offer(m, from, hops))
}

func (n *advIVNode) Rescore(offer uint32, r Relaying) uint32 {
	c := advConstants{hopPenalty: r.HopPenalty}
	return uint32(c.afterHop(c.pathQuality(uint(offer), r.Incoming, r.Back)))
}

// showQuality tells the engines of a link's quality. No rule reads it.
func (n *advIVNode) showQuality(s Slot) {
	_, id := n.peer(s)
	_, hops := n.RouteOn(id, Local)
	n.SetLinkQuality(s, uint8(n.linkFactor(s, hops)/MaxQuality))
}
