package sim

import (
	"cmp"
	"context"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/eventqueue"
)

// world carries out runs of one variant, one after the other, and reuses its
// memory for each.
type world struct {
	*network
	plan               *plan
	variant            batman.Variant
	medium             medium
	agenda             eventqueue.Heap[timer]
	routes             *routes
	meter              *meter
	chance             chance
	now                tick
	outgoing           []batman.OGM // see takeSent
	timings            []timing     // by node
	reached, addressed []arc
	record             *record
	trace              func(Step)
	recovered          func([]Downtime)
	violated           func(Violation)
	// seesEachDecision says that decisions matter even if they change no next hop.
	seesEachDecision bool

	number int // of the run
	// open lists the properties that must hold throughout, and have so far.
	open []int
	// loops is nil unless one of them needs loopFinder.
	loops      *loopFinder
	loopFinder loopFinder

	interrupted func() error // the context's Err
	failure     error

	cores      int    // that one run may use
	nextOGM    []tick // by node
	originated []int  // own OGMs by node
	round      int    // the highest of those
	sent       int64
	sentBytes  int64 // only with framing
	receptions int64
	// Since the warm-up: broadcasts by node without framing, and with it traffic by interface.
	broadcasts   []int64
	joined       []int64 // those of the broadcasts that needed no datagram of their own
	traffic      []volume
	tunnelCounts [][]tunnelCount // by node and interface
	// Only with a focus, and since the warm-up too: floods by interface, and
	// changes of next hop by destination and node.
	floods  []floodVolume
	changes []uint32

	floodsFrom   tick
	endsFloods   []bool // by node; see Focus.NearestGateways
	mostInFlight int64

	walkers []walker
	outages []*outage
	way     Route // memory for following one
	// islandOf keeps what islandNumbers returned at a version of the network.
	islandOf        []int
	islandOfVersion int

	gateways *gateways // nil if none is selected
	diallers []dialler
	dialled  map[batman.NodeID]int // new tunnels by server
}

// medium carries OGMs between nodes, and decides when they are handled.
type medium interface {
	reset()
	// fire calls a node for one of its timers, and sends its messages now.
	fire(id batman.NodeID, timer int)
	// advance does what is due up to a time. It may put off work that affects
	// only routes, until settle.
	advance(until tick)
	settle()
	// reconsider is called when a node's state has changed without an OGM.
	reconsider(id batman.NodeID)
	// discard drops the OGMs that a node holds.
	discard(id batman.NodeID)
	// holds reports whether a node has yet to handle an OGM from a slot.
	holds(id batman.NodeID, from batman.Slot) bool
	// load returns the state of the queues.
	load() queueLoad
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
	size := p.Topology.Len()
	w := &world{network: newNetwork(p, variant), plan: p, variant: variant, originated: make([]int, size)}
	w.cores, w.nextOGM = p.coresPerRun(), make([]tick, size)
	w.timings, w.tunnelCounts = p.timings(variant), make([][]tunnelCount, size)
	w.broadcasts, w.traffic, w.mostInFlight = make([]int64, size), make([]volume, w.firstInterface[size]), p.mostInFlight()
	w.joined = make([]int64, size)
	w.routes, w.meter = newRoutes(w.destinations, size, len(w.owners)), newMeter(w)
	if p.Focus != nil {
		w.changes, w.floodsFrom = make([]uint32, w.destinations*size), ticks(p.Focus.From)
	}
	if p.Focus != nil && p.Focus.NearestGateways {
		w.endsFloods = make([]bool, size)
		for _, id := range p.gateways {
			w.endsFloods[id] = true
		}
	}
	if w.destinations < size {
		w.floods = make([]floodVolume, len(w.traffic))
	}
	if p.selectsGateways(variant) {
		w.gateways = newGateways(w)
	}
	switch {
	case variant.Definition().Framing != nil:
		w.medium = newFramed(w)
	case p.Settings.Buffer > 0:
		w.medium = newQueued(w)
	default:
		w.medium = newUnqueued(w)
	}
	return w
}

