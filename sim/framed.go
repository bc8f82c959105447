package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/eventqueue"
)

// framed is the medium for a variant with [batman.Framing]. Messages share
// frames, and a frame reaches the neighbours of one interface whole or not at all.
type framed struct {
	w *world
	batman.Framing
	hold           tick
	jitter, period uniform
	due            eventqueue.Heap[*frame]
	// open lists, by interface, the waiting frames that messages can join, oldest first.
	open [][]*frame
	// flushes has, by interface, when a periodic frame leaves next.
	flushes []tick
	spare   []*frame
}

type frame struct {
	due      tick
	sender   batman.NodeID
	iface    int // among those of all nodes
	class    uint8
	unheard  bool
	bytes    int
	messages []batman.OGM
}

func newFramed(w *world) *framed {
	f := *w.variant.Definition().Framing
	return &framed{
		w: w, Framing: f, hold: ticks(f.Hold), jitter: between(0, f.Jitter), period: between(f.Hold-f.Jitter, f.Hold+f.Jitter),
		open: make([][]*frame, len(w.traffic)), flushes: make([]tick, len(w.traffic)),
	}
}

func (f *framed) reset() {
	f.due = f.due[:0]
	clear(f.open)
	for i := range f.flushes {
		f.flushes[i] = uniform{width: uint64(f.hold)}.draw(&f.w.chance.delays)
	}
}

func (f *framed) load() queueLoad                       { return queueLoad{} }
func (f *framed) settle()                               {}
func (f *framed) reconsider(batman.NodeID)              {}
func (f *framed) holds(batman.NodeID, batman.Slot) bool { return false }

func (f *framed) discard(id batman.NodeID) {
	for _, entry := range f.due {
		if waiting := entry.Value; waiting.sender == id {
			waiting.messages, waiting.bytes = waiting.messages[:0], 0
			f.close(waiting)
		}
	}
}

func (f *framed) fire(id batman.NodeID, timer int) {
	f.w.nodes[id].SetTime(f.w.now.hundredths())
	sent := f.w.wake(id, timer)
	for i := range sent {
		f.enqueue(&sent[i], true)
	}
}

// enqueue puts a message into a frame, as the variant's framing says.
func (f *framed) enqueue(m *batman.OGM, fromTimer bool) {
	w := f.w
	c, iface := f.carriage(m), w.interfaceIndex(m.Sender, m.Interface)
	if w.waiting != nil && w.waiting[iface] {
		return
	}
	if w.floods != nil && m.Kind == 0 {
		w.countFlood(m, iface, c.Bytes)
	}
	switch {
	case w.leftOut(m):
	case f.Periodic && c.Joins != 0:
		f.periodicFrame(m.Sender, iface, c).add(m, c)
	case f.Periodic || fromTimer:
		own := f.newFrame(m.Sender, iface, w.now, 0)
		own.add(m, c)
		f.takeAlong(own, c.Opens)
	default:
		f.heldFrame(m.Sender, iface, c).add(m, c)
	}
}

// carriage asks the originator, whose announcements decide the size of an OGM.
func (f *framed) carriage(m *batman.OGM) batman.Carriage { return f.w.nodes[m.Originator].Frame(m) }

// heldFrame returns the newest frame that a rebroadcast can join, or a new one.
func (f *framed) heldFrame(sender batman.NodeID, iface int, c batman.Carriage) *frame {
	ready := f.w.now + f.jitter.draw(&f.w.chance.delays)
	for _, waiting := range slices.Backward(f.open[iface]) {
		if waiting.class == c.Joins && waiting.bytes+c.Bytes <= f.MaxBytes && ready < waiting.due && waiting.due <= ready+f.hold {
			return waiting
		}
	}
	return f.newFrame(sender, iface, ready+f.hold, c.Opens)
}

// takeAlong moves into a timer's frame the messages that would have joined it,
// had it been known to be coming: those of the oldest frame opened by one of them.
func (f *framed) takeAlong(own *frame, class uint8) {
	for _, waiting := range f.open[own.iface] {
		if f.Periodic || waiting.class != class || f.carriage(&waiting.messages[0]).Joins != class || waiting.due-f.hold >= own.due {
			continue
		}
		for len(waiting.messages) > 0 {
			c := f.carriage(&waiting.messages[0])
			if own.bytes+c.Bytes > f.MaxBytes {
				return
			}
			own.add(&waiting.messages[0], c)
			waiting.messages, waiting.bytes = slices.Delete(waiting.messages, 0, 1), waiting.bytes-c.Bytes
		}
		f.close(waiting)
		return
	}
}

