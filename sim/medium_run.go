package sim

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/batlab/batlab/batman"
)

// mediumConfig is what the media need to know of an experiment.
type mediumConfig struct {
	// buffer is the length of each node's queue, or 0 for none.
	buffer int
	// delay is that of a rebroadcast.
	delay uniform
	// shortestInterval and longestInterval bound the time between own OGMs.
	shortestInterval, longestInterval tick
	// warmup is the time from which traffic counts.
	warmup tick
	// firstAlike has, for each node, the first that has the same settings.
	firstAlike []batman.NodeID
	// cores is how many one run may use.
	cores int
	// inFlight is how many rebroadcasts are expected to wait at once. A run with more
	// than mostInFlight ends with ErrMemory.
	inFlight     int
	mostInFlight int64
	// nodeBytes estimates the state of all nodes if each has one interface, and
	// tableBytes that of the routing tables of all interfaces.
	nodeBytes, tableBytes int64

	// standsFor is nil unless floods are left out. It then has, for each destination,
	// the number of originators whose floods are taken to cost the same as its own.
	standsFor []float64
	// floodsFrom is the time before which no flood is played.
	floodsFrom tick
	// endsFloods, if set, marks the nodes at which the floods of the other marked ones end.
	endsFloods []bool
}

// liveRun is the state of a run that its medium works on.
type liveRun struct {
	*network
	config mediumConfig
	routes *routes
	chance chance
	now    tick
	// nextOGM has, by node, when its OGM timer fires next.
	nextOGM []tick
	// gateways is nil unless nodes select one.
	gateways *gateways

	// trace, if set, is told of everything that happens to an OGM.
	trace func(stepKind, batman.NodeID, batman.OGM, batman.Decision)
	// afterChange, if set, is called after each broadcast with its receptions.
	afterChange func()
	// loops, if set, is told of every route that may have changed.
	loops *loopFinder
	// seesEachDecision says that decisions matter even if they change no next hop.
	seesEachDecision bool

	// interrupted returns the error of the run's context.
	interrupted func() error
	// failure is any other reason why the run cannot go on.
	failure error

	// sent and receptions count messages since the run began.
	sent, receptions int64
	// sentBytes is the size of those sent. It stays 0 without framing.
	sentBytes int64

	// These count from the warm-up on.
	broadcasts   []int64         // by node, without framing
	joined       []int64         // those of the broadcasts that needed no datagram of their own
	traffic      []volume        // by interface, with framing
	tunnelCounts [][]tunnelCount // by node and interface
	floods       []floodVolume   // by interface, if floods are left out
	changes      []uint32        // of next hop, by destination and node, with a focus

	// These are memory for takeSent, survivors and arcsTo.
	outgoing           []batman.OGM
	reached, addressed []arc
}

// newLiveRun returns the state for runs on a network. Each of them starts with Begin.
func newLiveRun(n *network, c mediumConfig) *liveRun {
	size := len(n.nodes)
	r := &liveRun{
		network: n, config: c, routes: newRoutes(n.destinations, size, len(n.owners)), nextOGM: make([]tick, size),
		broadcasts: make([]int64, size), joined: make([]int64, size), traffic: make([]volume, n.firstInterface[size]),
		tunnelCounts: make([][]tunnelCount, size),
	}
	if c.standsFor != nil {
		r.changes = make([]uint32, n.destinations*size)
	}
	if n.destinations < size {
		r.floods = make([]floodVolume, len(r.traffic))
	}
	return r
}

// begin sets the time, the routes and all counts to 0, and seeds the run of a number.
func (r *liveRun) begin(seed uint64, number int) {
	r.now, r.sent, r.sentBytes, r.receptions, r.failure = 0, 0, 0, 0, nil
	r.beginTraffic()
	r.chance.seed(seed, number)
	r.routes.reset()
}

// changed is called after each change. It is small enough to inline.
func (r *liveRun) changed() {
	if r.afterChange != nil {
		r.afterChange()
	}
}

// halted returns why the run cannot go on, if it cannot.
func (r *liveRun) halted() error { return cmp.Or(r.failure, r.interrupted()) }

// errMemory says that more rebroadcasts wait than a run has memory for.
var errMemory = errors.New("the run outgrew max-memory")

// overwhelmed reports whether a run must stop, given how many broadcasts wait.
func (r *liveRun) overwhelmed(waiting int) bool {
	if int64(waiting) > r.config.mostInFlight {
		r.failure = fmt.Errorf("%w, as floods of %s multiplied, which numbers that wrap in mid-flood can cause: "+
			"use a larger seq-range or a lower ttl", errMemory, r.variant.Name())
	}
	return r.halted() != nil
}
