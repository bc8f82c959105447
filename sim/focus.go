package sim

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
)

// Focus plays only the floods of the first nodes of a topology, which makes a
// question about a few destinations cheap in a large network. Nodes then have
// routes to those alone, and all route metrics cover those alone. Frames and
// wire bytes are estimated from these floods, to about 15% and 5%.
type Focus struct {
	// StandsFor has an entry for each of those nodes: the number of originators
	// whose floods are taken to cost the same as its own.
	StandsFor []float64
	// From is the time before which there is no flood at all, and nodes only
	// measure their links. Routes need some rounds after it to form.
	From float64
	// NearestGateways ends the flood of a gateway at each other one. Nodes then lack only
	// routes to gateways that lie behind a nearer one.
	NearestGateways bool
	// RoundTrips, if set, are pairs of those nodes. [Observer.Recovered] is then
	// told of the ways between them, and not of those to gateways.
	RoundTrips [][2]int
}

// destinations returns how many nodes, from the first, are routed to.
func (p *plan) destinations() int {
	if p.Focus != nil {
		return len(p.Focus.StandsFor)
	}
	return p.Topology.Len()
}

func (e Experiment) checkFocus() error {
	if e.Focus == nil {
		return nil
	}
	if n := len(e.Focus.StandsFor); n == 0 || n > e.Topology.Len() || e.Routes != nil {
		return errors.New("a focus needs from one to all of the nodes, and excludes a selection of routes")
	}
	for _, ends := range e.Focus.RoundTrips {
		if min(ends[0], ends[1]) < 0 || max(ends[0], ends[1]) >= len(e.Focus.StandsFor) {
			return fmt.Errorf("the round trip %v leaves the focus: use its nodes", ends)
		}
	}
	if err := within("the start of the floods", e.Focus.From, 0, e.Settings.Warmup); err != nil {
		return err
	}
	for _, v := range e.Variants {
		if d := v.Definition(); d.Framing == nil || d.FloodsOptional == nil || !d.FloodsOptional(e.Settings.Params) {
			return fmt.Errorf("variant %s cannot leave floods out with these settings, as it measures links by them", v.Name())
		}
	}
	return nil
}

// floodVolume is the OGMs that an interface would send if all floods were played.
type floodVolume struct{ messages, bytes float64 }

// leftOut reports whether a message belongs to a flood that is not played.
func (w *world) leftOut(m *batman.OGM) bool {
	return m.Kind == 0 && (int(m.Originator) >= w.destinations || w.now < w.floodsFrom)
}

// countFlood adds an OGM to the estimate, with those that it stands for.
func (w *world) countFlood(m *batman.OGM, iface, bytes int) {
	weight := 1.0
	if m.Originator != m.Sender {
		weight = w.plan.Focus.StandsFor[m.Originator]
	}
	w.floods[iface].messages += weight
	w.floods[iface].bytes += weight * float64(bytes)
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
func (w *world) concerns(m *batman.OGM, receiver batman.NodeID) bool {
	if w.now < w.floodsFrom {
		return m.Originator == receiver || m.Originator == m.Sender
	}
	if w.endsFloods != nil && m.Kind == 0 && w.endsFloods[m.Originator] && w.endsFloods[receiver] {
		return false
	}
	bit := int(m.Originator)*len(w.ports) + int(receiver)
	return int(m.Originator) < w.destinations || w.near[bit/64]>>(bit%64)&1 != 0
}

func (w *world) concernsAny(messages []batman.OGM, receiver batman.NodeID) bool {
	for i := range messages {
		if w.concerns(&messages[i], receiver) {
			return true
		}
	}
	return false
}

// audience returns the receivers of a frame. On a server's tunnels it leaves out those
// that no message can concern, or else each echo would be offered to every router.
func (f *framed) audience(fr *frame) []cuedArc {
	const many = 32
	w := f.w
	all := w.arcsOn[fr.iface]
	if addressee, addressed := fr.messages[0].Addressee(); addressed {
		f.few = f.few[:0]
		for _, a := range w.arcsTo(addressee, &fr.messages[0]) {
			f.few = append(f.few, cuedArc{arc: a})
		}
		return f.few
	}
	if w.near == nil || len(all) < many {
		return all
	}
	f.slots = f.slots[:0]
	for i := range fr.messages {
		m := &fr.messages[i]
		if m.Originator == m.Sender || int(m.Originator) < w.destinations || len(w.ports[m.Originator]) >= many {
			return all
		}
		f.addSlotsTo(m.Originator, fr)
		for _, p := range w.ports[m.Originator] {
			if p.pair != nil && p.peer != fr.sender {
				f.addSlotsTo(p.peer, fr)
			}
		}
	}
	slices.Sort(f.slots)
	f.few = f.few[:0]
	for _, s := range slices.Compact(f.slots) {
		f.few = append(f.few, cuedArc{arc: w.ports[fr.sender][s].arc})
	}
	return f.few
}

// addSlotsTo notes the sender's slots by which a frame reaches a node.
func (f *framed) addSlotsTo(receiver batman.NodeID, fr *frame) {
	for _, p := range f.w.ports[receiver] {
		if p.pair == nil || p.peer != fr.sender {
			continue
		}
		end := p.pair.end(fr.sender)
		if s := p.pair.slots[end]; f.w.ports[fr.sender][s].open && f.w.interfaceIndex(fr.sender, p.pair.interfaces[end]) == fr.iface {
			f.slots = append(f.slots, uint16(s))
		}
	}
}

// markNear notes that two nodes are neighbours, for concerns.
func (n *network) markNear(ends [2]batman.NodeID) {
	for _, a := range ends {
		for _, b := range ends {
			if bit := int(a)*len(n.ports) + int(b); n.near != nil {
				n.near[bit/64] |= 1 << (bit % 64)
			}
		}
	}
}
