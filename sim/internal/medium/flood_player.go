package medium

import (
	"fmt"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/eventqueue"
	"github.com/batlab/batlab/sim/internal/network"
)

// floodPlayer sends rebroadcasts for the unqueued medium, on one core.
type floodPlayer struct {
	*unqueued
	// run is the run's state, or for a further core a copy that counts for itself.
	run     *Run
	pending *eventqueue.Calendar
	onAir   batman.OGM
	turns   *turns // nil if each rebroadcast has its own delay
	// putOffHere counts the broadcasts that this player has put off, for the limit on memory.
	putOffHere int
	// touched takes the bytes that prefetching reads, so that the compiler keeps the reads.
	touched uint8
	// Players lie in cache lines of their own.
	_ [64]byte
}

// departure returns when a rebroadcast leaves that a node decides on now.
func (p *floodPlayer) departure(id batman.NodeID, chance *clock.Source) clock.Tick {
	if p.turns != nil {
		return p.turns.next(id, p.run.Now)
	}
	return p.run.Now + p.delay.Draw(chance)
}

// lost decides on a reception that is due now.
func (p *floodPlayer) lost(a network.Arc, chance *clock.Source) bool {
	if p.turns != nil {
		return p.turns.lost(a, p.run.Now)
	}
	return a.Lost(chance)
}

// pollBroadcasts is the work between two looks at the context.
const pollBroadcasts = 256

// play sends the calendar's broadcasts that are due. After an interrupt it drops them:
// a flood whose sequence numbers wrap can grow for minutes, and the run would not stop
// before its next timer.
func (p *floodPlayer) play(until clock.Tick) {
	r, m := p.run, &p.onAir
	for p.pending.Ready(int64(until)) {
		r.Now = clock.Tick(p.pending.Take(m))
		if r.Sent%pollBroadcasts == 0 && r.overwhelmed(p.pending.Len()+p.putOffHere) {
			continue
		}
		if r.countBroadcast(m.Sender); p.turns != nil {
			r.joined[m.Sender] += p.turns.join(m.Sender, turn{uint32(r.Now / p.turns.period), 1})
		}
		p.transmit(m)
		r.Changed()
	}
}

// transmit hands a message to all in reach. An echo is left to Advance.
func (p *floodPlayer) transmit(m *batman.OGM) {
	r, chance, echoTo := p.run, &p.floods[m.Originator].chance, network.NoNode
	if m.Flags&batman.Direct != 0 && p.separable {
		echoTo = m.Originator
	}
	arcs, past, elapsed := r.arcsOf(m), p.history.byArc[m.Sender], p.history.elapsed(r.Now)
	r.Receptions += int64(len(arcs))
	for i, a := range arcs {
		var decision batman.Decision
		switch {
		case a.To == echoTo:
			r.Receptions--
			continue
		case a.Loss != 0 && p.lost(a, chance):
			r.Receptions--
			r.noteStep(Lost, a.To, m)
			continue
		case i < len(past) && past[i].changes > 0 && a.To != m.Originator:
			decision = r.Nodes[a.To].ReceiveGiven(past[i].qualityAt(elapsed), batman.Slot(a.Slot), m)
		default:
			decision = r.Nodes[a.To].Receive(batman.Slot(a.Slot), m)
		}
		if r.noteDecision(a.To, m, decision); decision.Relayed() {
			p.relay(chance)
		}
	}
}

// relay gives each message that a node has just sent its time.
func (p *floodPlayer) relay(chance *clock.Source) {
	r := p.run
	for i := range r.Out.Sent {
		m := &r.Out.Sent[i]
		if m.Flags&batman.Direct != 0 && p.separable {
			r.Failure = fmt.Errorf("variant %s: %w, as it flags a rebroadcast Direct that is no echo", r.Variant.Name(), batman.ErrNotSeparable)
		}
		p.pending.Add(int64(p.departure(m.Sender, chance)), m)
	}
}

// catchUp plays what was put off of one originator's flood.
func (p *floodPlayer) catchUp(id batman.NodeID) {
	r, f := p.run, &p.floods[id]
	now := r.Now
	if len(f.putOff) > 0 {
		// Reading all in order costs about as much as missing the cache at one node
		// in 64. Each waiting broadcast leads to about one more in each mean delay.
		if clock.Tick(len(f.putOff))*(now-f.played) > clock.Tick(len(r.Nodes)/64)*(p.delay.Least+clock.Tick(p.delay.Width/2)) {
			p.touched ^= r.Nodes[0].Prefetch(id) ^ r.Routes.Prefetch(id)
		}
		p.putOffHere -= f.left
		p.pending.Refill(int64(f.played), f.putOff)
		p.play(now)
		f.putOff = p.pending.Drain(f.putOff[:0])
		f.left = len(f.putOff)
		p.putOffHere += f.left
	}
	r.Now, f.played = now, now
}
