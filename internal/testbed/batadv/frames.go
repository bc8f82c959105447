package batadv

import (
	"encoding/binary"
	"net"
	"slices"

	"github.com/batlab/batlab/internal/study/capture/packet"
)

// These are facts of the kernel's batadv_packet.h.
const typePing, pingBytes, pingRequest = 0x43, 20, 8

func (p port) address() net.HardwareAddr {
	return net.HardwareAddr{2, 0, 0, 0, byte(p.node), byte(p.index)}
}

func portAt(address []byte) port { return port{int(address[4]), int(address[5])} }

// probe returns a ping frame that shows where a node sends an arrival. Netlink
// cannot tell, as its list of an interface's table leaves out the routes that
// leave by another interface. The medium lets no ping pass to another node.
//
// For an interface's table, the frame is one for the node to forward, and names
// the interface as its originator. For the default table, it is a request that
// seems to come from the destination, so the node sends its reply there. That
// request comes in on the interface with the index entrance.
func probe(a arrival, entrance int) []byte {
	const ttl = 2
	at, far := a.at, port{node: a.destination}
	to, originator := far, at
	if at.index == ownPackets {
		at.index = entrance
		to, originator = at, far
	}
	sender := []byte{2, 1, 0, 0, 0, 0}
	return slices.Concat(at.address(), sender, binary.BigEndian.AppendUint16(nil, packet.EtherType),
		[]byte{typePing, packet.Version, ttl, pingRequest}, to.address(), originator.address(), make([]byte, 4))
}

// probeAnswer reads a frame that a node has sent, if a probe caused it.
func probeAnswer(frame []byte) (a arrival, h hop, ok bool) {
	ping := frame[packet.EthernetBytes:]
	if len(ping) < pingBytes || ping[0] != typePing {
		return a, h, false
	}
	a = arrival{portAt(ping[10:]), portAt(ping[4:]).node}
	if ping[3] != pingRequest {
		a.at.index = ownPackets
	}
	return a, hop{senderOf(frame), portAt(frame)}, true
}

func senderOf(frame []byte) port { return portAt(frame[6:]) }

func decode(frame []byte) (p packet.Packet) {
	p.Decode(frame[packet.EthernetBytes:])
	return p
}
