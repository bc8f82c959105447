package medium

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/gateway"
	"github.com/batlab/batlab/sim/internal/network"
	"github.com/batlab/batlab/sim/internal/routes"
)

// Config is what the media need to know of an experiment.
type Config struct {
	// Buffer is the length of each node's queue, or 0 for none.
	Buffer int
	// Delay is that of a rebroadcast.
	Delay clock.Uniform
	// ShortestInterval and LongestInterval bound the time between own OGMs.
	ShortestInterval, LongestInterval clock.Tick
	// Warmup is the time from which traffic counts.
	Warmup clock.Tick
	// FirstAlike has, for each node, the first that has the same settings.
	FirstAlike []batman.NodeID
	// Cores is how many one run may use.
	Cores int
	// InFlight is how many rebroadcasts are expected to wait at once. A run with more
	// than MostInFlight ends with ErrMemory.
	InFlight     int
	MostInFlight int64
	// NodeBytes estimates the state of all nodes if each has one interface, and
	// TableBytes that of the routing tables of all interfaces.
	NodeBytes, TableBytes int64

	// StandsFor is nil unless floods are left out. It then has, for each destination,
	// the number of originators whose floods are taken to cost the same as its own.
	StandsFor []float64
	// FloodsFrom is the time before which no flood is played.
	FloodsFrom clock.Tick
	// EndsFloods, if set, marks the nodes at which the floods of the other marked ones end.
	EndsFloods []bool
}

// Run is the state of a run that its medium works on.
type Run struct {
	*network.Network
	config Config
	Routes *routes.Mirror
	Chance clock.Chance
	Now    clock.Tick
	// NextOGM has, by node, when its OGM timer fires next.
	NextOGM []clock.Tick
	// Gateways is nil unless nodes select one.
	Gateways *gateway.Selector

	// Trace, if set, is told of everything that happens to an OGM.
	Trace func(StepKind, batman.NodeID, batman.OGM, batman.Decision)
	// AfterChange, if set, is called after each broadcast with its receptions.
	AfterChange func()
	// Loops, if set, is told of every route that may have changed.
	Loops *routes.LoopFinder
	// SeesEachDecision says that decisions matter even if they change no next hop.
	SeesEachDecision bool

	// Interrupted returns the error of the run's context.
	Interrupted func() error
	// Failure is any other reason why the run cannot go on.
	Failure error

	// Sent and Receptions count messages since the run began.
	Sent, Receptions int64
	// SentBytes is the size of those sent. It stays 0 without framing.
	SentBytes int64

	// These repeat config, which keeps concerns small enough to inline.
	floodsFrom clock.Tick
	endsFloods []bool

	// These count from the warm-up on.
	broadcasts   []int64         // by node, without framing
	joined       []int64         // those of the broadcasts that needed no datagram of their own
	traffic      []Volume        // by interface, with framing
	tunnelCounts [][]tunnelCount // by node and interface
	floods       []floodVolume   // by interface, if floods are left out
	changes      []uint32        // of next hop, by destination and node, with a focus

	// These are memory for takeSent, survivors and arcsTo.
	outgoing           []batman.OGM
	reached, addressed []network.Arc
}

// NewRun returns the state for runs on a network. Each of them starts with Begin.
func NewRun(n *network.Network, c Config) *Run {
	size := len(n.Nodes)
	r := &Run{
		Network: n, config: c, Routes: routes.NewMirror(n.Destinations, size, len(n.Owners)), NextOGM: make([]clock.Tick, size),
		broadcasts: make([]int64, size), joined: make([]int64, size), traffic: make([]Volume, n.FirstInterface[size]),
		tunnelCounts: make([][]tunnelCount, size), floodsFrom: c.FloodsFrom, endsFloods: c.EndsFloods,
	}
	if c.StandsFor != nil {
		r.changes = make([]uint32, n.Destinations*size)
	}
	if n.Destinations < size {
		r.floods = make([]floodVolume, len(r.traffic))
	}
	return r
}

// Begin sets the time, the routes and all counts to 0, and seeds the run of a number.
func (r *Run) Begin(seed uint64, number int) {
	r.Now, r.Sent, r.SentBytes, r.Receptions, r.Failure = 0, 0, 0, 0, nil
	r.beginTraffic()
	r.Chance.Seed(seed, number)
	r.Routes.Reset()
}

// Changed is called after each change. It is small enough to inline.
func (r *Run) Changed() {
	if r.AfterChange != nil {
		r.AfterChange()
	}
}

// Halted returns why the run cannot go on, if it cannot.
func (r *Run) Halted() error { return cmp.Or(r.Failure, r.Interrupted()) }

// ErrMemory says that more rebroadcasts wait than a run has memory for.
var ErrMemory = errors.New("the run outgrew max-memory")

// overwhelmed reports whether a run must stop, given how many broadcasts wait.
func (r *Run) overwhelmed(waiting int) bool {
	if int64(waiting) > r.config.MostInFlight {
		r.Failure = fmt.Errorf("%w, as floods of %s multiplied, which numbers that wrap in mid-flood can cause: "+
			"use a larger seq-range or a lower ttl", ErrMemory, r.Variant.Name())
	}
	return r.Halted() != nil
}
