package sim

import (
	"fmt"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/eventqueue"
)

// floodPlayer sends rebroadcasts for the unqueued medium, on one core.
type floodPlayer struct {
	*unqueued
	// run is the run's world, or for a further core a copy that counts for itself.
	run     *liveRun
	pending *eventqueue.Calendar
	onAir   batman.OGM
	turns   *turns // nil if each rebroadcast has its own delay
	// shelvedHere is its part of what the shelves held when each was last filled.
	shelvedHere int
	touched     uint8
	// Players lie in cache lines of their own.
	_ [64]byte
}

// departure returns when a rebroadcast leaves that a node decides on now.
func (p *floodPlayer) departure(id batman.NodeID, chance *source) tick {
	if p.turns != nil {
		return p.turns.next(id, p.run.now)
	}
	return p.run.now + p.delay.draw(chance)
}

// lost decides on a reception that is due now.
func (p *floodPlayer) lost(a arc, chance *source) bool {
	if p.turns != nil {
		return p.turns.lost(a, p.run.now)
	}
	return a.lost(chance)
}

// pollBroadcasts is the work between two looks at the context.
const pollBroadcasts = 256

// play sends the calendar's broadcasts that are due. After an interrupt it drops
// them, as a flood whose numbers wrap can grow for minutes between two timers.
func (p *floodPlayer) play(until tick) {
	r, m := p.run, &p.onAir
	for p.pending.Ready(int64(until)) {
		r.now = tick(p.pending.Take(m))
		if r.sent%pollBroadcasts == 0 && r.overwhelmed(p.pending.Len()+p.shelvedHere) {
			continue
		}
		if r.countBroadcast(m.Sender); p.turns != nil {
			r.joined[m.Sender] += p.turns.join(m.Sender, turn{uint32(r.now / p.turns.period), 1})
		}
		p.transmit(m)
		r.changed()
	}
}

// transmit hands a message to all in reach. An echo is left to advance.
func (p *floodPlayer) transmit(m *batman.OGM) {
	r, chance, echoTo := p.run, &p.floods[m.Originator].chance, noNode
	if m.Flags&batman.Direct != 0 && p.separable {
		echoTo = m.Originator
	}
	arcs, past, elapsed := r.arcsOf(m), p.history.byArc[m.Sender], p.history.elapsed(r.now)
	r.receptions += int64(len(arcs))
	for i, a := range arcs {
		var decision batman.Decision
		switch {
		case a.to == echoTo:
			r.receptions--
			continue
		case a.loss != 0 && p.lost(a, chance):
			r.receptions--
			r.noteStep(stepLost, a.to, m)
			continue
		case i < len(past) && past[i].changes > 0 && a.to != m.Originator:
			decision = r.nodes[a.to].ReceiveGiven(past[i].qualityAt(elapsed), batman.Slot(a.slot), m)
		default:
			decision = r.nodes[a.to].Receive(batman.Slot(a.slot), m)
		}
		if r.noteDecision(a.to, m, decision); decision.Relayed() {
			p.relay(chance)
		}
	}
}

// relay gives each message that a node has just sent its time.
func (p *floodPlayer) relay(chance *source) {
	r := p.run
	for i := range r.out.Sent {
		m := &r.out.Sent[i]
		if m.Flags&batman.Direct != 0 && p.separable {
			r.failure = fmt.Errorf("variant %s: %w, as it flags a rebroadcast Direct that is no echo", r.variant.Name(), batman.ErrNotSeparable)
		}
		p.pending.Add(int64(p.departure(m.Sender, chance)), m)
	}
}

// catchUp plays what was put off of one originator's flood.
func (p *floodPlayer) catchUp(id batman.NodeID) {
	r, f := p.run, &p.floods[id]
	now := r.now
	if len(f.shelf) > 0 {
		// Reading all in order costs about as much as missing the cache at one node
		// in 64. Each waiting broadcast leads to about one more in each mean delay.
		if tick(len(f.shelf))*(now-f.played) > tick(len(r.nodes)/64)*(p.delay.least+tick(p.delay.width/2)) {
			p.touched ^= r.nodes[0].Prefetch(id) ^ r.routes.prefetch(id)
		}
		p.shelvedHere -= f.left
		p.pending.Refill(int64(f.played), f.shelf)
		p.play(now)
		f.shelf = p.pending.Drain(f.shelf[:0])
		f.left = len(f.shelf)
		p.shelvedHere += f.left
	}
	r.now, f.played = now, now
}
