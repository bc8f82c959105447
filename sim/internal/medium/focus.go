package medium

import (
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/network"
)

// floodVolume is the OGMs that an interface would send if all floods were played.
type floodVolume struct{ messages, bytes float64 }

// leftOut reports whether a message belongs to a flood that is not played.
func (r *Run) leftOut(m *batman.OGM) bool {
	return m.Kind == 0 && (int(m.Originator) >= r.Destinations || r.Now < r.floodsFrom)
}

// countFlood adds an OGM to the estimate, with those that it stands for.
func (r *Run) countFlood(m *batman.OGM, iface, bytes int) {
	weight := 1.0
	if m.Originator != m.Sender {
		weight = r.config.StandsFor[m.Originator]
	}
	r.floods[iface].messages += weight
	r.floods[iface].bytes += weight * float64(bytes)
}

// inFrames estimates how OGMs that come at random times share frames.
func (v floodVolume) inFrames(f *batman.Framing, seconds float64) Volume {
	if v.messages == 0 {
		return Volume{}
	}
	perHold := v.messages / seconds * f.Hold
	perFrame := 1 + perHold
	if f.Periodic {
		perFrame = perHold / -math.Expm1(-perHold)
	}
	frames := v.messages / max(1, min(perFrame, math.Floor(float64(f.MaxBytes)/math.Round(v.bytes/v.messages))))
	return Volume{frames, v.bytes + frames*float64(f.HeaderBytes)}
}

// concerns reports whether a message must be delivered to a node although floods are
// left out. Before the floods start, a node needs only its neighbours' own messages
// and the echoes of its own. After that, a message about a node that is no destination
// matters only to that node and its neighbours.
func (r *Run) concerns(m *batman.OGM, receiver batman.NodeID) bool {
	if r.Now < r.floodsFrom {
		return m.Originator == receiver || m.Originator == m.Sender
	}
	if r.endsFloods != nil && m.Kind == 0 && r.endsFloods[m.Originator] && r.endsFloods[receiver] {
		return false
	}
	bit := int(m.Originator)*len(r.Nodes) + int(receiver)
	return int(m.Originator) < r.Destinations || r.Near[bit/64]>>(bit%64)&1 != 0
}

func (r *Run) concernsAny(messages []batman.OGM, receiver batman.NodeID) bool {
	for i := range messages {
		if r.concerns(&messages[i], receiver) {
			return true
		}
	}
	return false
}

// audience returns the receivers of a frame. If floods are left out and the interface
// has many neighbours, it leaves out those that no message concerns. A server would
// otherwise offer each echo to every router.
func (f *framed) audience(fr *frame) []network.CuedArc {
	const many = 32
	r := f.run
	all := r.ArcsOn[fr.iface]
	if addressee, addressed := fr.messages[0].Addressee(); addressed {
		f.few = f.few[:0]
		for _, a := range r.arcsTo(addressee, &fr.messages[0]) {
			f.few = append(f.few, network.CuedArc{Arc: a})
		}
		return f.few
	}
	if r.floods == nil || len(all) < many {
		return all
	}
	f.slots = f.slots[:0]
	for i := range fr.messages {
		m := &fr.messages[i]
		if m.Originator == m.Sender || int(m.Originator) < r.Destinations || len(r.Ports[m.Originator]) >= many {
			return all
		}
		f.addSlotsTo(m.Originator, fr)
		for _, p := range r.Ports[m.Originator] {
			if p.Pair != nil && p.Peer != fr.sender {
				f.addSlotsTo(p.Peer, fr)
			}
		}
	}
	slices.Sort(f.slots)
	f.few = f.few[:0]
	for _, s := range slices.Compact(f.slots) {
		f.few = append(f.few, network.CuedArc{Arc: r.Ports[fr.sender][s].Arc})
	}
	return f.few
}

// addSlotsTo notes the sender's slots by which a frame reaches a node.
func (f *framed) addSlotsTo(receiver batman.NodeID, fr *frame) {
	for _, p := range f.run.Ports[receiver] {
		if p.Pair == nil || p.Peer != fr.sender {
			continue
		}
		end := p.Pair.End(fr.sender)
		if s := p.Pair.Slots[end]; f.run.Ports[fr.sender][s].Open && f.run.InterfaceIndex(fr.sender, p.Pair.Interfaces[end]) == fr.iface {
			f.slots = append(f.slots, uint16(s))
		}
	}
}
