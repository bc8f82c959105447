package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/eventqueue"
)

// framed is the medium for a variant with [batman.Framing]. Messages share
// frames, and a frame reaches the neighbours of one interface whole or not at all.
type framed struct {
	noQueues
	run *liveRun
	batman.Framing
	hold           tick
	jitter, period uniform
	due            eventqueue.Heap[*frame]
	outlets        []outlet // by interface
	// framers has, for each originator, the first node with the same settings.
	framers []*batman.Driver
	spare   []*frame
	// own has the frames of the timer that is firing.
	own []*frame
	// loadsAhead is for a network that does not fit the cache.
	loadsAhead bool
	// slots and few are memory for audience.
	slots []uint16
	few   []cuedArc
}

// outlet is where the frames of one interface wait.
type outlet struct {
	// open lists those that messages can join, oldest first. few holds them unless they are many.
	open []*frame
	few  [3]*frame
	// newest may have left. It is only a hint at what to load.
	newest *frame
	// flush is when a periodic frame leaves next.
	flush tick
}

type frame struct {
	due      tick
	sender   batman.NodeID
	iface    int // among those of all nodes
	class    uint8
	unheard  bool
	bytes    int
	messages []batman.OGM
	// few holds the messages unless they are many.
	few [10]batman.OGM
}

func newFramed(r *liveRun) *framed {
	f := *r.variant.Definition().Framing
	return &framed{
		run: r, Framing: f, hold: ticks(f.Hold), jitter: between(0, f.Jitter), period: between(f.Hold-f.Jitter, f.Hold+f.Jitter),
		outlets: make([]outlet, len(r.traffic)), loadsAhead: r.config.tableBytes > cachedBytes,
	}
}

func (f *framed) reset() {
	f.due = f.due[:0]
	for i := range f.outlets {
		o := &f.outlets[i]
		o.open, o.flush = o.few[:0], upTo(f.hold).draw(&f.run.chance.delays)
	}
	f.framers = f.framers[:0]
	for _, id := range f.run.config.firstAlike {
		f.framers = append(f.framers, f.run.nodes[id])
	}
}

func (f *framed) settle()                               {}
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
	f.run.nodes[id].SetTime(f.run.now.hundredths())
	sent := f.run.wake(id, timer)
	f.own = f.own[:0]
	for i := range sent {
		f.enqueue(&sent[i], true)
	}
	for _, own := range f.own {
		class := own.class
		own.class = 0
		f.takeAlong(own, class)
	}
}

// enqueue puts a message into a frame, as the variant's framing says.
func (f *framed) enqueue(m *batman.OGM, fromTimer bool) {
	r := f.run
	c, iface := f.carriage(m), r.interfaceIndex(m.Sender, m.Interface)
	if r.waiting != nil && r.waiting[iface] {
		return
	}
	if r.floods != nil && m.Kind == 0 {
		r.countFlood(m, iface, c.Bytes)
	}
	switch {
	case r.leftOut(m):
	case f.Periodic && c.Joins != 0:
		f.periodicFrame(m.Sender, iface, c).add(m, c)
	case f.Periodic:
		f.newFrame(m.Sender, iface, r.now, 0).add(m, c)
	case fromTimer:
		f.ownFrame(m.Sender, iface, c).add(m, c)
	default:
		f.heldFrame(m.Sender, iface, c).add(m, c)
	}
}

// carriage asks the originator, whose announcements decide the size of an OGM.
// A message with an addressee shares no frame.
func (f *framed) carriage(m *batman.OGM) batman.Carriage {
	c := f.framers[m.Originator].Frame(m)
	if _, addressed := m.Addressee(); addressed {
		c.Joins, c.Opens = 0, 0
	}
	return c
}

// ownFrame returns one that leaves at once, and which the messages of one timer share.
func (f *framed) ownFrame(sender batman.NodeID, iface int, c batman.Carriage) *frame {
	for _, own := range f.own {
		if own.iface == iface && c.Joins != 0 && own.class == c.Joins && own.bytes+c.Bytes <= f.MaxBytes {
			return own
		}
	}
	own := f.newFrame(sender, iface, f.run.now, 0)
	own.class, f.own = c.Opens, append(f.own, own)
	return own
}

// heldFrame returns the newest frame that a rebroadcast can join, or a new one.
func (f *framed) heldFrame(sender batman.NodeID, iface int, c batman.Carriage) *frame {
	ready := f.run.now + f.jitter.draw(&f.run.chance.delays)
	for i := len(f.outlets[iface].open) - 1; i >= 0 && c.Joins != 0; i-- {
		waiting := f.outlets[iface].open[i]
		if waiting.class == c.Joins && waiting.bytes+c.Bytes <= f.MaxBytes && ready < waiting.due && waiting.due <= ready+f.hold {
			return waiting
		}
	}
	return f.newFrame(sender, iface, ready+f.hold, c.Opens)
}

