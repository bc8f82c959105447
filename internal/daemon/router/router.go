// Package router runs a [batman.Driver] with real addresses and interfaces. The
// driver trusts its caller, so the router checks all that a datagram says before
// handing it on. Like the driver it has no clock and no I/O: times are durations
// since the start, and a [Host] sends and installs what it decides.
package router

import (
	"log/slog"
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
)

// Host is the machine that a router runs on.
type Host interface {
	// Broadcast sends a datagram, and does not keep it.
	Broadcast(on Interface, datagram []byte) error
	// SetRoute changes the route to a destination. The zero Hop removes it.
	SetRoute(destination netip.Prefix, hop Hop)
}

// Hop is where a route leads.
type Hop struct {
	// Interface is the index of the interface, and Source its address.
	Interface   int
	Source, Via netip.Addr
}

// quietRounds is the number of intervals without a new number after which an
// originator is quiet. By then, older copies of its OGMs have died out.
const quietRounds = 8

// Router is one node of a mesh. It is not safe for concurrent use.
type Router struct {
	config Config
	format wire.Format
	host   Host
	log    *slog.Logger
	chance *rand.Rand
	node   *batman.Driver
	out    batman.Output
	// boot is a random number by which others tell this start of the node from earlier ones.
	boot uint32

	interfaces   []Interface
	peers        peers
	neighbours   []neighbour // by slot
	slots        map[link]batman.Slot
	destinations map[netip.Prefix]*destination
	networks     int // claims on announced networks
	outbox       outbox

	now, nextOGM, nextAge time.Duration
	firstTurn             time.Duration
	counters              Counters
	drops                 [dropReasons]uint64

	// These are reused, so that an OGM allocates nothing.
	decoded  []wire.OGM
	datagram []byte
	in       batman.OGM
}

// New returns a router with no interfaces yet. The configuration must be valid.
func New(config Config, host Host, log *slog.Logger, chance *rand.Rand) *Router {
	r := &Router{
		config: config, format: wire.FormatOf(config.Variant.Traits()), host: host, log: log, chance: chance,
		peers: newPeers(config.Originators + config.Neighbours),
		slots: map[link]batman.Slot{}, destinations: map[netip.Prefix]*destination{},
	}
	r.node = config.Variant.NewDriver(config.Params, self, len(r.peers.byID), batman.Wiring{}, &r.out)
	r.nextOGM, r.firstTurn, r.boot = r.upTo(config.Interval), r.upTo(config.DelayMax), chance.Uint32N(wire.Boots)
	return r
}

func (r *Router) upTo(limit time.Duration) time.Duration {
	return time.Duration(r.chance.Int64N(int64(limit) + 1))
}

// Advance does what is due, and returns when to call it next. Receive can make
// something due sooner, so call it after that too.
func (r *Router) Advance(now time.Duration) (next time.Duration) {
	r.now = now
	r.age()
	if now >= r.nextOGM {
		// If this OGM is a little late, the next comes that much sooner. The OGMs that
		// a stalled process has missed are never sent.
		r.nextOGM = max(r.nextOGM, now-r.config.Interval/20) + r.config.Interval*9/10 + r.upTo(r.config.Interval/5)
		r.originate()
		r.dropIdleNeighbours()
		r.dropIdleOriginators()
		r.dropDeadRoutes()
		r.rankClaims()
	}
	r.rebroadcast(r.outbox.take(now))
	if r.Pending() > 0 {
		return min(r.nextOGM, r.outbox.earliest)
	}
	return r.nextOGM
}

// Pending returns the number of rebroadcasts that wait.
func (r *Router) Pending() int { return len(r.outbox.waiting) }

func (r *Router) age() {
	// After a long stall, ageing beyond the time to forget would change nothing.
	r.nextAge = max(r.nextAge, r.now-2*r.config.Forget)
	for ; r.nextAge <= r.now; r.nextAge += r.config.Forget / batman.ForgetAges {
		r.node.Age()
		r.reviewRerouted()
	}
}
