package medium

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/eventqueue"
	"github.com/batlab/batlab/sim/internal/network"
)

// framed is the medium for a variant with [batman.Framing]. Messages share
// frames, and a frame reaches the neighbours of one interface whole or not at all.
type framed struct {
	noQueues
	run *Run
	batman.Framing
	hold           clock.Tick
	jitter, period clock.Uniform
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
	few   []network.CuedArc
}

// outlet is where the frames of one interface wait.
type outlet struct {
	// open lists those that messages can join, oldest first. few holds them unless they are many.
	open []*frame
	few  [3]*frame
	// newest is the frame that was opened last. It may have left, and serves only for prefetching.
	newest *frame
	// flush is when a periodic frame leaves next.
	flush clock.Tick
}

type frame struct {
	due      clock.Tick
	sender   batman.NodeID
	iface    int // among those of all nodes
	class    uint8
	unheard  bool
	bytes    int
	messages []batman.OGM
	// few holds the messages unless they are many.
	few [10]batman.OGM
}

func newFramed(r *Run) *framed {
	f := *r.Variant.Definition().Framing
	return &framed{
		run: r, Framing: f, hold: clock.Ticks(f.Hold), jitter: clock.Between(0, f.Jitter), period: clock.Between(f.Hold-f.Jitter, f.Hold+f.Jitter),
		outlets: make([]outlet, len(r.traffic)), loadsAhead: r.config.TableBytes > cachedBytes,
	}
}

func (f *framed) Reset() {
	f.due = f.due[:0]
	for i := range f.outlets {
		o := &f.outlets[i]
		o.open, o.flush = o.few[:0], clock.UpTo(f.hold).Draw(&f.run.Chance.Delays)
	}
	f.framers = lists.Map(f.run.config.FirstAlike, func(id batman.NodeID) *batman.Driver { return f.run.Nodes[id] })
}

func (f *framed) Settle()                               {}
func (f *framed) Holds(batman.NodeID, batman.Slot) bool { return false }

func (f *framed) Discard(id batman.NodeID) {
	for _, entry := range f.due {
		if waiting := entry.Value; waiting.sender == id {
			waiting.messages, waiting.bytes = waiting.messages[:0], 0
			f.close(waiting)
		}
	}
}

func (f *framed) Fire(id batman.NodeID, timer int) {
	f.run.Nodes[id].SetTime(f.run.Now.Hundredths())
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
	c, iface := f.carriage(m), r.InterfaceIndex(m.Sender, m.Interface)
	if r.Waiting != nil && r.Waiting[iface] {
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
		f.newFrame(m.Sender, iface, r.Now, 0).add(m, c)
	case fromTimer:
		f.ownFrame(m.Sender, iface, c).add(m, c)
	default:
		f.heldFrame(m.Sender, iface, c).add(m, c)
	}
}

// carriage returns how a message travels. It asks a node with the originator's
// settings, as those decide the size of an OGM. A message with an addressee shares no
// frame.
func (f *framed) carriage(m *batman.OGM) batman.Carriage {
	c := f.framers[m.Originator].Frame(m)
	if _, addressed := m.Addressee(); addressed {
		c.Joins, c.Opens = 0, 0
	}
	return c
}

// ownFrame returns a frame that leaves at once. The messages of one timer share it.
func (f *framed) ownFrame(sender batman.NodeID, iface int, c batman.Carriage) *frame {
	for _, own := range f.own {
		if own.iface == iface && c.Joins != 0 && own.class == c.Joins && own.bytes+c.Bytes <= f.MaxBytes {
			return own
		}
	}
	own := f.newFrame(sender, iface, f.run.Now, 0)
	own.class, f.own = c.Opens, append(f.own, own)
	return own
}

// heldFrame returns the newest frame that a rebroadcast can join, or a new one.
func (f *framed) heldFrame(sender batman.NodeID, iface int, c batman.Carriage) *frame {
	ready := f.run.Now + f.jitter.Draw(&f.run.Chance.Delays)
	for i := len(f.outlets[iface].open) - 1; i >= 0 && c.Joins != 0; i-- {
		waiting := f.outlets[iface].open[i]
		if waiting.class == c.Joins && waiting.bytes+c.Bytes <= f.MaxBytes && ready < waiting.due && waiting.due <= ready+f.hold {
			return waiting
		}
	}
	return f.newFrame(sender, iface, ready+f.hold, c.Opens)
}

// takeAlong moves waiting rebroadcasts into a timer's frame, so that they leave now.
// The kernel queues a node's next own OGM in advance, and rebroadcasts join it. Here
// that frame exists only once the timer fires, so it takes, as far as they fit, the
// messages of the oldest open frame that they could have joined.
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
			full := f.newFrame(sender, iface, r.Now, 0)
			full.messages, waiting.messages = append(full.messages, waiting.messages...), waiting.messages[:0]
			full.unheard, full.bytes, waiting.bytes = false, waiting.bytes, 0
		}
		return waiting
	}
	for f.outlets[iface].flush <= r.Now {
		f.outlets[iface].flush += max(1, f.period.Draw(&r.Chance.Delays))
	}
	return f.newFrame(sender, iface, f.outlets[iface].flush, c.Opens)
}

func (f *framed) newFrame(sender batman.NodeID, iface int, due clock.Tick, class uint8) *frame {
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

func (f *framed) Advance(until clock.Tick) {
	r := f.run
	for frames := 1; len(f.due) > 0 && clock.Tick(f.due[0].Key) <= until; frames++ {
		if frames%pollBroadcasts == 0 && r.overwhelmed(len(f.due)) {
			return
		}
		next := f.due.Pop().Value
		r.Now = next.due
		if f.close(next); len(next.messages) > 0 {
			f.transmit(next)
			r.Changed()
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
	r.Sent, r.SentBytes = r.Sent+int64(len(fr.messages)), r.SentBytes+int64(fr.bytes)
	arcs := f.audience(fr)
	for i := range arcs {
		a := arcs[i].Arc
		if f.loadsAhead {
			f.loadAfter(arcs[i:], fr)
		}
		if r.floods != nil && !r.concernsAny(fr.messages, a.To) {
			continue
		}
		if a.Lost(&r.Chance.Losses) {
			for i := 0; r.Trace != nil && i < len(fr.messages); i++ {
				r.noteStep(Lost, a.To, &fr.messages[i])
			}
			continue
		}
		for i := range fr.messages {
			if m := &fr.messages[i]; r.concerns(m, a.To) {
				f.deliver(m, a)
			}
		}
	}
}

func (f *framed) deliver(m *batman.OGM, a network.Arc) {
	r := f.run
	r.Receptions++
	node := r.Nodes[a.To]
	node.SetTime(r.Now.Hundredths())
	decision := node.Receive(batman.Slot(a.Slot), m)
	if r.noteDecision(a.To, m, decision); r.Gateways != nil && decision.Ranked() && r.Gateways.IsGateway(m.Originator) && m.Kind == 0 {
		r.Gateways.Hear(a.To, m.Originator, r.Now)
	}
	for i := range r.Out.Sent {
		f.enqueue(&r.Out.Sent[i], false)
	}
}
