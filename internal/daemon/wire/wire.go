// Package wire reads and writes the datagrams that carry OGMs.
//
// All numbers are in network byte order:
//
//	 0  version, flags, TTL, gateway flags
//	 4  sequence number, gateway port
//	 8  originator
//	12  previous sender                 } only in the long form
//	16  quality, count of networks      }
//	    announced networks, each an address and a prefix length
//
// The short form has no count, so its networks fill the rest of the datagram.
package wire

import (
	"encoding/binary"
	"errors"
	"net/netip"

	"github.com/batlab/batlab/batman"
)

const (
	// Port is the UDP port of the protocol.
	Port = 4305
	// MaxDatagram is the size of the largest datagram.
	MaxDatagram = 512

	shortHeader = 12
	longHeader  = 18
)

// The reasons for which a datagram is refused.
var (
	ErrVersion   = errors.New("foreign version")
	ErrMalformed = errors.New("malformed datagram")
)

// OGM is an originator message as it travels, with addresses in place of ids.
type OGM struct {
	Originator netip.Addr
	// Previous and Quality are left out of the short form.
	Previous     netip.Addr
	Networks     Networks
	Seq          batman.Seq
	GatewayPort  uint16
	GatewayFlags uint8
	Flags        batman.Flags
	TTL          uint8
	Quality      uint8
}

// Format is one version of the datagram.
type Format struct {
	version uint8
	long    bool
}

// FormatOf returns the format that a variant speaks.
func FormatOf(t batman.Traits) Format { return Format{t.WireVersion, t.Quality} }

// Shares reports whether several OGMs can share a datagram.
func (f Format) Shares() bool { return f.long }

// Size returns the bytes that an OGM takes.
func (f Format) Size(m *OGM) int { return f.header() + len(m.Networks) }

// MaxNetworks returns how many networks fit in an OGM.
func (f Format) MaxNetworks() int { return (MaxDatagram - f.header()) / networkBytes }

func (f Format) header() int {
	if f.long {
		return longHeader
	}
	return shortHeader
}

// Append adds an OGM to a datagram. Its addresses must be IPv4, and its
// networks must fit.
func (f Format) Append(datagram []byte, m *OGM) []byte {
	datagram = append(datagram, f.version, byte(m.Flags), m.TTL, m.GatewayFlags)
	datagram = binary.BigEndian.AppendUint16(datagram, uint16(m.Seq))
	datagram = binary.BigEndian.AppendUint16(datagram, m.GatewayPort)
	datagram = appendAddress(datagram, m.Originator)
	if f.long {
		datagram = append(appendAddress(datagram, m.Previous), m.Quality, byte(len(m.Networks)/networkBytes))
	}
	return append(datagram, m.Networks...)
}

func appendAddress(data []byte, address netip.Addr) []byte {
	bytes := address.As4()
	return append(data, bytes[:]...)
}

// Decode appends all OGMs of a datagram to buf, or none if any part of it is
// wrong. Their networks point into the datagram.
func (f Format) Decode(buf []OGM, datagram []byte) ([]OGM, error) {
	switch {
	case len(datagram) < shortHeader || len(datagram) > MaxDatagram:
		return buf, ErrMalformed
	case datagram[0] != f.version:
		return buf, ErrVersion
	}
	ogms := buf
	for len(datagram) > 0 {
		size, whole := f.measure(datagram)
		if !whole {
			return buf, ErrMalformed
		}
		ogms, datagram = append(ogms, f.parse(datagram[:size])), datagram[size:]
	}
	return ogms, nil
}

// measure returns the size of the first OGM.
func (f Format) measure(data []byte) (size int, whole bool) {
	if len(data) < f.header() || data[0] != f.version {
		return 0, false
	}
	if !f.long {
		return len(data), (len(data)-shortHeader)%networkBytes == 0
	}
	size = longHeader + networkBytes*int(data[longHeader-1])
	return size, size <= len(data)
}

func (f Format) parse(data []byte) OGM {
	m := OGM{
		Flags:        batman.Flags(data[1]),
		TTL:          data[2],
		GatewayFlags: data[3],
		Seq:          batman.Seq(binary.BigEndian.Uint16(data[4:])),
		GatewayPort:  binary.BigEndian.Uint16(data[6:]),
		Originator:   netip.AddrFrom4([4]byte(data[8:])),
		Networks:     data[f.header():],
	}
	if f.long {
		m.Previous, m.Quality = netip.AddrFrom4([4]byte(data[12:])), data[16]
	}
	return m
}
