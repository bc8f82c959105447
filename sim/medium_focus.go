package sim

import (
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
)

// floodVolume is the OGMs that an interface would send if all floods were played.
type floodVolume struct{ messages, bytes float64 }

// leftOut reports whether a message belongs to a flood that is not played.
func (r *liveRun) leftOut(m *batman.OGM) bool {
	return m.Kind == 0 && (int(m.Originator) >= r.destinations || r.now < r.config.floodsFrom)
}

// countFlood adds an OGM to the estimate, with those that it stands for.
func (r *liveRun) countFlood(m *batman.OGM, iface, bytes int) {
	weight := 1.0
	if m.Originator != m.Sender {
		weight = r.config.standsFor[m.Originator]
	}
	r.floods[iface].messages += weight
	r.floods[iface].bytes += weight * float64(bytes)
}

// inFrames estimates how OGMs that come at random times share frames.
func (v floodVolume) inFrames(f *batman.Framing, seconds float64) volume {
	if v.messages == 0 {
		return volume{}
	}
	perHold := v.messages / seconds * f.Hold
	perFrame := 1 + perHold
	if f.Periodic {
		perFrame = perHold / -math.Expm1(-perHold)
	}
	frames := v.messages / max(1, min(perFrame, math.Floor(float64(f.MaxBytes)/math.Round(v.bytes/v.messages))))
	return volume{frames, v.bytes + frames*float64(f.HeaderBytes)}
}

// concerns reports whether a node can have a use for a message. Before the
// floods, only its own and its neighbours' own are of use. One about a node that
// is no destination is of use only near that node.
func (r *liveRun) concerns(m *batman.OGM, receiver batman.NodeID) bool {
	if r.now < r.config.floodsFrom {
		return m.Originator == receiver || m.Originator == m.Sender
	}
	if ends := r.config.endsFloods; ends != nil && m.Kind == 0 && ends[m.Originator] && ends[receiver] {
		return false
	}
	return int(m.Originator) < r.destinations || r.areNear(m.Originator, receiver)
}

func (r *liveRun) concernsAny(messages []batman.OGM, receiver batman.NodeID) bool {
	for i := range messages {
		if r.concerns(&messages[i], receiver) {
			return true
		}
	}
	return false
}

// audience returns the receivers of a frame. On a server's tunnels it leaves out those
// that no message can concern, or else each echo would be offered to every router.
func (f *framed) audience(fr *frame) []cuedArc {
	const many = 32
	r := f.run
	all := r.arcsOn[fr.iface]
	if addressee, addressed := fr.messages[0].Addressee(); addressed {
		f.few = f.few[:0]
		for _, a := range r.arcsTo(addressee, &fr.messages[0]) {
			f.few = append(f.few, cuedArc{arc: a})
		}
		return f.few
	}
	if r.floods == nil || len(all) < many {
		return all
	}
	f.slots = f.slots[:0]
	for i := range fr.messages {
		m := &fr.messages[i]
		if m.Originator == m.Sender || int(m.Originator) < r.destinations || len(r.ports[m.Originator]) >= many {
			return all
		}
		f.addSlotsTo(m.Originator, fr)
		for _, p := range r.ports[m.Originator] {
			if p.pair != nil && p.peer != fr.sender {
				f.addSlotsTo(p.peer, fr)
			}
		}
	}
	slices.Sort(f.slots)
	f.few = f.few[:0]
	for _, s := range slices.Compact(f.slots) {
		f.few = append(f.few, cuedArc{arc: r.ports[fr.sender][s].arc})
	}
	return f.few
}

// addSlotsTo notes the sender's slots by which a frame reaches a node.
func (f *framed) addSlotsTo(receiver batman.NodeID, fr *frame) {
	for _, p := range f.run.ports[receiver] {
		if p.pair == nil || p.peer != fr.sender {
			continue
		}
		end := p.pair.end(fr.sender)
		if s := p.pair.slots[end]; f.run.ports[fr.sender][s].open && f.run.interfaceIndex(fr.sender, p.pair.interfaces[end]) == fr.iface {
			f.slots = append(f.slots, uint16(s))
		}
	}
}
