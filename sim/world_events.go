package sim

import (
	"math/rand/v2"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/network"
)

func (w *world) beginChurn() {
	if c := w.plan.Dynamics.Churn; c != nil {
		for i := range w.plan.wiring.Merged {
			w.schedule(clock.Ticks(c.From)+w.churnTime(c.MeanUp), churnTimer, i)
		}
	}
}

func (w *world) churn(index int) {
	ends, c := w.plan.wiring.Merged[index].Ends, w.plan.Dynamics.Churn
	parallel := w.Between(ends[0], ends[1])
	down, mean := parallel[0].Blocked&network.ByChurn == 0, c.MeanUp
	if down {
		mean = c.MeanDown
	}
	for _, p := range parallel {
		if w.Block(p, network.ByChurn, down); p.Router != network.NoNode {
			w.diallers.Review()
		}
	}
	w.schedule(w.Now+w.churnTime(mean), churnTimer, index)
}

func (w *world) churnTime(mean float64) clock.Tick {
	return 1 + clock.Ticks(mean*rand.New(&w.Chance.Churn).ExpFloat64())
}

func (w *world) beginEvents() {
	if events := w.plan.events; len(events) > 0 {
		w.schedule(clock.Ticks(events[0].At), eventTimer, 0)
	}
}

// applyEvents applies all events that are due, of which first is the first.
func (w *world) applyEvents(first int) {
	events, next := w.plan.events, first
	before := w.recovery.Health()
	for ; next < len(events) && clock.Ticks(events[next].At) == w.Now; next++ {
		w.apply(&events[next])
	}
	w.diallers.Review()
	w.recovery.Open(w.record.recoveries[first:next], before)
	if next < len(events) {
		w.schedule(clock.Ticks(events[next].At), eventTimer, next)
	}
}

func (w *world) apply(e *plannedEvent) {
	switch e.Kind {
	case NodeStop, NodeStart, NodeRestart:
		if e.Kind != NodeStart {
			w.medium.Discard(e.node)
		}
		if e.Kind == NodeRestart {
			var boot uint32
			if w.Variant.Traits().RandomBoots {
				boot = uint32(w.Chance.Boots.Uint64())
			}
			if w.Nodes[e.node].RestartAs(boot); w.Gateways != nil {
				w.Gateways.Restart(e.node)
			}
		}
		w.SetRunning(e.node, e.Kind != NodeStop)
		for destination := range w.Destinations {
			w.NoteNextHop(e.node, batman.NodeID(destination))
		}
	case LinkDown, LinkUp, LinkQuality:
		w.applyToLinks(e)
	case UplinkDown, UplinkUp:
		w.SetOffline(e.node, e.Kind == UplinkDown)
	}
}

func (w *world) applyToLinks(e *plannedEvent) {
	after, pairs := e.after, w.Between(e.node, e.peer)
	if !w.Variant.Traits().Interfaces {
		after = []linkState{mergeStates(after)}
	}
	for i, link := range after {
		pairs[i].Quality, pairs[i].Rate = link.Quality, link.Rate
		w.Block(pairs[i], network.ByEvent, link.down)
	}
}

func (w *world) move() {
	w.schedule(w.Now+w.plan.movement.Step, movementTimer, 0)
	w.walkers.Move()
}

// comingIslands returns the islands as they can be once routers have redialled.
func (w *world) comingIslands() [][]int {
	if w.diallers.AnyWaiting() {
		return w.diallers.ComingIslands()
	}
	return w.judge.CurrentIslands()
}