// run plays the run of the given number into a record.
func (w *world) run(ctx context.Context, run int, r *record, observer Observer) error {
	w.interrupted, w.failure = ctx.Err, nil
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
			w.dial(index)
		case gatewayTimer:
			w.gateways.elect()
		case ageTimer:
			w.age()
		case ogmTimer:
			w.originate(batman.NodeID(index))
		case variantTimer:
			w.tick(index)
		case outageTimer:
			w.pollOutage(index)
		case warmupTimer:
			w.resetCounts()
		case questionTimer:
		case sampleTimer:
			w.meter.measure(r.samples[index])
			observer.sample(w, r.samples[index])
			if index == len(r.samples)-1 {
				w.changed()
				w.judgeFinal()
				w.closeRound()
				w.closeOutages()
				r.receptions, r.traffic = w.receptions, w.trafficRates()
				return cmp.Or(w.halted(), w.brokenContract())
			}
			w.schedule(w.plan.samples[index+1], sampleTimer, index+1)
		}
		w.changed()
	}
}

// halted returns why the run cannot go on, if it cannot.
func (w *world) halted() error { return cmp.Or(w.failure, w.interrupted()) }

// brokenContract returns the error of a variant whose results cannot be trusted.
func (w *world) brokenContract() (err error) {
	for _, node := range w.nodes {
		err = cmp.Or(err, node.Err())
	}
	return err
}

func (w *world) begin(run int, r *record, observer Observer) {
	if w.reshaped {
		w.network = newNetwork(w.plan, w.variant)
	} else if w.record != nil {
		w.restore(w.plan.wires(w.variant))
		for _, node := range w.nodes {
			node.Reset()
		}
	}
	w.number, w.record, w.trace, w.recovered, w.violated = run, r, observer.Step, observer.Recovered, observer.Violated
	w.now, w.round, w.sent, w.sentBytes, w.receptions = 0, 0, 0, 0, 0
	w.beginTraffic()
	w.agenda, w.outages, w.islandOf = w.agenda[:0], nil, nil
	clear(w.originated)
	r.reset()
	w.chance.seed(w.plan.Settings.Seed, run)
	w.beginQuestions()
	w.medium.reset()
	w.routes.reset()
	w.meter.reset()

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
	}
	w.beginTunnels()
	w.beginEvents()
	w.beginChurn()
	w.beginMovement()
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
	if w.record.routesRound == never && w.routes.complete(w.meter.currentIslands()) {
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
	w.partStrangers()
}

// noteDecision is called for every OGM that a node handles. It is small enough to inline.
func (w *world) noteDecision(id batman.NodeID, m *batman.OGM, d batman.Decision) {
	if d.Rerouted() || w.seesEachDecision {
		w.noteRareDecision(id, m, d)
	}
}

func (w *world) noteRareDecision(id batman.NodeID, m *batman.OGM, d batman.Decision) {
	if d.Rerouted() {
		w.noteChanges(id)
	}
	if w.loops != nil && !w.variant.Traits().Separable {
		w.loops.touchTies(id)
	} else if w.loops != nil && d.Ranked() {
		w.loops.touch(id, m.Originator)
	}
	if w.trace != nil {
		w.report(Handled, id, *m, d)
	}
}

// noteChanges copies the next hops that the latest call of a node has changed.
func (w *world) noteChanges(id batman.NodeID) {
	for i, destination := range w.out.Rerouted {
		if i == 0 || destination != w.out.Rerouted[i-1] {
			w.noteNextHop(id, destination)
		}
	}
}

// noteNextHop copies a node's next hops to a destination. A stopped node has none.
func (w *world) noteNextHop(id, destination batman.NodeID) {
	if w.loops != nil {
		w.loops.touch(id, destination)
	}
	node := w.nodes[id]
	next := w.hopThrough(id, node.NextHop(destination), destination)
	if before := w.routes.toward(destination)[id]; w.changes != nil && before != noHop && (next == noHop || w.owners[next.table] != w.owners[before.table]) {
		w.changes[int(destination)*len(w.nodes)+int(id)]++
	}
	w.routes.set(w.now, tableID(id), destination, next)
	for i := 0; w.hasInterfaceTables() && i < w.interfacesOf(id); i++ {
		w.routes.set(w.now, w.tableOf(id, uint8(i)), destination, w.hopThrough(id, node.NextHopOn(destination, i), destination))
	}
}

func (n *network) hopThrough(id batman.NodeID, s batman.Slot, destination batman.NodeID) hop {
	if s == batman.NoSlot || !n.running[id] {
		return noHop
	}
	p := &n.ports[id][s]
	if p.peer == destination {
		return hop{tableID(p.peer), uint16(s)}
	}
	return hop{p.table, uint16(s)}
}

// tableOf returns the table that forwards the packets that come in on an interface.
func (n *network) tableOf(id batman.NodeID, iface uint8) tableID {
	return tableID(len(n.nodes) + n.interfaceIndex(id, iface))
}
