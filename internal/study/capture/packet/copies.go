package packet

import (
	"bytes"
	"slices"
)

// copyFinder tells when a frame has just passed another device of the capturing
// node, as one does on a bridge and its port, or on a VLAN and its cable.
type copyFinder struct {
	// recent is a ring of the latest frames, whose oldest is at next. It holds many,
	// as a whole burst may pass one device before its first frame reaches the other.
	recent [128]sighting
	next   int
	// senders has the address that the node sends with on each device, or none if it has several there.
	senders map[uint32]Address
}

type sighting struct {
	source  Address
	bytes   int
	start   []byte
	time    float64
	devices []uint32
}

// matches compares only the bytes that both sightings have, as a snap length cuts
// a frame at another point on each device.
func (s *sighting) matches(f *Frame, start []byte) bool {
	both := min(len(s.start), len(start))
	return s.source == f.Source && s.bytes == f.Bytes && bytes.Equal(s.start[:both], start[:both])
}

// isCopy must be called once for each frame, in order.
func (c *copyFinder) isCopy(f *Frame, batman []byte) bool {
	// Broadcasts that batman-adv repeats on wifi are 5 ms apart.
	const within, compared = 0.004, 64
	device, start := f.Segment.Device, batman[:min(len(batman), compared)]
	if f.Direction == Outgoing {
		c.noteSender(device, f.Source)
	}
	for i := range c.recent {
		earlier := &c.recent[(c.next+len(c.recent)-1-i)%len(c.recent)]
		if f.Time-earlier.time >= within {
			break
		} else if !earlier.matches(f, start) {
			continue
		}
		if !f.NamesDevice() || !slices.ContainsFunc(earlier.devices, func(other uint32) bool { return other == device || c.areSeparate(other, device) }) {
			earlier.devices = append(earlier.devices[:min(len(earlier.devices), len(c.recent))], device)
			return true
		}
	}
	oldest := &c.recent[c.next]
	*oldest = sighting{f.Source, f.Bytes, append(oldest.start[:0], start...), f.Time, append(oldest.devices[:0], device)}
	c.next = (c.next + 1) % len(c.recent)
	return false
}

func (c *copyFinder) noteSender(device uint32, source Address) {
	const mostDevices = 1000
	if sender, known := c.senders[device]; known && sender != source {
		c.senders[device] = Address{}
	} else if len(c.senders) < mostDevices {
		c.senders[device] = source
	}
}

// areSeparate holds for two interfaces of the node, which may both hear one frame.
func (c *copyFinder) areSeparate(device, other uint32) bool {
	return c.senders[device] != c.senders[other] && c.senders[device] != Address{} && c.senders[other] != Address{}
}
