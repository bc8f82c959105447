package batadv

import (
	"encoding/binary"
	"net"
	"slices"
)

// These are facts of the kernel's batadv_packet.h.
const (
	etherType     = 0x4305
	ethernetBytes = 14
	compatVersion = 15

	typeOGM, ogmBytes, ogmTVLVLengthAt    = 0x00, 24, 22
	typeOGM2, ogm2Bytes, ogm2TVLVLengthAt = 0x04, 20, 14
	typePing, pingBytes, pingRequest      = 0x43, 20, 8
	typeELP                               = 0x03

	// originatorAt holds for both kinds of OGM.
	originatorAt = 8
)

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
	return slices.Concat(at.address(), sender, binary.BigEndian.AppendUint16(nil, etherType),
		[]byte{typePing, compatVersion, ttl, pingRequest}, to.address(), originator.address(), make([]byte, 4))
}

// probeAnswer reads a frame that a node has sent, if a probe caused it.
func probeAnswer(frame []byte) (a arrival, h hop, ok bool) {
	packet := frame[ethernetBytes:]
	if len(packet) < pingBytes || packet[0] != typePing {
		return a, h, false
	}
	a = arrival{portAt(packet[10:]), portAt(packet[4:]).node}
	if packet[3] != pingRequest {
		a.at.index = ownPackets
	}
	return a, hop{senderOf(frame), portAt(frame)}, true
}

func senderOf(frame []byte) port { return portAt(frame[6:]) }

// isRouting reports whether a frame holds OGMs or ELP.
func isRouting(frame []byte) bool {
	return len(frame) > ethernetBytes && slices.Contains([]byte{typeOGM, typeOGM2, typeELP}, frame[ethernetBytes])
}

// ogm is what the bed reads of an OGM.
type ogm struct {
	originator port
	tvlvBytes  int
}

func ogmsIn(frame []byte) []ogm {
	var ogms []ogm
	for rest := frame[ethernetBytes:]; len(rest) > 0; {
		header, lengthAt := ogmBytes, ogmTVLVLengthAt
		if rest[0] == typeOGM2 {
			header, lengthAt = ogm2Bytes, ogm2TVLVLengthAt
		}
		if rest[0] != typeOGM && rest[0] != typeOGM2 || len(rest) < header {
			break
		}
		tvlvs := int(binary.BigEndian.Uint16(rest[lengthAt:]))
		ogms = append(ogms, ogm{portAt(rest[originatorAt:]), tvlvs})
		rest = rest[min(header+tvlvs, len(rest)):]
	}
	return ogms
}
