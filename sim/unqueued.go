package sim

import (
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/eventqueue"
)

// unqueued is the medium for real networks. An OGM is handled on reception, and
// each rebroadcast leaves after a delay of its own.
//
// In order of time, nearly every reception in a large network is a cache miss.
// So where the variant is separable, only what decides link qualities
// is done on time: own OGMs, and their echoes. The rest of an originator's
// flood is put off until it sends again, and then played in one go, against the
// link qualities of the past. Each originator has its own random source, so the
// result is the same either way.
type unqueued struct {
	w       *world
	delay   uniform
	turns   *turns // nil if each rebroadcast has its own delay
	echoes  eventqueue.Heap[echo]
	pending *eventqueue.Calendar
	floods  []flood // by originator
	history linkHistory
	onAir   batman.OGM // the message being broadcast

	separable, large bool
	// lazy says that pending broadcasts lie on their flood's shelf.
	lazy    bool
	touched uint8
	// shelved counts what the shelves held when each was last filled.
	shelved int
}

// echo is the part of a rebroadcast that goes back to the originator.
type echo struct {
	m    batman.OGM
	slot batman.Slot // the originator's, at the sender
}

// flood is the OGMs of one originator.
type flood struct {
	chance source
	shelf  []eventqueue.Timed
	played tick
	left   int // its part of unqueued.shelved
}

// cacheBytes is the size of the nodes' state from which floods are put off.
const cacheBytes = 1 << 19

func newUnqueued(w *world) *unqueued {
	return &unqueued{
		w: w, delay: w.plan.delay, turns: newTurns(w), floods: make([]flood, len(w.nodes)), history: newLinkHistory(len(w.nodes)),
		separable: w.variant.Traits().Separable, large: w.variant.StateBytes(len(w.nodes), w.plan.slots()) > cacheBytes,
	}
}

func (d *unqueued) reset() {
	w := d.w
	lazy, expected := d.separable && d.large && w.trace == nil, w.plan.inFlight()
	if lazy {
		expected = len(w.nodes)
	}
	if d.pending == nil || lazy != d.lazy {
		d.pending = eventqueue.NewCalendar(int64(ticks(w.plan.Settings.DelayMax)), expected)
	}
	d.pending.Refill(0, d.pending.Drain(nil)[:0])
	d.lazy, d.shelved, d.echoes = lazy, 0, d.echoes[:0]
	d.history.clear()
	for id := range d.floods {
		d.floods[id] = flood{chance: source(w.chance.delays.Uint64())}
	}
	if d.turns != nil {
		d.turns.reset(&w.chance.delays)
	}
}

// departure returns when a rebroadcast leaves that a node decides on now.
func (d *unqueued) departure(id batman.NodeID, chance *source) tick {
	if d.turns != nil {
		return d.turns.next(id, d.w.now)
	}
	return d.w.now + d.delay.draw(chance)
}

// lost decides on a reception that is due now.
func (d *unqueued) lost(a arc, chance *source) bool {
	if d.turns != nil {
		return d.turns.lost(a, d.w.now)
	}
	return a.lost(chance)
}

func (d *unqueued) load() queueLoad { return queueLoad{} }

func (d *unqueued) reconsider(batman.NodeID) {}

func (d *unqueued) holds(id batman.NodeID, from batman.Slot) bool {
	return slices.ContainsFunc(d.echoes, func(e eventqueue.Keyed[echo]) bool { return e.Value.m.Sender == id && e.Value.slot == from })
}

func (d *unqueued) discard(id batman.NodeID) {
	held := func(s eventqueue.Timed) bool { return s.OGM.Sender == id }
	d.pending.Refill(int64(d.w.now), slices.DeleteFunc(d.pending.Drain(nil), held))
	for i := range d.floods {
		d.floods[i].shelf = slices.DeleteFunc(d.floods[i].shelf, held)
	}
	echoes := d.echoes
	d.echoes = nil
	for _, e := range echoes {
		if e.Value.m.Sender != id {
			d.echoes.Push(e.Key, e.Value)
		}
	}
}

func (d *unqueued) fire(id batman.NodeID, timer int) {
	w := d.w
	if d.lazy {
		d.catchUp(id)
	}
	d.history.watchAll(w.nodes[id])
	sent := w.wake(id, timer)
	d.history.noteAll(w.nodes[id], w.now)
	for i := range sent {
		if d.separable {
			d.sendOnTime(&sent[i])
		} else {
			d.pending.Add(int64(w.now), &sent[i])
		}
	}
}

// sendOnTime broadcasts an own OGM of a separable variant, and plans its echoes.
func (d *unqueued) sendOnTime(m *batman.OGM) {
	w, f := d.w, &d.floods[m.Sender]
	w.countBroadcast(m.Sender)
	for _, a := range w.arcs[m.Sender] {
		for _, out := range d.deliverOnTime(a, m) {
			at := d.departure(a.to, &f.chance)
			if out.Flags&batman.Direct != 0 {
				d.echoes.Push(uint64(at), echo{out, batman.Slot(a.slot)})
			}
			if d.lazy {
				f.shelf = append(f.shelf, eventqueue.Timed{At: int64(at), OGM: out})
			} else {
				d.pending.Add(int64(at), &out)
			}
		}
	}
}

