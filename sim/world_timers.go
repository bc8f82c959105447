package sim

import "github.com/batlab/batlab/batman"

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
			w.schedule(upTo(period.least).draw(&w.chance.ticks), variantTimer, timer*len(w.nodes)+id)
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
