package sim

import "github.com/batlab/batlab/batman"

// direct is the medium for real networks. An OGM is handled on reception, and
// each rebroadcast leaves after a delay of its own.
type direct struct {
	w       *world
	pending *calendar
	out     batman.OGM
	// prefetch is set when the nodes' state outgrows the processor's cache.
	prefetch bool
	touched  uint8
}

const (
	cacheBytes = 1 << 20
	// prefetchBatch is the number of broadcasts whose receivers are read ahead.
	prefetchBatch = 32
)

func newDirect(w *world) *direct {
	return &direct{
		w:        w,
		pending:  newCalendar(ticks(w.plan.Settings.DelayMax), w.plan.inFlight()),
		prefetch: w.variant.StateBytes(len(w.nodes), w.plan.slots()) > cacheBytes,
	}
}

func (d *direct) reset() { d.pending.reset() }

func (d *direct) load() queueLoad { return queueLoad{} }

func (d *direct) reconsider(batman.NodeID) {}

func (d *direct) holds(batman.NodeID, batman.Slot) bool { return false }

func (d *direct) discard(id batman.NodeID) { d.pending.removeFrom(id) }

func (d *direct) advance(until tick) {
	ahead := 0
	for d.pending.ready(until) {
		if ahead == 0 && d.prefetch {
			ahead = d.readAhead()
		}
		ahead--
		d.w.now = d.pending.take(&d.w.onAir)
		d.broadcast(&d.w.onAir)
	}
}

// readAhead loads the state that the next broadcasts need. The loads do not
// depend on each other, so their cache misses overlap.
func (d *direct) readAhead() int {
	nodes, arcs, touched := d.w.nodes, d.w.arcs, d.touched
	upcoming := d.pending.upcoming(prefetchBatch)
	for i := range upcoming {
		m := &upcoming[i].m
		for _, a := range arcs[m.Sender] {
			touched ^= nodes[a.to].Prefetch(batman.Slot(a.slot), m.Originator)
		}
	}
	d.touched = touched
	return len(upcoming)
}

func (d *direct) broadcast(m *batman.OGM) {
	w := d.w
	w.sent++
	for _, a := range w.arcs[m.Sender] {
		if a.lost(&w.chance.losses) {
			w.noteStep(Lost, a.to, m)
			continue
		}
		w.receptions++
		decision := w.nodes[a.to].Receive(batman.Slot(a.slot), m, &d.out)
		w.noteDecision(a.to, m, decision)
		if decision.Relayed() {
			d.pending.add(w.now+w.plan.delay.draw(&w.chance.delays), &d.out)
		}
	}
}
