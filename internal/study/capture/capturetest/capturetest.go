// Package capturetest writes captures for tests, byte by byte after the kernel's
// batadv_packet.h. Node n has the address 02:00:00:00:HI:LO.
package capturetest

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// Address returns that of a node.
func Address(node int) [6]byte { return [6]byte{2, 0, 0, 0, byte(node >> 8), byte(node)} }

func address(node int) []byte { return new(Address(node))[:] }

func u16(n int) []byte { return binary.BigEndian.AppendUint16(nil, uint16(n)) }

func u32(n uint32) []byte { return binary.BigEndian.AppendUint32(nil, n) }

// OGM is one of B.A.T.M.A.N. IV, or of V if it has a throughput. By default, it comes fresh from its originator.
type OGM struct {
	Originator, Previous int
	Seq, Throughput      uint32
	Hops, Flags, Lost    uint8
	// TVLVBytes is 0, or at least 4.
	TVLVBytes int
	Gateway   bool
}

// Bytes returns it as on the wire.
func (m OGM) Bytes() []byte {
	tvlvs := make([]byte, m.TVLVBytes)
	if m.TVLVBytes > 0 {
		copy(tvlvs, append([]byte{4, 1}, u16(m.TVLVBytes-4)...))
	}
	if m.Gateway {
		tvlvs = append(tvlvs, 1, 1, 0, 8, 0, 0, 0, 100, 0, 0, 0, 20)
	}
	if m.Throughput > 0 {
		return slices.Concat([]byte{4, 15, 50 - m.Hops, m.Flags}, u32(m.Seq), address(m.Originator), u16(len(tvlvs)), u32(m.Throughput), tvlvs)
	}
	return slices.Concat([]byte{0, 15, 50 - m.Hops, m.Flags}, u32(m.Seq), address(m.Originator), address(cmp.Or(m.Previous, m.Originator)),
		[]byte{0, 255 - m.Lost}, u16(len(tvlvs)), tvlvs)
}

// ELP returns a node's ELP, which it sends every half second.
func ELP(node int, seq uint32) []byte {
	return slices.Concat([]byte{3, 15}, address(node), u32(seq), u32(500), make([]byte, 4))
}

// Broadcast returns a client's frame as a node floods it.
func Broadcast(node int, client []byte) []byte {
	return slices.Concat([]byte{1, 15, 50, 0}, u32(7), address(node), client)
}

// Unicast returns a client's frame on its way to a node.
func Unicast(node int, client []byte) []byte {
	return slices.Concat([]byte{0x40, 15, 50, 1}, address(node), client)
}

// Ethernet returns the frame in which a node broadcasts some packets.
func Ethernet(node int, packets ...[]byte) []byte {
	return slices.Concat(bytes.Repeat([]byte{0xff}, 6), address(node), []byte{0x43, 5}, slices.Concat(packets...))
}

// Cooked returns an Ethernet frame as tcpdump -i any writes it.
func Cooked(frame []byte, device uint32, outgoing bool) []byte {
	direction := byte(layers.LinuxSLL2PacketTypeBroadcast)
	if outgoing {
		direction = byte(layers.LinuxSLL2PacketTypeOutgoing)
	}
	return slices.Concat(frame[12:14], u16(0), u32(device), u16(1), []byte{direction, 6}, frame[6:12], u16(0), frame[14:])
}

// Record is a frame at some seconds.
type Record struct {
	Time float64
	Data []byte
}

// File is the kind of a capture. The zero File is a pcap file of whole Ethernet frames.
type File struct {
	LinkType layers.LinkType
	Snap     int
	NG       bool
}

// Of returns the capture of some records.
func (f File) Of(records ...Record) *bytes.Buffer {
	var file bytes.Buffer
	f.Write(&file, func(write func(Record)) {
		for _, r := range records {
			write(r)
		}
	})
	return &file
}

// Write writes the records that a function gives. It panics at an error.
func (f File) Write(w io.Writer, records func(write func(Record))) {
	check := func(err error) {
		if err != nil {
			panic(err)
		}
	}
	linkType, snap, plain := cmp.Or(f.LinkType, layers.LinkTypeEthernet), cmp.Or(f.Snap, 1<<18), pcapgo.NewWriter(w)
	writePacket := plain.WritePacket
	if f.NG {
		ng, err := pcapgo.NewNgWriter(w, linkType)
		check(err)
		defer func() { check(ng.Flush()) }()
		writePacket = ng.WritePacket
	} else {
		check(plain.WriteFileHeader(uint32(snap), linkType))
	}
	records(func(r Record) {
		kept, at := min(len(r.Data), snap), time.Unix(1_700_000_000, 0).Add(time.Duration(r.Time*1e6+0.5)*time.Microsecond)
		check(writePacket(gopacket.CaptureInfo{Timestamp: at, CaptureLength: kept, Length: len(r.Data)}, r.Data[:kept]))
	})
}

// Flood is a node whose OGMs a capture shows, as its neighbour 1000 relays them.
type Flood struct {
	OGM
	// Interval, From and Until are in seconds.
	Interval, From, Until float64
}

// Floods returns the records of some floods, in the order of time.
func Floods(floods ...Flood) (records []Record) {
	for _, f := range floods {
		for f.Hops = 1; f.From <= f.Until; f.From, f.Seq = f.From+f.Interval, f.Seq+1 {
			records = append(records, Record{f.From, Ethernet(1000, f.Bytes())})
		}
	}
	return Sorted(records...)
}

// Sorted puts records in the order of time.
func Sorted(records ...Record) []Record {
	return slices.SortedStableFunc(slices.Values(records), func(a, b Record) int { return cmp.Compare(a.Time, b.Time) })
}
