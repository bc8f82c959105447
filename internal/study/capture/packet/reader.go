package packet

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// Frame is one frame of batman-adv.
type Frame struct {
	Packet
	// Time is the seconds since the capture's first frame. It never goes back.
	Time      float64
	Source    Address
	Segment   Segment
	Direction Direction
	// Bytes is its size on the wire with an Ethernet header, and Wrapping that of VLAN tags and VXLAN.
	Bytes, Wrapping int
	// Copy marks a frame that was just seen on another device of the capturing node.
	Copy bool
}

// NamesDevice is false for the older cooked link type, which has a direction but no device.
func (f *Frame) NamesDevice() bool { return f.Segment.Device != 0 || f.Direction == Undirected }

// Tally counts what a capture holds.
type Tally struct {
	// Seconds is from the first frame of any kind to the last.
	Seconds float64 `json:"seconds"`
	// Frames are those of batman-adv, of which Truncated are cut by the snap length.
	Frames    int `json:"frames"`
	Truncated int `json:"truncated_frames"`
	// These are left out: copies, other protocols, other versions of this one, and other link types.
	Copies         int `json:"copies"`
	Foreign        int `json:"foreign_frames"`
	OtherVersions  int `json:"frames_of_other_versions"`
	OtherLinkTypes int `json:"frames_of_other_link_types"`
	// NamesNoDevices says that the link type is the older cooked one, which mixes all devices.
	NamesNoDevices bool `json:"names_no_devices"`
	// ClockJumps counts the steps of the clock that were taken out of the time.
	ClockJumps int `json:"clock_jumps"`
	// Damage says why the capture ends early, if it does.
	Damage string `json:"damage,omitempty"`
}

// Reader reads a pcap or pcapng file, which may be packed with gzip.
type Reader struct {
	Tally
	file   file
	layers unwrapper
	frame  Frame
	clock  time.Time
	copies copyFinder

	// These let [Reader.Refusal] say why frames were left out. snap is where a foreign one was cut.
	snap          int
	otherVersion  byte
	otherLinkType layers.LinkType
}

// NewReader reads the file's header.
func NewReader(r io.Reader) (*Reader, error) {
	f, err := openFile(r)
	return &Reader{file: f, copies: copyFinder{senders: map[uint32]Address{}}}, err
}

// Next returns the next frame of batman-adv, which is valid until the next call.
// At the end it returns nil, also where the file is damaged: see [Tally.Damage].
func (r *Reader) Next() *Frame {
	for {
		data, info, err := r.file.next()
		switch {
		case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF) && info.CaptureLength > 0:
			r.Damage = "it is cut short in the middle of a frame"
		case errors.Is(err, io.EOF):
		case err != nil:
			r.Damage = err.Error()
		case r.take(data, info):
			return &r.frame
		default:
			continue
		}
		return nil
	}
}

// take reports whether a record is a frame to hand on.
func (r *Reader) take(data []byte, info gopacket.CaptureInfo) bool {
	r.advanceClock(info.Timestamp)
	f, linkType := &r.frame, r.file.linkTypeOf(info)
	*f = Frame{Packet: f.Packet, Time: r.Seconds, Segment: Segment{Device: uint32(info.InterfaceIndex)}}
	batman, offset := r.layers.unwrap(linkType, data, f)
	switch {
	case !isKnown(linkType):
		r.OtherLinkTypes, r.otherLinkType = r.OtherLinkTypes+1, linkType
	case len(batman) < 2:
		if r.Foreign++; len(data) < info.Length {
			r.snap = len(data)
		}
	case batman[1] != Version:
		r.OtherVersions, r.otherVersion = r.OtherVersions+1, batman[1]
	default:
		// No real frame is longer than 128 KiB, so such a length is damaged.
		if info.Length > 1<<17 {
			info.Length = len(data)
		}
		f.Decode(batman)
		r.NamesNoDevices = r.NamesNoDevices || linkType == layers.LinkTypeLinuxSLL
		f.Bytes, f.Wrapping = EthernetBytes+max(info.Length, len(data))-offset, offset-headerBytes(linkType)
		if f.Copy = r.copies.isCopy(f, batman); f.Copy {
			r.Copies++
		} else if r.Frames++; len(data) < info.Length {
			r.Truncated++
		}
		return true
	}
	return false
}

// advanceClock leaves out a step back, and a silence of an hour. A router with no
// clock of its own makes such a step when it learns the time.
func (r *Reader) advanceClock(now time.Time) {
	switch step := now.Sub(r.clock); {
	case r.clock.IsZero():
	case step < -time.Second || step > time.Hour:
		r.ClockJumps++
	case step < 0:
		// The frames of several devices can be a little out of order.
		return
	default:
		r.Seconds += step.Seconds()
	}
	r.clock = now
}

// Refusal returns why a capture that has been read to its end holds nothing of use, if so.
func (r *Reader) Refusal() error {
	const deepestHeader = 100
	switch {
	case r.Frames > 0:
		return nil
	case r.OtherVersions > 0:
		return fmt.Errorf("the capture has batman-adv's protocol version %d, and only %d is read, which is that of 2014.0 and later", r.otherVersion, Version)
	case r.OtherLinkTypes > 0:
		return linkTypeError(r.otherLinkType)
	case r.snap > 0 && r.snap < deepestHeader:
		return fmt.Errorf("the capture shows no batman-adv within its snap length of %d bytes: capture with -s 0", r.snap)
	case r.Foreign == 0 && r.Damage != "":
		return errors.New("the capture has no whole frame: " + r.Damage)
	}
	return fmt.Errorf("the capture has no frame of batman-adv among %d: capture on a mesh interface such as mesh-vpn, not on bat0 or the uplink", r.Foreign)
}