// takeAlong moves into a timer's frame the messages that would have joined it,
// had it been known to be coming: those of the oldest frame opened by one of them.
func (f *framed) takeAlong(own *frame, class uint8) {
	for _, waiting := range f.outlets[own.iface].open {
		if waiting.class != class || f.carriage(&waiting.messages[0]).Joins != class || waiting.due-f.hold >= own.due {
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
	r := f.run
	for _, waiting := range f.outlets[iface].open {
		if waiting.class != c.Joins {
			continue
		}
		if waiting.bytes+c.Bytes > f.MaxBytes {
			full := f.newFrame(sender, iface, r.now, 0)
			full.messages, waiting.messages = append(full.messages, waiting.messages...), waiting.messages[:0]
			full.unheard, full.bytes, waiting.bytes = false, waiting.bytes, 0
		}
		return waiting
	}
	for f.outlets[iface].flush <= r.now {
		f.outlets[iface].flush += max(1, f.period.draw(&r.chance.delays))
	}
	return f.newFrame(sender, iface, f.outlets[iface].flush, c.Opens)
}

func (f *framed) newFrame(sender batman.NodeID, iface int, due tick, class uint8) *frame {
	if len(f.spare) == 0 {
		fresh := new(frame)
		fresh.messages, f.spare = fresh.few[:], append(f.spare, fresh)
	}
	made := f.spare[len(f.spare)-1]
	f.spare = f.spare[:len(f.spare)-1]
	made.due, made.sender, made.iface, made.class, made.bytes, made.messages = due, sender, iface, class, 0, made.messages[:0]
	if f.due.Push(uint64(due), made); class != 0 {
		o := &f.outlets[iface]
		o.open, o.newest = append(o.open, made), made
	}
	return made
}

func (fr *frame) add(m *batman.OGM, c batman.Carriage) {
	fr.messages, fr.bytes, fr.unheard = append(fr.messages, *m), fr.bytes+c.Bytes, c.Unheard
}

// close keeps further messages from joining a frame.
func (f *framed) close(fr *frame) {
	if i := slices.Index(f.outlets[fr.iface].open, fr); i >= 0 {
		f.outlets[fr.iface].open = slices.Delete(f.outlets[fr.iface].open, i, i+1)
	}
}

func (f *framed) advance(until tick) {
	r := f.run
	for frames := 1; len(f.due) > 0 && tick(f.due[0].Key) <= until; frames++ {
		if frames%pollBroadcasts == 0 && r.overwhelmed(len(f.due)) {
			return
		}
		next := f.due.Pop().Value
		r.now = next.due
		if f.close(next); len(next.messages) > 0 {
			f.transmit(next)
			r.changed()
		}
		f.spare = append(f.spare, next)
	}
}

func (f *framed) transmit(fr *frame) {
	r := f.run
	if r.floods == nil || fr.messages[0].Kind != 0 {
		r.traffic[fr.iface].add(1, float64(f.HeaderBytes+fr.bytes))
	}
	if fr.unheard {
		return
	}
	r.sent, r.sentBytes = r.sent+int64(len(fr.messages)), r.sentBytes+int64(fr.bytes)
	arcs := f.audience(fr)
	for i := range arcs {
		a := arcs[i].arc
		if f.loadsAhead {
			f.loadAfter(arcs[i:], fr)
		}
		if r.floods != nil && !r.concernsAny(fr.messages, a.to) {
			continue
		}
		if a.lost(&r.chance.losses) {
			for i := 0; r.trace != nil && i < len(fr.messages); i++ {
				r.noteStep(stepLost, a.to, &fr.messages[i])
			}
			continue
		}
		for i := range fr.messages {
			if m := &fr.messages[i]; r.concerns(m, a.to) {
				f.deliver(m, a)
			}
		}
	}
}

func (f *framed) deliver(m *batman.OGM, a arc) {
	r := f.run
	r.receptions++
	node := r.nodes[a.to]
	node.SetTime(r.now.hundredths())
	decision := node.Receive(batman.Slot(a.slot), m)
	if r.noteDecision(a.to, m, decision); r.gateways != nil && decision.Ranked() && r.gateways.isGateway(m.Originator) && m.Kind == 0 {
		r.gateways.hear(a.to, m.Originator, r.now)
	}
	for i := range r.out.Sent {
		f.enqueue(&r.out.Sent[i], false)
	}
}
