package router

import (
	"cmp"
	"fmt"
	"net/netip"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/bounds"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/daemon/wire"
)

// Config is what a router is told to do. Errors name its fields by their flags.
type Config struct {
	Variant batman.Variant
	batman.Params
	// Interval is the mean time between own OGMs, which varies by a tenth.
	Interval time.Duration
	// DelayMax is the longest wait of a rebroadcast.
	DelayMax time.Duration
	// Forget is how long a silent originator or neighbour is remembered.
	Forget time.Duration
	// Announce are the networks that this node leads to.
	Announce []netip.Prefix
	// AcceptDefault lets others announce a default route, or a network nearly as wide.
	AcceptDefault bool
	// Aggregate lets rebroadcasts share datagrams.
	Aggregate bool
	Limits
}

// Limits cap what other nodes can make a router hold.
type Limits struct {
	Originators, Neighbours, Networks, Pending int
}

// DefaultConfig returns the simulator's preset mesh, with all its times in
// proportion to the interval.
func DefaultConfig(v batman.Variant, interval time.Duration) Config {
	return Config{
		Variant: v, Params: batman.MeshParams(), Interval: interval, DelayMax: interval / 10, Forget: 200 * interval,
		Aggregate: true, Limits: Limits{Originators: 4096, Neighbours: 128, Networks: 4096, Pending: 4096},
	}
}

// Validate returns an error that names the first setting that is unusable with
// that many interfaces.
func (c Config) Validate(interfaces int) error {
	if err := cmp.Or(
		// With a TTL of 1, no OGM would be echoed, and so no link confirmed.
		bounds.Check("ttl", c.TTL, 2, 255),
		c.Variant.Validate(c.Params),
		CheckVariant(c.Variant),
		bounds.Check("interval", c.Interval, 10*time.Millisecond, time.Hour),
		// An echo counts only if it is back before the next own OGM.
		bounds.Check("delay-max", c.DelayMax, 0, c.Interval/2),
		bounds.Check("forget", c.Forget, quietRounds*c.Interval, 1000*time.Hour),
		bounds.Check("max-originators", c.Originators, 1, 60_000),
		bounds.Check("max-neighbours", c.Neighbours, 1, 1024),
		bounds.Check("max-networks", c.Networks, 0, 1_000_000),
		bounds.Check("max-pending", c.Pending, 1, 1_000_000),
	); err != nil {
		return err
	}
	for _, network := range c.Announce {
		switch {
		case network != network.Masked():
			return fmt.Errorf("cannot announce %s, which has host bits set: use %s or %s/32", network, network.Masked(), network.Addr())
		case !routable(network):
			return fmt.Errorf("cannot announce %s: use an IPv4 network that is not loopback, link-local, multicast or reserved", network)
		}
	}
	if room := wire.FormatOf(c.Variant.Traits()).MaxNetworks(); len(c.Announce)+interfaces-1 > room {
		return fmt.Errorf("an OGM holds %d networks, and each interface after the first takes one: announce fewer and wider ones", room)
	}
	return nil
}

// Variants returns those that can run on real interfaces.
func Variants() []batman.Variant {
	return lists.Filter(batman.Variants(), func(v batman.Variant) bool { return CheckVariant(v) == nil })
}

// CheckVariant says why a variant cannot run on real interfaces, if it cannot.
func CheckVariant(v batman.Variant) error {
	if elsewhere := v.Definition().Elsewhere; elsewhere != "" {
		return fmt.Errorf("variant %s is a model only: %s", v.Name(), elsewhere)
	}
	// A separable protocol has no timers or interfaces of its own, and an OGM changes only its own route.
	if t := v.Traits(); t.WireVersion == 0 || !t.Separable || t.Metric != "" || len(v.Definition().Kinds) > 0 {
		return fmt.Errorf("variant %s cannot run on real interfaces: the daemon takes only separable variants "+
			"that have a wire version and send plain OGMs", v.Name())
	}
	return nil
}
