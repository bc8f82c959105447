package sim

import (
	"cmp"
	"context"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/stopwatch"
	"github.com/batlab/batlab/sim/internal/eventqueue"
)

// world carries out runs of one variant, one after the other, and reuses its
// memory for each. It keeps the agenda, and calls the part whose timer is due.
type world struct {
	*liveRun
	plan     *plan
	medium   medium
	judge    *routeJudge
	diallers *diallers
	recovery *recoveryTimer
	walkers  *walkers // nil unless nodes move
	walk     routeWalk
	agenda   eventqueue.Heap[timer]
	timings  []timing // by node

	number   int // of the run
	record   *record
	observer Observer
	// open lists the properties that must hold throughout, and have so far.
	open       []int
	loopFinder loopFinder

	originated  []int // own OGMs by node
	round       int   // the highest of those
	sinceWarmup sampleSums
}

// sampleSums adds up the metrics that are averaged over time.
type sampleSums struct {
	samples              int
	delivery, throughput float64
}

// timer is an entry of the agenda. Timers due at once fire in order of kind
// and index, so a sample sees the effect of an event at the same time.
type timer struct {
	kind  timerKind
	index int32
}

type timerKind uint8

const (
	eventTimer timerKind = iota
	churnTimer
	movementTimer
	tunnelTimer
	ageTimer
	gatewayTimer
	ogmTimer
	variantTimer
	outageTimer
	warmupTimer
	questionTimer
	sampleTimer

	timerKindBits  = 4
	timerIndexBits = 16
)

func newWorld(p *plan, variant batman.Variant) *world {
	n := newNetwork(p.networkConfig(variant))
	r := newLiveRun(n, p.mediumConfig(variant))
	w := &world{
		liveRun: r, plan: p, medium: newMedium(r), judge: newJudge(n, r.routes, p.coresPerRun(), p.judgesThroughput()),
		walk: newRouteWalk(len(n.owners)), timings: p.timings(variant), originated: make([]int, len(n.nodes)),
	}
	if p.selectsGateways(variant) {
		heldUntil, listed := p.gatewayTiming()
		w.gateways = newGateways(n, p.gateways, heldUntil, listed)
	}
	w.diallers = newDiallers(r, p.tunnels, func(at tick, index int) { w.schedule(at, tunnelTimer, index) })
	timed := recoveryConfig{
		pollStep: ticks(p.Settings.Interval() / stopwatch.PollsPerInterval), islands: w.comingIslands,
		wake: func(at tick, index int) { w.schedule(at, outageTimer, index) },
	}
	if p.Focus != nil {
		timed.roundTrips = p.Focus.RoundTrips
	}
	w.recovery = newRecoveryTimer(r, timed)
	return w
}

// run plays the run of the given number into a record.
func (w *world) run(ctx context.Context, run int, r *record, observer Observer) error {
	w.interrupted = ctx.Err
	w.begin(run, r, observer)
	for {
		next := w.agenda.Pop()
		due, index := tick(next.Key>>(timerKindBits+timerIndexBits)), int(next.Value.index)
		w.medium.advance(due)
		w.now = due
		if next.Value.kind != ogmTimer {
			w.medium.settle()
		}
		// The medium may have dropped work, so nothing is measured after an interrupt.
		if err := w.halted(); err != nil {
			return err
		}
		switch next.Value.kind {
		case eventTimer:
			w.applyEvents(index)
		case churnTimer:
			w.churn(index)
		case movementTimer:
			w.move()
		case tunnelTimer:
			w.diallers.dial(index)
		case gatewayTimer:
			w.schedule(w.now+electionStep, gatewayTimer, 0)
			w.gateways.elect(w.now)
		case ageTimer:
			w.age()
		case ogmTimer:
			w.originate(batman.NodeID(index))
		case variantTimer:
			w.tick(index)
		case outageTimer:
			w.recovery.poll(index)
		case warmupTimer:
			w.resetCounts()
		case questionTimer:
		case sampleTimer:
			w.measure(r.samples[index])
			observer.sample(w, r.samples[index])
			if index == len(r.samples)-1 {
				w.changed()
				w.judgeFinal()
				w.closeRound()
				w.recovery.finish()
				r.receptions, r.traffic = w.receptions, w.trafficRates()
				return cmp.Or(w.halted(), w.brokenContract())
			}
			w.schedule(w.plan.samples[index+1], sampleTimer, index+1)
		}
		w.changed()
	}
}

// brokenContract returns the error of a variant whose results cannot be trusted.
func (w *world) brokenContract() (err error) {
	for _, node := range w.nodes {
		err = cmp.Or(err, node.Err())
	}
	return err
}

func (w *world) begin(run int, r *record, observer Observer) {
	if w.record != nil {
		w.network.reset()
	}
	w.liveRun.begin(w.plan.Settings.Seed, run)
	w.number, w.record, w.agenda, w.round, w.sinceWarmup = run, r, w.agenda[:0], 0, sampleSums{}
	clear(w.originated)
	r.reset()
	w.watch(observer)
	w.beginQuestions()
	w.medium.reset()
	w.recovery.reset()
	first := &w.plan.surveys[0]
	if len(w.pairs) > len(w.wiring.merged) {
		first = &w.plan.surveys[1]
	}
	w.judge.reset(first, w.plan.cores())

	w.beginTimers()
	w.schedule(0, sampleTimer, 0)
	if w.plan.warmup > 0 {
		w.schedule(w.plan.warmup, warmupTimer, 0)
	}
	// A run that ends before anything can be forgotten is spared the stops to age.
	if w.plan.ageStep > 0 && w.plan.ageStep*batman.ForgetAges < ticks(w.plan.Settings.Until) {
		w.schedule(w.plan.ageStep, ageTimer, 0)
	}
	if w.gateways != nil {
		w.gateways.begin()
		w.schedule(electionStep, gatewayTimer, 0)
	}
	w.diallers.reset()
	w.beginEvents()
	w.beginChurn()
	if w.plan.movement != nil {
		w.walkers = newWalkers(w.liveRun, w.plan.movement)
		w.move()
	}
}

func (w *world) schedule(at tick, kind timerKind, index int) {
	// Timers after the end never fire, and their times may not fit the key.
	at = min(at, w.plan.samples[len(w.plan.samples)-1]+1)
	w.agenda.Push((uint64(at)<<timerKindBits|uint64(kind))<<timerIndexBits|uint64(uint16(index)), timer{kind, int32(index)})
}

// closeRound notes whether the round that ends has found all links or routes.
func (w *world) closeRound() {
	if w.record.linksRound == never && w.undetectedLinks() == 0 {
		w.record.linksRound = w.round
	}
	if w.record.routesRound == never && w.routes.complete(w.judge.currentIslands()) {
		w.record.routesRound = w.round
	}
}

func (w *world) age() {
	w.schedule(w.now+w.plan.ageStep, ageTimer, 0)
	for id, node := range w.nodes {
		node.Age()
		if w.noteChanges(batman.NodeID(id)); w.loops != nil {
			w.loops.touchTies(batman.NodeID(id))
		}
		w.medium.reconsider(batman.NodeID(id))
	}
	if w.walkers != nil {
		w.walkers.partStrangers(w.medium)
	}
}
