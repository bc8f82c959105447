package sim

import (
	"fmt"

	"github.com/batlab/batlab/batman"
)

// ownOGM stands for the OGM timer, among the indexes of a variant's timers.
const ownOGM = -1

func (s Settings) checkTimers(v batman.Variant) error {
	for _, t := range v.Definition().Timers {
		name := fmt.Sprintf("variant %s: the period of the timer %s", v.Name(), t.Name)
		if err := within(name, t.Period(s.Params, s.Interval()), max(minInterval, s.Until/maxRounds), maxTime); err != nil {
			return err
		}
	}
	return nil
}

// timerPeriods gives a variant's timers the same share of jitter as own OGMs.
func (s Settings) timerPeriods(v batman.Variant) (periods []uniform) {
	for _, t := range v.Definition().Timers {
		scale := t.Period(s.Params, s.Interval()) / s.Interval()
		periods = append(periods, between(scale*s.IntervalMin, scale*s.IntervalMax))
	}
	return periods
}

func (w *world) beginTimers() {
	for id := range w.nodes {
		w.nextOGM[id] = w.plan.first.draw(&w.chance.timers)
		w.schedule(w.nextOGM[id], ogmTimer, id)
		for timer, period := range w.periods {
			w.schedule(uniform{width: uint64(period.least)}.draw(&w.chance.ticks), variantTimer, timer*len(w.nodes)+id)
		}
	}
}

func (w *world) originate(id batman.NodeID) {
	w.nextOGM[id] = w.now + w.plan.interval.draw(&w.chance.timers)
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
	w.schedule(w.now+max(1, w.periods[timer].draw(&w.chance.ticks)), variantTimer, index)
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
	w.noteChanges(id)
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
