// Package wire reads and writes the datagrams that carry OGMs.
//
// docs/reference/wire.md lays out the three forms. The short one has no count of networks,
// so they fill the rest of the datagram.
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

	// Boots is the number of values that [OGM.Boot] can have.
	Boots = 1 << 24
)

// form is the layout of an OGM. Its value is the size without networks.
type form int

const (
	shortForm form = 12
	bootForm  form = 14
	longForm  form = 18
)

// The reasons for which a datagram is refused.
var (
	ErrVersion   = errors.New("foreign version")
	ErrMalformed = errors.New("malformed datagram")
)

// OGM is an originator message as it travels, with addresses in place of ids.
type OGM struct {
	Originator netip.Addr
	// Previous is only in the long form.
	Previous netip.Addr
	Networks Networks
	// Boot is only in the boot form, which has no gateway fields.
	Boot         uint32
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
	form    form
	// flagInTTL says that the highest flag travels as the highest bit of the TTL.
	// Older nodes of the same version would drop an OGM that had it among the flags,
	// but they accept any TTL.
	flagInTTL bool
}

const highestBit = 0x80

// FormatOf returns the format that a variant speaks.
func FormatOf(t batman.Traits) Format {
	switch {
	case t.Boots:
		return Format{t.WireVersion, bootForm, !t.Unidirectional}
	case t.Quality:
		return Format{t.WireVersion, longForm, false}
	}
	return Format{t.WireVersion, shortForm, false}
}

// Shares reports whether several OGMs can share a datagram.
func (f Format) Shares() bool { return f.form != shortForm }

// Size returns the bytes that an OGM takes.
func (f Format) Size(m *OGM) int { return f.header() + len(m.Networks) }

// MaxNetworks returns how many networks fit in an OGM.
func (f Format) MaxNetworks() int { return (MaxDatagram - f.header()) / networkBytes }

func (f Format) header() int { return int(f.form) }

// Append adds an OGM to a datagram. Its addresses must be IPv4, and its
// networks must fit.
func (f Format) Append(datagram []byte, m *OGM) []byte {
	gatewayFlags, gatewayPort := m.GatewayFlags, m.GatewayPort
	if f.form == bootForm {
		// The boot takes the place of the gateway fields.
		gatewayFlags, gatewayPort = byte(m.Boot>>16), uint16(m.Boot)
	}
	flags, ttl := byte(m.Flags), m.TTL
	if f.flagInTTL {
		flags, ttl = flags&^highestBit, min(ttl, highestBit-1)|flags&highestBit
	}
	datagram = append(datagram, f.version, flags, ttl, gatewayFlags)
	datagram = binary.BigEndian.AppendUint16(datagram, uint16(m.Seq))
	datagram = binary.BigEndian.AppendUint16(datagram, gatewayPort)
	datagram = appendAddress(datagram, m.Originator)
	if f.form == longForm {
		datagram = appendAddress(datagram, m.Previous)
	}
	if f.form != shortForm {
		datagram = append(datagram, m.Quality, byte(len(m.Networks)/networkBytes))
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
	case len(datagram) < int(shortForm) || len(datagram) > MaxDatagram:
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
	if f.form == shortForm {
		return len(data), (len(data)-f.header())%networkBytes == 0
	}
	size = f.header() + networkBytes*int(data[f.header()-1])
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
	if f.flagInTTL {
		m.Flags, m.TTL = m.Flags|batman.Flags(m.TTL&highestBit), m.TTL&^highestBit
	}
	switch f.form {
	case shortForm:
	case bootForm:
		m.Boot, m.Quality = uint32(m.GatewayFlags)<<16|uint32(m.GatewayPort), data[12]
		m.GatewayFlags, m.GatewayPort = 0, 0
	case longForm:
		m.Previous, m.Quality = netip.AddrFrom4([4]byte(data[12:])), data[16]
	}
	return m
}
