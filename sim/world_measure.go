package sim

import "github.com/batlab/batlab/batman"

// measure takes a sample of every metric.
func (w *world) measure(v values) {
	clear(v)
	w.measureRoutes(v)
	w.takeMeasures(v[metricCount:])
	v[undetectedLinks] = float64(w.undetectedLinks())
	v[loopTime] = w.routes.loopTime(w.now).time()
	v[nextHopChanges] = float64(w.routes.changes)
	if w.now >= w.plan.warmup {
		w.sinceWarmup.delivery += v[delivery]
		w.sinceWarmup.samples++
		w.sinceWarmup.throughput += v[throughputMean]
		w.countHops()
		v[deliveryMean] = w.sinceWarmup.delivery / float64(w.sinceWarmup.samples)
	}
	v[throughputMean] = w.sinceWarmup.throughput / float64(max(w.sinceWarmup.samples, 1))
	for _, rate := range w.trafficRates() {
		v[frameRate], v[wireByteRate] = v[frameRate]+rate.frames, v[wireByteRate]+rate.bytes
	}

	load, nodes := w.medium.load(), float64(len(w.nodes))
	v[bufferNow] = float64(load.waiting) / nodes
	v[bufferMax], v[bufferOverflows] = float64(load.longest), float64(load.overflows)
	v[ogmsSent] = float64(w.sent)
	if w.now > 0 {
		v[bufferMean] = load.integral / float64(w.now) / nodes
		v[ogmRate] = v[ogmsSent] / w.now.time() / nodes
		v[byteRate] = v[ogmRate] * float64(w.variant.Traits().WireBytes)
		if w.sentBytes > 0 {
			v[byteRate] = float64(w.sentBytes) / w.now.time() / nodes
		}
	}
}

func (w *world) measureRoutes(v values) {
	sum := w.judge.total()
	v[missingRoutes], v[nextHops], v[loops] = float64(sum.missing), float64(sum.hops), float64(sum.loops)
	v[routeErrors], v[wrongRoutes] = float64(sum.errors), float64(sum.wrong)
	v[runsWithErrors] = min(v[routeErrors], 1)
	if pairs := float64(w.judge.optimum.connected); pairs > 0 {
		v[delivery], v[bestDelivery] = sum.delivery/pairs, w.judge.optimum.bestDelivery/pairs
		v[throughputMean] = sum.throughput / pairs // measure averages it over time
	}
}

// countHops adds the present next hops to the run's record.
func (w *world) countHops() {
	selected := &w.plan.selected
	for i, destination := range selected.destinations {
		installed := w.routes.toward(destination)
		for j, id := range selected.nodes {
			if next := installed[id]; next != noHop {
				seen := hopCount{hop: w.owners[next.table], connection: w.ports[id][next.slot].pair.connection, samples: 1}
				if seen.scores = int64(w.nodes[id].Ranking(destination, batman.Slot(next.slot)).Score); w.gateways.selection(id) == destination {
					seen.selected = 1
				}
				w.record.hops.add(i*len(selected.nodes)+j, seen)
			}
		}
	}
}
