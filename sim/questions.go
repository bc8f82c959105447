package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// beginQuestions opens the properties that a run must keep throughout.
func (w *world) beginQuestions() {
	w.open, w.loops = w.open[:0], nil
	for i, p := range w.plan.Properties {
		if !p.final {
			w.open = append(w.open, i)
		}
		if p.followsHops {
			w.loops = w.loopFinder.reset(w)
		}
		for _, at := range p.instants {
			if at >= 0 && at <= w.plan.Settings.Until {
				// time >= at changes at the instant itself, and time > at one tick later.
				w.schedule(ticks(at), questionTimer, 0)
				w.schedule(ticks(at)+1, questionTimer, 0)
			}
		}
	}
	w.seesEachDecision = w.trace != nil || w.loops != nil && w.loops.ties
}

// changed is called after each change. It is small enough to inline.
func (w *world) changed() {
	if len(w.open) > 0 {
		w.judgeOpen()
	}
}

func (w *world) judgeOpen() {
	for i := 0; i < len(w.open); {
		if w.violates(w.open[i]) {
			w.open = slices.Delete(w.open, i, i+1)
		} else {
			i++
		}
	}
}

func (w *world) judgeFinal() {
	for i, p := range w.plan.Properties {
		if p.final {
			w.violates(i)
		}
	}
}

// violates judges the property of an index now, and records a violation.
func (w *world) violates(index int) bool {
	p := &w.plan.Properties[index]
	v, err := p.judge(State{w})
	if err != nil {
		w.fail(err)
	}
	if v == nil {
		return err != nil
	}
	v.Property, v.Run, v.Time = p.name, w.number+1, w.now.time()
	if w.record.violations[index] = v; w.violated != nil {
		w.violated(*v)
	}
	if p.followsHops {
		w.loops = nil
	}
	return true
}

// takeMeasures fills in the caller's own metrics.
func (w *world) takeMeasures(own []float64) {
	for i, m := range w.plan.Measures {
		value, err := m.Value(State{w})
		if err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
			err = fmt.Errorf("the measure %q is %v, and must be a finite number", m.Name, value)
		}
		if own[i] = value; err != nil {
			w.fail(err)
		}
	}
}

func (w *world) fail(err error) {
	w.failure = cmp.Or(w.failure, fmt.Errorf("%s, run %d, time %v: %w", w.variant.Name(), w.number+1, w.now.time(), err))
}
