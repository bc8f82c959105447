package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
)

// beginQuestions opens the properties that a run must keep throughout.
func (w *world) beginQuestions() {
	w.open, w.loops, w.afterChange = w.open[:0], nil, nil
	for i, p := range w.plan.Properties {
		if !p.final {
			w.open, w.afterChange = append(w.open, i), w.judgeOpen
		}
		if p.followsHops {
			w.loops = w.loopFinder.reset(w.network, w.routes)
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

func (w *world) judgeOpen() {
	for i := 0; i < len(w.open); {
		if w.violates(w.open[i]) {
			w.open = slices.Delete(w.open, i, i+1)
		} else {
			i++
		}
	}
	if len(w.open) == 0 {
		w.afterChange = nil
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
	if w.record.violations[index] = v; w.observer.Violated != nil {
		w.observer.Violated(*v)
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

// violation names some nodes. The destination may be noNode.
func (w *world) violation(destination batman.NodeID, nodes ...int) *Violation {
	v := &Violation{}
	if destination != noNode {
		v.Destination = w.plan.Topology.Name(int(destination))
	}
	for _, id := range nodes {
		v.Nodes = append(v.Nodes, w.plan.Topology.Name(id))
	}
	return v
}

func (w *world) undetectedLink() *Violation {
	for id, ports := range w.ports {
		for s, p := range ports {
			if p.twoWay && w.nodes[id].LinkQuality(batman.Slot(s)) == 0 {
				return w.violation(noNode, id, int(p.peer))
			}
		}
	}
	return nil
}

func (w *world) missingRoute() *Violation {
	target := batman.NodeID(w.plan.target)
	for id, distance := range w.judge.optimum.toward(target) {
		if distance != unreachable && id != w.plan.target && w.routes.toward(target)[id] == noHop {
			return w.violation(target, id)
		}
	}
	return nil
}

func (w *world) detour() *Violation {
	var best []batman.Slot
	for destination := range batman.NodeID(w.destinations) {
		distances := w.judge.optimum.toward(destination)
		for id, distance := range distances {
			best = w.routes.bestSlots(w.network, best[:0], id, destination)
			for _, s := range best {
				if p := &w.ports[id][s]; distance != unreachable && !p.leadsNearer(distances, id) {
					return w.violation(destination, id, int(p.peer))
				}
			}
		}
	}
	return nil
}

func (w *world) loop() *Violation {
	if destination, cycle := w.loops.find(); cycle != nil {
		return w.violation(destination, cycle...)
	}
	return nil
}
