package sim

import (
	"cmp"
	"fmt"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// ownOGM stands for the OGM timer, among the indexes of a variant's timers.
const ownOGM = -1

// checkFor returns why a variant cannot run with the settings, if it cannot.
func (s Settings) checkFor(v batman.Variant) error {
	if err := cmp.Or(v.Validate(s.Params), s.Validate()); err != nil {
		return err
	}
	for _, t := range v.Definition().Timers {
		name := fmt.Sprintf("variant %s: the period of the timer %s", v.Name(), t.Name)
		if err := within(name, t.Period(s.Params, s.Interval()), max(minInterval, s.Until/maxRounds), maxTime); err != nil {
			return err
		}
	}
	return nil
}

// Of returns the settings of a node that has some of its own.
func (s Settings) Of(own topology.Settings) Settings {
	for name, value := range topology.StatedSettings(own) {
		if name == "interval" {
			s = s.WithInterval(value)
		} else {
			s.Own = s.Own.With(name, value)
		}
	}
	return s
}

// planNodeSettings works out the settings of each node. Nodes that are alike share them.
func (p *plan) planNodeSettings() error {
	known := map[topology.Settings]*Settings{{}: &p.Settings}
	for id := range p.Topology.Len() {
		own := p.Topology.Details(id).Settings
		if known[own] == nil {
			known[own] = new(p.Settings.Of(own))
			for _, v := range p.Variants {
				if err := known[own].checkFor(v); err != nil {
					return fmt.Errorf("node %q: %w", p.Topology.Name(id), err)
				}
			}
		}
		p.nodeSettings = append(p.nodeSettings, known[own])
		p.longestInterval, p.ogmRate = max(p.longestInterval, ticks(known[own].IntervalMax)), p.ogmRate+1/known[own].Interval()
	}
	return nil
}

// timing is when the timers of one node fire.
type timing struct {
	first, interval uniform
	periods         []uniform // of the variant's timers
}

// timings gives a variant's timers the same share of jitter as own OGMs.
func (p *plan) timings(v batman.Variant) (timings []timing) {
	for id, s := range p.nodeSettings {
		if id > 0 && s == p.nodeSettings[id-1] {
			timings = append(timings, timings[id-1])
			continue
		}
		own := timing{first: between(s.FirstMin, s.FirstMax), interval: between(s.IntervalMin, s.IntervalMax)}
		for _, t := range v.Definition().Timers {
			scale := t.Period(s.Params, s.Interval()) / s.Interval()
			own.periods = append(own.periods, between(scale*s.IntervalMin, scale*s.IntervalMax))
		}
		timings = append(timings, own)
	}
	return timings
}

func (w *world) beginTimers() {
	for id, t := range w.timings {
		w.nextOGM[id] = t.first.draw(&w.chance.timers)
		w.schedule(w.nextOGM[id], ogmTimer, id)
		for timer, period := range t.periods {
			w.schedule(uniform{width: uint64(period.least)}.draw(&w.chance.ticks), variantTimer, timer*len(w.nodes)+id)
		}
	}
}

func (w *world) originate(id batman.NodeID) {
	w.nextOGM[id] = w.now + w.timings[id].interval.draw(&w.chance.timers)
	w.schedule(w.nextOGM[id], ogmTimer, int(id))
	if !w.running[id] {
		return
	}
	if w.originated[id]++; w.originated[id] > w.round {
		w.medium.settle()
		w.closeRound()
		w.round++
	}
	w.medium.fire(id, ownOGM)
}

func (w *world) tick(index int) {
	timer, id := index/len(w.nodes), batman.NodeID(index%len(w.nodes))
	w.schedule(w.now+max(1, w.timings[id].periods[timer].draw(&w.chance.ticks)), variantTimer, index)
	if w.running[id] {
		w.medium.fire(id, timer)
	}
}

// wake calls a node for one of its timers, and returns what it sends.
func (w *world) wake(id batman.NodeID, timer int) []batman.OGM {
	if timer == ownOGM {
		w.nodes[id].Originate()
	} else {
		w.nodes[id].Tick(timer)
	}
	if w.noteChanges(id); w.loops != nil && (timer != ownOGM || !w.variant.Traits().Separable) {
		w.loops.touchTies(id)
	}
	sent := w.takeSent()
	for i := range sent {
		w.noteStep(Originated, id, &sent[i])
	}
	return sent
}

// takeSent returns what the latest call of a node has sent. Calls of nodes leave
// the slice alone, and the next takeSent reuses it.
func (w *world) takeSent() []batman.OGM {
	w.outgoing, w.out.Sent = w.out.Sent, w.outgoing
	return w.outgoing
}
