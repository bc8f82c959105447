package sim

import (
	"math/rand/v2"

	"github.com/batlab/batlab/batman"
)

func (w *world) beginChurn() {
	if c := w.plan.Dynamics.Churn; c != nil {
		for i := range w.plan.wiring.merged {
			w.schedule(ticks(c.From)+w.churnTime(c.MeanUp), churnTimer, i)
		}
	}
}

func (w *world) churn(index int) {
	ends, c := w.plan.wiring.merged[index].ends, w.plan.Dynamics.Churn
	parallel := w.between(ends[0], ends[1])
	down, mean := parallel[0].blocked&byChurn == 0, c.MeanUp
	if down {
		mean = c.MeanDown
	}
	for _, p := range parallel {
		if w.block(p, byChurn, down); p.router != noNode {
			w.diallers.review()
		}
	}
	w.schedule(w.now+w.churnTime(mean), churnTimer, index)
}

func (w *world) churnTime(mean float64) tick {
	return 1 + ticks(mean*rand.New(&w.chance.churn).ExpFloat64())
}

func (w *world) beginEvents() {
	if events := w.plan.events; len(events) > 0 {
		w.schedule(ticks(events[0].At), eventTimer, 0)
	}
}

// applyEvents applies all events that are due, of which first is the first.
func (w *world) applyEvents(first int) {
	events, next := w.plan.events, first
	before := w.recovery.health()
	for ; next < len(events) && ticks(events[next].At) == w.now; next++ {
		w.apply(&events[next])
	}
	w.diallers.review()
	w.recovery.open(w.record.recoveries[first:next], before)
	if next < len(events) {
		w.schedule(ticks(events[next].At), eventTimer, next)
	}
}

func (w *world) apply(e *plannedEvent) {
	switch e.Kind {
	case NodeStop, NodeStart, NodeRestart:
		if e.Kind != NodeStart {
			w.medium.discard(e.node)
		}
		if e.Kind == NodeRestart {
			var boot uint32
			if w.variant.Traits().RandomBoots {
				boot = uint32(w.chance.boots.Uint64())
			}
			if w.nodes[e.node].RestartAs(boot); w.gateways != nil {
				w.gateways.restart(e.node)
			}
		}
		w.setRunning(e.node, e.Kind != NodeStop)
		for destination := range w.destinations {
			w.noteNextHop(e.node, batman.NodeID(destination))
		}
	case LinkDown, LinkUp, LinkQuality:
		w.applyToLinks(e)
	case UplinkDown, UplinkUp:
		w.setOffline(e.node, e.Kind == UplinkDown)
	}
}

func (w *world) applyToLinks(e *plannedEvent) {
	after, pairs := e.after, w.between(e.node, e.peer)
	if !w.variant.Traits().Interfaces {
		after = []linkState{mergeStates(after)}
	}
	for i, link := range after {
		pairs[i].quality, pairs[i].rate = link.quality, link.rate
		w.block(pairs[i], byEvent, link.down)
	}
}

func (w *world) move() {
	w.schedule(w.now+w.plan.movement.step, movementTimer, 0)
	w.walkers.move()
}

// comingIslands returns the islands as they can be once routers have redialled.
func (w *world) comingIslands() [][]int {
	if w.diallers.anyWaiting() {
		return w.diallers.comingIslands()
	}
	return w.judge.currentIslands()
}