// periodicFrame returns the frame that an interface sends at its next turn. If
// a message does not fit, what is in that frame leaves at once.
func (f *framed) periodicFrame(sender batman.NodeID, iface int, c batman.Carriage) *frame {
	w := f.w
	for _, waiting := range f.open[iface] {
		if waiting.class != c.Joins {
			continue
		}
		if waiting.bytes+c.Bytes > f.MaxBytes {
			full := f.newFrame(sender, iface, w.now, 0)
			full.messages, waiting.messages, full.bytes, waiting.bytes = waiting.messages, full.messages, waiting.bytes, 0
		}
		return waiting
	}
	for f.flushes[iface] <= w.now {
		f.flushes[iface] += max(1, f.period.draw(&w.chance.delays))
	}
	return f.newFrame(sender, iface, f.flushes[iface], c.Opens)
}

func (f *framed) newFrame(sender batman.NodeID, iface int, due tick, class uint8) *frame {
	if len(f.spare) == 0 {
		f.spare = append(f.spare, new(frame))
	}
	made := f.spare[len(f.spare)-1]
	f.spare = f.spare[:len(f.spare)-1]
	*made = frame{due: due, sender: sender, iface: iface, class: class, messages: made.messages[:0]}
	if f.due.Push(uint64(due), made); class != 0 {
		f.open[iface] = append(f.open[iface], made)
	}
	return made
}

func (fr *frame) add(m *batman.OGM, c batman.Carriage) {
	fr.messages, fr.bytes, fr.unheard = append(fr.messages, *m), fr.bytes+c.Bytes, c.Unheard
}

// close keeps further messages from joining a frame.
func (f *framed) close(fr *frame) {
	if i := slices.Index(f.open[fr.iface], fr); i >= 0 {
		f.open[fr.iface] = slices.Delete(f.open[fr.iface], i, i+1)
	}
}

func (f *framed) advance(until tick) {
	w := f.w
	for frames := 1; len(f.due) > 0 && tick(f.due[0].Key) <= until; frames++ {
		if frames%pollBroadcasts == 0 && w.overwhelmed(len(f.due)) {
			return
		}
		next := f.due.Pop().Value
		w.now = next.due
		if f.close(next); len(next.messages) > 0 {
			f.transmit(next)
		}
		f.spare = append(f.spare, next)
	}
}

func (f *framed) transmit(fr *frame) {
	w := f.w
	if w.floods == nil || fr.messages[0].Kind != 0 {
		w.traffic[fr.iface].add(1, float64(f.HeaderBytes+fr.bytes))
	}
	if fr.unheard {
		return
	}
	w.sent, w.sentBytes = w.sent+int64(len(fr.messages)), w.sentBytes+int64(fr.bytes)
	for _, a := range w.arcsOn[fr.iface] {
		if w.near != nil && !w.concernsAny(fr.messages, a.to) {
			continue
		}
		if a.lost(&w.chance.losses) {
			for i := 0; w.trace != nil && i < len(fr.messages); i++ {
				w.noteStep(Lost, a.to, &fr.messages[i])
			}
			continue
		}
		for i := range fr.messages {
			if m := &fr.messages[i]; w.concerns(m, a.to) {
				f.deliver(m, a)
			}
		}
	}
}

func (f *framed) deliver(m *batman.OGM, a arc) {
	w := f.w
	w.receptions++
	node := w.nodes[a.to]
	node.SetTime(w.now.hundredths())
	decision := node.Receive(batman.Slot(a.slot), m)
	if w.noteDecision(a.to, m, decision); w.gateways != nil && decision.Ranked() && w.gateways.place[m.Originator] >= 0 && m.Kind == 0 {
		w.gateways.hear(a.to, m.Originator)
	}
	for i := range w.out.Sent {
		f.enqueue(&w.out.Sent[i], false)
	}
}
