package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/eventqueue"
)

// unqueued is the medium for real networks. An OGM is handled on reception, and
// each rebroadcast leaves after a delay of its own.
//
// In order of time, nearly every reception in a large network is a cache miss.
// So where the variant is separable, only what decides link qualities is done
// on time: own OGMs, and their echoes. The rest of an originator's flood is put
// off until it sends again, and then played in one go, against the link
// qualities of the past. Each originator has its own random source, so the
// result is the same either way.
type unqueued struct {
	noQueues
	run     *liveRun
	delay   uniform
	echoes  eventqueue.Heap[echo]
	floods  []flood // by originator
	history linkHistory
	// players has one for each core. The first is main, which plays on r itself.
	players []*floodPlayer
	main    *floodPlayer

	separable, large bool
	// lazy says that pending broadcasts lie on their flood's shelf.
	lazy        bool
	playedAhead tick
	batch       []batman.NodeID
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
	left   int // on the shelf when it was last filled
	// Cores play neighbouring floods at once, so each has cache lines of its own.
	_ [80]byte
}

// cacheBytes is the size of the nodes' state from which floods are put off.
const cacheBytes = 1 << 19

func newUnqueued(r *liveRun) *unqueued {
	d := &unqueued{
		run: r, delay: r.config.delay, floods: make([]flood, len(r.nodes)), history: linkHistory{byArc: make([][]linkPast, len(r.nodes))},
		separable: r.variant.Traits().Separable, large: r.config.nodeBytes > cacheBytes,
	}
	d.main = &floodPlayer{unqueued: d, run: r, turns: newTurns(r)}
	return d
}

func (d *unqueued) reset() {
	r, turns := d.run, d.main.turns
	lazy, expected := d.separable && d.large && r.trace == nil && r.afterChange == nil, r.config.inFlight
	if lazy {
		expected = len(r.nodes)
	}
	if d.players == nil || lazy != d.lazy {
		d.players = []*floodPlayer{d.main}
		for lazy && len(d.players) < r.config.cores && (turns == nil || turns.keepsAll) {
			d.players = append(d.players, &floodPlayer{unqueued: d})
		}
		for _, p := range d.players {
			p.pending = eventqueue.NewCalendar(int64(d.delay.least)+int64(d.delay.width), expected)
		}
	}
	d.main.pending.Refill(0, d.main.pending.Drain(nil)[:0])
	d.lazy, d.main.shelvedHere, d.echoes, d.playedAhead = lazy, 0, d.echoes[:0], 0
	d.history.clear(0)
	for id := range d.floods {
		d.floods[id] = flood{chance: source(r.chance.delays.Uint64())}
	}
	if turns != nil {
		turns.reset(&r.chance.delays)
	}
}

func (d *unqueued) holds(id batman.NodeID, from batman.Slot) bool {
	return slices.ContainsFunc(d.echoes, func(e eventqueue.Keyed[echo]) bool { return e.Value.m.Sender == id && e.Value.slot == from })
}

func (d *unqueued) discard(id batman.NodeID) {
	held := func(s eventqueue.Timed) bool { return s.OGM.Sender == id }
	d.main.pending.Refill(int64(d.run.now), slices.DeleteFunc(d.main.pending.Drain(nil), held))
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
	r := d.run
	if !d.separable {
		for _, m := range r.wake(id, timer) {
			d.main.pending.Add(int64(r.now), &m)
		}
		return
	}
	if d.history.needsSettling(r.now) {
		d.settle()
	} else if d.lazy {
		d.playAhead()
		d.main.catchUp(id)
	}
	d.history.watchAll(r.nodes[id])
	sent := r.wake(id, timer)
	d.history.noteAll(r, id)
	for i := range sent {
		d.sendOnTime(&sent[i])
	}
}

// sendOnTime broadcasts an own OGM of a separable variant, and plans its echoes.
func (d *unqueued) sendOnTime(m *batman.OGM) {
	r, f := d.run, &d.floods[m.Sender]
	r.countBroadcast(m.Sender)
	for _, a := range r.arcs[m.Sender] {
		for _, out := range d.deliverOnTime(a, m) {
			at := d.main.departure(a.to, &f.chance)
			if out.Flags&batman.Direct != 0 {
				d.echoes.Push(uint64(at), echo{out, batman.Slot(a.slot)})
			}
			if d.lazy {
				f.shelf = append(f.shelf, eventqueue.Timed{At: int64(at), OGM: out})
			} else {
				d.main.pending.Add(int64(at), &out)
			}
		}
	}
}

// deliverOnTime is a reception that can change the quality of its link. It
// returns the rebroadcasts.
func (d *unqueued) deliverOnTime(a arc, m *batman.OGM) []batman.OGM {
	r := d.run
	if d.main.lost(a, &r.chance.losses) {
		r.noteStep(stepLost, a.to, m)
		return nil
	}
	r.receptions++
	node, slot := r.nodes[a.to], batman.Slot(a.slot)
	before := node.LinkQuality(slot)
	r.noteDecision(a.to, m, node.Receive(slot, m))
	d.history.note(r, a.to, slot, before)
	return r.out.Sent
}

func (d *unqueued) advance(until tick) {
	r := d.run
	for len(d.echoes) > 0 && tick(d.echoes[0].Key) <= until {
		next := d.echoes.Pop()
		d.main.play(tick(next.Key))
		if r.now = tick(next.Key); d.history.needsSettling(r.now) {
			d.settle()
		}
		d.main.onAir = next.Value.m
		if p := &r.ports[next.Value.m.Sender][next.Value.slot]; p.open {
			d.deliverOnTime(p.arc, &d.main.onAir)
			r.changed()
		}
	}
	d.main.play(until)
}

func (d *unqueued) settle() {
	if d.lazy {
		d.batch = d.batch[:0]
		for id := range d.floods {
			d.batch = append(d.batch, batman.NodeID(id))
		}
		d.catchUpAll(d.batch)
	}
	d.history.clear(d.run.now)
}
