package medium

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/eventqueue"
	"github.com/batlab/batlab/sim/internal/network"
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
	run     *Run
	delay   clock.Uniform
	echoes  eventqueue.Heap[echo]
	floods  []flood // by originator
	history linkHistory
	// players has one for each core. The first is main, which plays on r itself.
	players []*floodPlayer
	main    *floodPlayer

	separable, large bool
	// lazy says that floods are put off. Their pending broadcasts are then kept with each flood.
	lazy        bool
	playedAhead clock.Tick
	batch       []batman.NodeID
}

// echo is the part of a rebroadcast that goes back to the originator.
type echo struct {
	m    batman.OGM
	slot batman.Slot // the originator's, at the sender
}

// flood is the OGMs of one originator.
type flood struct {
	chance clock.Source
	putOff []eventqueue.Timed
	played clock.Tick
	left   int // the length of putOff when the flood was last played
	// Cores play neighbouring floods at once, so each has cache lines of its own.
	_ [80]byte
}

// CacheBytes is the size of the nodes' state from which floods are put off.
const CacheBytes = 1 << 19

func newUnqueued(r *Run) *unqueued {
	d := &unqueued{
		run: r, delay: r.config.Delay, floods: make([]flood, len(r.Nodes)), history: linkHistory{byArc: make([][]linkPast, len(r.Nodes))},
		separable: r.Variant.Traits().Separable, large: r.config.NodeBytes > CacheBytes,
	}
	d.main = &floodPlayer{unqueued: d, run: r, turns: newTurns(r)}
	return d
}

func (d *unqueued) Reset() {
	r, turns := d.run, d.main.turns
	lazy, expected := d.separable && d.large && r.Trace == nil && r.AfterChange == nil, r.config.InFlight
	if lazy {
		expected = len(r.Nodes)
	}
	if d.players == nil || lazy != d.lazy {
		d.players = []*floodPlayer{d.main}
		for lazy && len(d.players) < r.config.Cores && (turns == nil || turns.keepsAll) {
			d.players = append(d.players, &floodPlayer{unqueued: d})
		}
		for _, p := range d.players {
			p.pending = eventqueue.NewCalendar(int64(d.delay.Least)+int64(d.delay.Width), expected)
		}
	}
	d.main.pending.Refill(0, d.main.pending.Drain(nil)[:0])
	d.lazy, d.main.putOffHere, d.echoes, d.playedAhead = lazy, 0, d.echoes[:0], 0
	d.history.clear(0)
	for id := range d.floods {
		d.floods[id] = flood{chance: clock.Source(r.Chance.Delays.Uint64())}
	}
	if turns != nil {
		turns.reset(&r.Chance.Delays)
	}
}

func (d *unqueued) Holds(id batman.NodeID, from batman.Slot) bool {
	return slices.ContainsFunc(d.echoes, func(e eventqueue.Keyed[echo]) bool { return e.Value.m.Sender == id && e.Value.slot == from })
}

func (d *unqueued) Discard(id batman.NodeID) {
	held := func(s eventqueue.Timed) bool { return s.OGM.Sender == id }
	d.main.pending.Refill(int64(d.run.Now), slices.DeleteFunc(d.main.pending.Drain(nil), held))
	for i := range d.floods {
		d.floods[i].putOff = slices.DeleteFunc(d.floods[i].putOff, held)
	}
	echoes := d.echoes
	d.echoes = nil
	for _, e := range echoes {
		if e.Value.m.Sender != id {
			d.echoes.Push(e.Key, e.Value)
		}
	}
}

func (d *unqueued) Fire(id batman.NodeID, timer int) {
	r := d.run
	if !d.separable {
		for _, m := range r.wake(id, timer) {
			d.main.pending.Add(int64(r.Now), &m)
		}
		return
	}
	if d.history.needsSettling(r.Now) {
		d.Settle()
	} else if d.lazy {
		d.playAhead()
		d.main.catchUp(id)
	}
	d.history.watchAll(r.Nodes[id])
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
	for _, a := range r.Arcs[m.Sender] {
		for _, out := range d.deliverOnTime(a, m) {
			at := d.main.departure(a.To, &f.chance)
			if out.Flags&batman.Direct != 0 {
				d.echoes.Push(uint64(at), echo{out, batman.Slot(a.Slot)})
			}
			if d.lazy {
				f.putOff = append(f.putOff, eventqueue.Timed{At: int64(at), OGM: out})
			} else {
				d.main.pending.Add(int64(at), &out)
			}
		}
	}
}

// deliverOnTime is a reception that can change the quality of its link. It
// returns the rebroadcasts.
func (d *unqueued) deliverOnTime(a network.Arc, m *batman.OGM) []batman.OGM {
	r := d.run
	if d.main.lost(a, &r.Chance.Losses) {
		r.noteStep(Lost, a.To, m)
		return nil
	}
	r.Receptions++
	node, slot := r.Nodes[a.To], batman.Slot(a.Slot)
	before := node.LinkQuality(slot)
	r.noteDecision(a.To, m, node.Receive(slot, m))
	d.history.note(r, a.To, slot, before)
	return r.Out.Sent
}

func (d *unqueued) Advance(until clock.Tick) {
	r := d.run
	for len(d.echoes) > 0 && clock.Tick(d.echoes[0].Key) <= until {
		next := d.echoes.Pop()
		d.main.play(clock.Tick(next.Key))
		if r.Now = clock.Tick(next.Key); d.history.needsSettling(r.Now) {
			d.Settle()
		}
		d.main.onAir = next.Value.m
		if p := &r.Ports[next.Value.m.Sender][next.Value.slot]; p.Open {
			d.deliverOnTime(p.Arc, &d.main.onAir)
			r.Changed()
		}
	}
	d.main.play(until)
}

func (d *unqueued) Settle() {
	if d.lazy {
		d.batch = d.batch[:0]
		for id := range d.floods {
			d.batch = append(d.batch, batman.NodeID(id))
		}
		d.catchUpAll(d.batch)
	}
	d.history.clear(d.run.Now)
}
