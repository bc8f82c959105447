package sim

import (
	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/routes"
)

// measure takes a sample of every metric.
func (w *world) measure(v values) {
	clear(v)
	w.measureRoutes(v)
	w.takeMeasures(v[metricCount:])
	v[undetectedLinks] = float64(w.UndetectedLinks())
	v[loopTime] = w.Routes.LoopTime(w.Now).Time()
	v[nextHopChanges] = float64(w.Routes.Changes)
	if w.Now >= w.plan.warmup {
		w.sinceWarmup.delivery += v[delivery]
		w.sinceWarmup.samples++
		w.sinceWarmup.throughput += v[throughputMean]
		w.countHops()
		v[deliveryMean] = w.sinceWarmup.delivery / float64(w.sinceWarmup.samples)
	}
	v[throughputMean] = w.sinceWarmup.throughput / float64(max(w.sinceWarmup.samples, 1))
	for _, rate := range w.TrafficRates() {
		v[frameRate], v[wireByteRate] = v[frameRate]+rate.Frames, v[wireByteRate]+rate.Bytes
	}

	load, nodes := w.medium.Load(), float64(len(w.Nodes))
	v[bufferNow] = float64(load.Waiting) / nodes
	v[bufferMax], v[bufferOverflows] = float64(load.Longest), float64(load.Overflows)
	v[ogmsSent] = float64(w.Sent)
	if w.Now > 0 {
		v[bufferMean] = load.Integral / float64(w.Now) / nodes
		v[ogmRate] = v[ogmsSent] / w.Now.Time() / nodes
		v[byteRate] = v[ogmRate] * float64(w.Variant.Traits().WireBytes)
		if w.SentBytes > 0 {
			v[byteRate] = float64(w.SentBytes) / w.Now.Time() / nodes
		}
	}
}

func (w *world) measureRoutes(v values) {
	sum := w.judge.Total()
	v[missingRoutes], v[nextHops], v[loops] = float64(sum.Missing), float64(sum.Hops), float64(sum.Loops)
	v[routeErrors], v[wrongRoutes] = float64(sum.Errors), float64(sum.Wrong)
	v[runsWithErrors] = min(v[routeErrors], 1)
	if pairs := float64(w.judge.Optimum.Connected); pairs > 0 {
		v[delivery], v[bestDelivery] = sum.Delivery/pairs, w.judge.Optimum.BestDelivery/pairs
		v[throughputMean] = sum.Throughput / pairs // measure averages it over time
	}
}

// countHops adds the present next hops to the run's record.
func (w *world) countHops() {
	selected := &w.plan.selected
	for i, destination := range selected.destinations {
		installed := w.Routes.Toward(destination)
		for j, id := range selected.nodes {
			if next := installed[id]; next != routes.NoHop {
				seen := hopCount{hop: w.Owners[next.Table], connection: w.Ports[id][next.Slot].Pair.Connection, samples: 1}
				if seen.scores = int64(w.Nodes[id].Ranking(destination, batman.Slot(next.Slot)).Score); w.Gateways.Selection(id) == destination {
					seen.selected = 1
				}
				w.record.hops.add(i*len(selected.nodes)+j, seen)
			}
		}
	}
}