// deliverOnTime is a reception that can change the quality of its link. It
// returns the rebroadcasts.
func (d *unqueued) deliverOnTime(a arc, m *batman.OGM) []batman.OGM {
	w := d.w
	if d.lost(a, &w.chance.losses) {
		w.noteStep(Lost, a.to, m)
		return nil
	}
	w.receptions++
	node, slot := w.nodes[a.to], batman.Slot(a.slot)
	before := node.LinkQuality(slot)
	w.noteDecision(a.to, m, node.Receive(slot, m))
	d.history.note(node, slot, before, w.now)
	return w.out.Sent
}

func (d *unqueued) advance(until tick) {
	w := d.w
	for len(d.echoes) > 0 && tick(d.echoes[0].Key) <= until {
		next := d.echoes.Pop()
		d.play(tick(next.Key))
		w.now, d.onAir = tick(next.Key), next.Value.m
		if p := &w.ports[d.onAir.Sender][next.Value.slot]; p.open {
			d.deliverOnTime(p.arc, &d.onAir)
		}
	}
	d.play(until)
}

// pollBroadcasts is the work between two looks at the context.
const pollBroadcasts = 256

// play sends the calendar's broadcasts that are due. After an interrupt it drops
// them, as a flood whose numbers wrap can grow for minutes between two timers.
func (d *unqueued) play(until tick) {
	w, m := d.w, &d.onAir
	for d.pending.Ready(int64(until)) {
		w.now = tick(d.pending.Take(m))
		if w.sent%pollBroadcasts == 0 && w.overwhelmed(d.pending.Len()+d.shelved) {
			continue
		}
		if w.countBroadcast(m.Sender); d.turns != nil && d.turns.joins(m.Sender, w.now) {
			w.joined[m.Sender]++
		}
		d.transmit(m)
	}
}

// transmit hands a message to all in reach. An echo is left to advance.
func (d *unqueued) transmit(m *batman.OGM) {
	w, chance, echoTo := d.w, &d.floods[m.Originator].chance, batman.NodeID(batman.MaxNodes)
	if m.Flags&batman.Direct != 0 && d.separable {
		echoTo = m.Originator
	}
	arcs := w.arcs[m.Sender]
	w.receptions += int64(len(arcs))
	for _, a := range arcs {
		var decision batman.Decision
		switch {
		case a.to == echoTo:
			w.receptions--
			continue
		case a.loss != 0 && d.lost(a, chance):
			w.receptions--
			w.noteStep(Lost, a.to, m)
			continue
		case d.history.latest[a.to] < w.now || !d.separable:
			decision = w.nodes[a.to].Receive(batman.Slot(a.slot), m)
		default:
			decision = d.receiveInThePast(a, m)
		}
		if w.noteDecision(a.to, m, decision); decision.Relayed() {
			d.relay(chance)
		}
	}
}

// relay gives each message that a node has just sent its time.
func (d *unqueued) relay(chance *source) {
	w := d.w
	for i := range w.out.Sent {
		m := &w.out.Sent[i]
		if m.Flags&batman.Direct != 0 && d.separable {
			w.failure = fmt.Errorf("variant %s: %w, as it flags a rebroadcast Direct that is no echo", w.variant.Name(), batman.ErrNotSeparable)
		}
		d.pending.Add(int64(d.departure(m.Sender, chance)), m)
	}
}

func (d *unqueued) receiveInThePast(a arc, m *batman.OGM) batman.Decision {
	node, slot := d.w.nodes[a.to], batman.Slot(a.slot)
	if quality, changed := d.history.before(a.to, slot, d.w.now); changed && m.Originator != a.to {
		return node.ReceiveGiven(quality, slot, m)
	}
	return node.Receive(slot, m)
}

// catchUp plays what was put off of one originator's flood.
func (d *unqueued) catchUp(id batman.NodeID) {
	w, f := d.w, &d.floods[id]
	now := w.now
	if len(f.shelf) > 0 {
		// Reading all in order costs about as much as missing the cache at one node
		// in 64. Each waiting broadcast leads to about one more in each mean delay.
		if tick(len(f.shelf))*(now-f.played) > tick(len(w.nodes)/64)*(d.delay.least+tick(d.delay.width/2)) {
			d.touched ^= w.nodes[0].Prefetch(id) ^ w.routes.prefetch(id)
		}
		d.shelved -= f.left
		d.pending.Refill(int64(f.played), f.shelf)
		d.play(now)
		f.shelf = d.pending.Drain(f.shelf[:0])
		f.left = len(f.shelf)
		d.shelved += f.left
	}
	w.now, f.played = now, now
}

func (d *unqueued) settle() {
	if d.lazy {
		for id := range d.floods {
			d.catchUp(batman.NodeID(id))
		}
	}
	d.history.clear()
}
