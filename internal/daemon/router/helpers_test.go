package router

import (
	"log/slog"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func address(network, host byte) netip.Addr { return netip.AddrFrom4([4]byte{10, 0, network, host}) }

func networks(list ...string) (n wire.Networks) {
	for _, network := range list {
		n = n.With(netip.MustParsePrefix(network))
	}
	return n
}

// The router under test has these interfaces. B and C are its neighbours on
// the first, and X is further away.
var (
	west    = Interface{"west", 1, address(1, 1), address(1, 255), true}
	east    = Interface{"east", 2, address(2, 1), address(2, 255), true}
	b, c, x = address(1, 2), address(1, 3), address(9, 9)
)

type sent struct {
	on   Interface
	ogms []wire.OGM
}

// subject is a router with its host.
type subject struct {
	*Router
	tb     testing.TB
	clock  time.Duration
	routes map[netip.Prefix]Hop
	sent   []sent
}

func variant(tb testing.TB, name string) batman.Variant {
	v, err := batman.Lookup(name)
	expect.NoError(tb, err)
	return v
}

func eachVariant(t *testing.T, test func(*testing.T, Config)) {
	for _, v := range Variants() {
		t.Run(v.Name(), func(t *testing.T) { test(t, DefaultConfig(v, time.Second)) })
	}
}

func newSubject(tb testing.TB, config Config, interfaces ...Interface) *subject {
	return seededSubject(tb, config, 1, interfaces)
}

func seededSubject(tb testing.TB, config Config, seed uint64, interfaces []Interface) *subject {
	expect.NoError(tb, config.Validate(len(interfaces)))
	s := &subject{tb: tb, routes: map[netip.Prefix]Hop{}}
	s.Router = New(config, s, slog.New(slog.DiscardHandler), rand.New(rand.NewPCG(seed, 0)))
	s.SetInterfaces(interfaces)
	return s
}

// linked returns a subject whose links to B and C are confirmed.
func linked(tb testing.TB, config Config) *subject {
	s := newSubject(tb, config, west, east)
	s.rounds(70, nil)
	s.sent = nil
	return s
}

func (s *subject) Broadcast(on Interface, datagram []byte) error {
	ogms, err := s.format.Decode(nil, slices.Clone(datagram))
	if err != nil || !on.Up {
		s.tb.Errorf("sent %x on %+v: %v", datagram, on, err)
	}
	s.sent = append(s.sent, sent{on, ogms})
	return nil
}

func (s *subject) SetRoute(destination netip.Prefix, hop Hop) {
	if s.routes[destination] = hop; hop == (Hop{}) {
		delete(s.routes, destination)
	}
}

// wait calls Advance whenever it asks for that.
func (s *subject) wait(d time.Duration) {
	for end := s.clock + d; s.clock < end; {
		s.clock = min(s.Advance(s.clock), end)
	}
	s.Advance(s.clock)
}

// rounds has B and C echo each own OGM and send theirs, and then calls more.
func (s *subject) rounds(count int, more func(seq batman.Seq)) {
	for range count {
		s.wait(s.nextOGM - s.clock)
		seq := s.node.Seq()
		for _, neighbour := range []netip.Addr{b, c} {
			s.hear(west, neighbour, wire.OGM{Originator: west.Address, Previous: west.Address, Seq: seq, TTL: 49, Quality: 245, Flags: batman.Direct, Boot: s.boot})
			s.hear(west, neighbour, wire.OGM{Originator: neighbour, Previous: neighbour, Seq: seq, TTL: 50, Quality: 255})
		}
		if more != nil {
			more(seq)
		}
		s.wait(s.config.DelayMax)
	}
}

func (s *subject) hear(on Interface, from netip.Addr, ogms ...wire.OGM) {
	var data []byte
	for _, m := range ogms {
		data = s.format.Append(data, &m)
	}
	s.Receive(s.clock, Datagram{on.Index, from, on.Broadcast, data})
}

// distant is an OGM that a neighbour relays. Its previous sender is no known node.
func distant(originator netip.Addr, seq batman.Seq, announced ...string) wire.OGM {
	return wire.OGM{Originator: originator, Previous: address(8, 8), Seq: seq, TTL: 40, Quality: 200, Networks: networks(announced...)}
}

// sentOf returns the OGMs of an originator that have left by an interface.
func (s *subject) sentOf(originator netip.Addr, on Interface) (ogms []wire.OGM) {
	for _, datagram := range s.sent {
		for _, m := range datagram.ogms {
			if datagram.on == on && m.Originator == originator {
				ogms = append(ogms, m)
			}
		}
	}
	return ogms
}

// expectRoute takes the zero address for no route.
func (s *subject) expectRoute(destination string, via netip.Addr) {
	s.tb.Helper()
	if got := s.routes[netip.MustParsePrefix(destination)].Via; got != via {
		s.tb.Errorf("%s is reached via %v, want %v", destination, got, via)
	}
}

func (s *subject) expectDrops(reason dropReason, want uint64) {
	s.tb.Helper()
	if got := s.Status(s.clock).Drops[dropNames[reason]]; got != want {
		s.tb.Errorf("%s is %d, want %d", dropNames[reason], got, want)
	}
}
