package router

import (
	"maps"
	"math/rand/v2"
	"net/netip"
	"testing"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
)

func TestAFloodEvictsNoRoute(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		config.Limits = Limits{Originators: 50, Neighbours: 6, Networks: 10, Pending: 20}
		s := linked(t, config)
		s.rounds(2, func(seq batman.Seq) { s.hear(west, b, distant(x, seq, "192.168.7.0/24")) })
		s.expectRoute("192.168.7.0/24", b)
		established := maps.Clone(s.routes)
		s.rounds(20, func(seq batman.Seq) {
			for i := range byte(250) {
				m := distant(address(100+byte(seq), i), seq, netip.PrefixFrom(address(3, i), 32).String())
				s.hear(west, c, m, m)
				s.hear(west, c, distant(address(4, i), seq, netip.PrefixFrom(address(3, i), 32).String()))
				s.hear(west, address(5, i), m)
			}
			s.hear(west, b, distant(x, seq, "192.168.7.0/24"))
			s.checkInvariants()
		})
		for destination, hop := range established {
			s.expectRoute(destination.String(), hop.Via)
		}
		for _, reason := range []dropReason{originatorLimit, neighbourLimit, networkLimit, pendingLimit} {
			if s.drops[reason] == 0 {
				t.Errorf("%s was not reached", dropNames[reason])
			}
		}
	})
}

func TestAFloodOfOwnOGMsLeavesRoomForTheEchoesOfOthers(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		config.Pending = 40
		s := linked(t, config)
		s.wait(config.DelayMax)
		for seq := range batman.Seq(config.Pending) {
			s.hear(west, x, wire.OGM{Originator: x, Previous: x, Seq: seq, TTL: 50, Quality: 255})
		}
		s.hear(west, b, wire.OGM{Originator: b, Previous: b, Seq: s.node.Seq() + 1, TTL: 50, Quality: 255})
		s.wait(config.DelayMax)
		if echoes := s.sentOf(b, west); len(echoes) != 1 {
			t.Errorf("B's OGM has the echoes %v", echoes)
		}
	})
}

func TestSendersThatNeverEchoMakeRoomAgain(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		config.Originators, config.Neighbours = 4, 4
		s := newSubject(t, config, west)
		for i := range byte(20) {
			s.hear(west, address(5, i), wire.OGM{Originator: address(5, i), Previous: address(5, i), Seq: 1, TTL: 50, Quality: 255})
		}
		s.rounds(quietRounds+20, func(seq batman.Seq) { s.hear(west, b, distant(x, seq)) })
		s.expectRoute("10.0.9.9/32", b)
	})
}

// checkInvariants compares the router's bookkeeping with its node and its host.
func (s *subject) checkInvariants() {
	s.tb.Helper()
	limits, networks := s.config.Limits, 0
	for _, p := range s.peers.byAddress {
		_, known := s.node.Originator(p.id)
		routed := s.node.NextHop(p.id) != batman.NoSlot
		if _, installed := s.routes[hostRoute(p.address)]; s.peers.byID[p.id] != p || !known && p.slots == 0 || routed != p.routed || routed && !installed {
			s.tb.Fatalf("peer %+v: known %v, routed %v, installed %v", p, known, routed, installed)
		}
		networks += len(p.networks)
	}
	for _, id := range append(s.peers.free, self, unknownPeer) {
		if _, known := s.node.Originator(id); known || s.node.NextHop(id) != batman.NoSlot {
			s.tb.Fatalf("the node knows the unused id %d", id)
		}
	}
	for l, slot := range s.slots {
		if id, used := s.node.Neighbour(slot); !used || s.peers.byID[id].address != l.sender {
			s.tb.Fatalf("slot %d is not that of %v", slot, l)
		}
	}
	for network, d := range s.destinations {
		if n := s.neighbours[s.node.NextHop(d.claims[0].id)]; s.routes[network] != (Hop{s.interfaces[n.iface].Index, s.interfaces[n.iface].Address, n.sender}) {
			s.tb.Fatalf("the route to %s is %+v, want %+v", network, s.routes[network], n)
		}
	}
	if len(s.routes) != len(s.destinations) || networks != s.networks || networks > limits.Networks ||
		len(s.slots) > limits.Neighbours || len(s.outbox.waiting) > limits.Pending {
		s.tb.Fatalf("counts are wrong, or beyond their limits: %+v", s.Status(s.clock))
	}
}

// play takes each eight bytes of a script for an event among a few addresses,
// so that ids, slots and networks are contested and reused.
func (s *subject) play(script []byte) {
	pool := []netip.Addr{west.Address, east.Address, b, c, x, address(1, 4), address(1, 5), address(1, 6), west.Broadcast}
	pick := func(i byte) netip.Addr { return pool[int(i)%len(pool)] }
	for ; len(script) >= 8; script = script[8:] {
		on, from := s.interfaces[script[1]&1], pick(script[1]>>1)
		m := wire.OGM{
			Originator: pick(script[2]), Previous: pick(script[3]), Seq: batman.Seq(script[4] % 18),
			TTL: script[5] % 6, Quality: script[6], Flags: batman.Flags(script[7] & script[3]),
		}
		switch kind := script[0]; {
		case kind < 2:
			s.wait(time.Duration(script[2]) * s.config.Forget / 200)
		case kind < 4:
			changed := east
			changed.Address, changed.Up = pool[int(script[2])%(len(pool)-1)], script[3]&3 != 0
			s.SetInterfaces([]Interface{west, changed})
		case kind < 8:
			s.Receive(s.clock, Datagram{on.Index, from, on.Broadcast, script[2:min(len(script), 2+int(script[2]))]})
		case kind < 30:
			s.wait(s.config.Interval / 2)
		case kind < 80:
			m.Originator, m.Seq, m.Flags, m.Boot = on.Address, s.node.Seq(), batman.Direct, s.boot
			s.hear(on, from, m)
		case kind < 130:
			m.Originator = from
			s.hear(on, from, m)
		default:
			for _, i := range script[6 : 6+kind%3] {
				m.Networks = m.Networks.With(netip.PrefixFrom(pick(i), 32+int(i>>7)))
			}
			s.hear(on, from, m)
		}
		s.checkInvariants()
	}
	s.Status(s.clock)
}

func FuzzRouter(f *testing.F) {
	chance := rand.NewChaCha8([32]byte{})
	scripts := 20
	if testing.Short() {
		scripts = 4
	}
	for range scripts {
		script := make([]byte, 8*2000)
		_, _ = chance.Read(script)
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script []byte) {
		for _, v := range Variants() {
			config := DefaultConfig(v, time.Second)
			config.Params, config.Forget = batman.PaperParams(), 20*time.Second
			config.Limits = Limits{Originators: 5, Neighbours: 4, Networks: 3, Pending: 8}
			newSubject(t, config, west, east).play(script)
		}
	})
}
