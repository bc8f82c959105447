package batman

import "math/bits"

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
	return uint(transmitQuality(n.echoes(s), receptions)) * uint(asymmetryFactor(receptions, n.window))
}

// pathQuality takes the link and the interface's penalty off an OGM's quality.
// An OGM that leaves on the wifi interface that it came in on pays one more hop.
func (n *advIVNode) pathQuality(in *advIVReception, senderHops []advIVHop, outgoing int) uint8 {
	iface := n.Interfaces()[in.incoming]
	factor := n.interfaceFactor(iface)
	if outgoing == in.incoming && iface.Medium == Wifi {
		factor = scale(factor, MaxQuality-n.hopPenalty)
	}
	return uint8(uint(in.Quality) * n.linkFactor(in.from, senderHops) * uint(factor) / (MaxQuality * MaxQuality * MaxQuality))
}

// showQuality tells the engines of a link's quality. No rule reads it.
func (n *advIVNode) showQuality(s Slot) {
	_, id := n.peer(s)
	_, hops := n.RouteOn(id, Local)
	n.SetLinkQuality(s, uint8(n.linkFactor(s, hops)/MaxQuality))
}
