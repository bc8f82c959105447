package router

import (
	"bytes"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
)

var nowhere netip.Addr

func TestWhatDoesNotBelongIsCountedAndLeavesNoTrace(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		config.Params = batman.PaperParams()
		s := newSubject(t, config, west)
		encode := func(m wire.OGM) []byte { return s.format.Append(nil, &m) }
		good := encode(distant(x, 1))
		for reason, d := range map[dropReason]Datagram{
			otherInterface: {7, b, west.Broadcast, good},
			notBroadcast:   {west.Index, b, west.Address, good},
			foreignVersion: {west.Index, b, west.Broadcast, append([]byte{3}, good[1:]...)},
			ownFrame:       {west.Index, west.Address, west.Broadcast, good},
			badSender:      {west.Index, west.Broadcast, west.Broadcast, good},
			malformed:      {west.Index, b, LimitedBroadcast, good[:len(good)-1]},
			badSequence:    {west.Index, b, west.Broadcast, encode(distant(x, 16))},
			badOriginator:  {west.Index, b, west.Broadcast, encode(distant(netip.MustParseAddr("224.0.0.1"), 1))},
		} {
			s.Receive(0, d)
			s.expectDrops(reason, 1)
		}
		if len(s.peers.byAddress) > 0 {
			t.Errorf("peers %v", s.peers.byAddress)
		}
	})
}

func TestOwnOGMsKeepTheirIntervalAndMakeUpForNoStall(t *testing.T) {
	s := newSubject(t, DefaultConfig(variant(t, "iv"), time.Second), west)
	for range 100 {
		s.clock = s.Advance(s.clock)
		if gap := s.Advance(s.clock) - s.clock; gap < 900*time.Millisecond || gap > 1100*time.Millisecond {
			t.Fatalf("a gap of %v", gap)
		}
	}
	s.clock += 24 * time.Hour
	if s.wait(time.Second / 2); len(s.sent) != 101 {
		t.Errorf("%d OGMs", len(s.sent))
	}
}

func TestNetworksBootsAndGatewayFieldsTravelWithTheOGM(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		s := linked(t, config)
		m := distant(x, 0, "192.168.7.0/24", "0.0.0.0/0")
		m.GatewayFlags, m.GatewayPort, m.Boot = 41, 4306, 70_000
		s.rounds(5, func(seq batman.Seq) {
			m.Seq = seq
			s.hear(west, b, m)
		})
		relayed := s.sentOf(x, east)
		if len(relayed) == 0 {
			t.Fatal("nothing was relayed")
		}
		for _, got := range relayed {
			kept := got.GatewayFlags == 41 && got.GatewayPort == 4306 && (got.Previous == b || !s.format.Shares())
			if config.Variant.Traits().Boots {
				kept = got.Boot == m.Boot
			}
			if !kept || !bytes.Equal(got.Networks, m.Networks) || got.TTL != 39 {
				t.Errorf("relayed %+v", got)
			}
		}
	})
}

func TestAnEchoIsFlaggedOnlyOnItsOwnLink(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		s, secondary := linked(t, config), address(1, 7)
		s.rounds(1, nil)
		s.hear(west, secondary, wire.OGM{Originator: secondary, Previous: netip.IPv4Unspecified(), Seq: 1, TTL: 2, Quality: 255})
		s.wait(config.DelayMax)
		if s.sentOf(b, west)[0].Flags&batman.Direct == 0 || s.sentOf(b, east)[0].Flags&batman.Direct != 0 {
			t.Errorf("sent %+v", s.sent)
		}
		if len(s.sentOf(secondary, west)) != 1 || len(s.sentOf(secondary, east)) != 0 {
			t.Errorf("a second interface's OGM went out as %+v", s.sent)
		}
	})
}

func TestOnlyTheEchoOfItsOwnAddressConfirmsALinkOfASecondInterface(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		for echoed, confirms := range map[netip.Addr]bool{west.Address: false, east.Address: true} {
			s, d := linked(t, config), address(2, 4)
			s.rounds(5, func(seq batman.Seq) {
				s.hear(east, d, wire.OGM{Originator: echoed, Previous: east.Address, Seq: seq, TTL: 1, Quality: 245, Flags: batman.Direct, Boot: s.boot})
				s.hear(east, d, wire.OGM{Originator: d, Previous: d, Seq: seq, TTL: 50, Quality: 255})
			})
			if _, routed := s.routes[hostRoute(d)]; routed != confirms {
				t.Errorf("echoes of %s: routed is %v", echoed, routed)
			}
			if own := s.sentOf(east.Address, east); len(own) != 5 || own[0].TTL != 2 || len(s.sentOf(east.Address, west)) > 0 ||
				!bytes.Equal(s.sentOf(west.Address, east)[0].Networks, networks("10.0.2.1/32")) {
				t.Errorf("sent %+v", s.sent)
			}
		}
	})
}

func TestRebroadcastsShareDatagramsOnlyUnderLoadAndNeverWithAnEcho(t *testing.T) {
	for _, test := range []struct {
		aggregate       bool
		ogms, datagrams int
	}{{true, 2, 3}, {true, 60, 4}, {false, 60, 61}} {
		config := DefaultConfig(variant(t, "iv"), time.Second)
		config.Aggregate = test.aggregate
		s := linked(t, config)
		for i := range test.ogms {
			s.hear(west, b, distant(address(5, byte(i)), 1))
		}
		s.hear(west, c, wire.OGM{Originator: c, Previous: c, Seq: 71, TTL: 50, Quality: 255})
		s.Advance(s.clock + config.DelayMax)
		if got := slices.DeleteFunc(s.sent, func(d sent) bool { return d.on != west }); len(got) != test.datagrams || len(got[len(got)-1].ogms) != 1 {
			t.Errorf("%+v: %d datagrams", test, len(got))
		}
	}
}

func TestAnnouncedNetworksAreValidatedAndFollowTheirOGM(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		config.Announce = []netip.Prefix{netip.MustParsePrefix("192.168.1.0/24")}
		s := linked(t, config)
		m := distant(x, 1, "192.168.7.0/24", "192.168.7.0/24", "192.168.1.0/24", "10.0.2.1/32",
			"0.0.0.0/0", "128.0.0.0/1", "127.0.0.0/8", "224.0.0.0/4", "169.254.0.0/16", "0.0.0.0/8", "192.168.8.1/24")
		m.Networks = append(m.Networks, 192, 168, 9, 0, 33)
		s.hear(west, b, distant(x, 0))
		s.hear(west, b, m)
		s.expectRoute("192.168.7.0/24", b)
		s.expectDrops(defaultRoute, 2)
		s.expectDrops(badNetwork, 6)
		if len(s.routes) != 4 {
			t.Errorf("routes %v", s.routes)
		}
		s.hear(west, b, distant(x, 2, "192.168.8.0/24"))
		s.hear(west, c, distant(x, 1, "192.168.7.0/24"))
		s.expectRoute("192.168.7.0/24", nowhere)
		s.expectRoute("192.168.8.0/24", b)
	})
}

func TestANetworkMovesToItsOtherAnnouncerWhenOneFallsQuiet(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		const network = "192.168.7.0/24"
		s := linked(t, config)
		far := func(seq batman.Seq) {
			m := distant(address(9, 8), seq, network)
			m.TTL, m.Quality = 30, 100
			s.hear(west, c, m)
		}
		s.rounds(5, func(seq batman.Seq) {
			far(seq)
			s.hear(west, b, distant(x, seq, network))
		})
		s.expectRoute(network, b)
		s.rounds(quietRounds+2, far)
		s.expectRoute(network, c)
	})
}

func TestTheSilentAreForgottenAndTheirIDsFreed(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		s := linked(t, config)
		s.hear(west, b, distant(x, 0))
		s.hear(west, b, distant(x, 1, "192.168.7.0/24"))
		s.wait(config.Forget - 2*time.Second)
		s.expectRoute("192.168.7.0/24", b)
		s.wait(6 * time.Second)
		if len(s.routes)+len(s.peers.byAddress)+len(s.slots)+len(s.destinations)+s.networks > 0 {
			t.Errorf("routes %v and peers %v are left", s.routes, s.peers.byAddress)
		}
	})
}

func TestAnAddressThatBecomesOwnIsDropped(t *testing.T) {
	s := linked(t, DefaultConfig(variant(t, "iv"), time.Second))
	s.hear(west, b, distant(x, 1))
	taken := east
	taken.Address = b
	s.SetInterfaces([]Interface{west, taken})
	if len(s.routes) != 1 || len(s.peers.byAddress) != 2 || len(s.slots) != 1 {
		t.Errorf("routes %v, peers %v", s.routes, s.peers.byAddress)
	}
}

func TestLateCopiesAreNoRestart(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		s := linked(t, config)
		s.rounds(30, func(seq batman.Seq) {
			s.hear(west, b, distant(x, seq))
			s.hear(west, c, distant(x, seq-3))
			s.hear(west, c, distant(x, seq-2))
		})
		s.rounds(30, func(batman.Seq) { s.hear(west, c, distant(x, 90)) })
		if s.counters.Restarts > 0 {
			t.Errorf("%d restarts", s.counters.Restarts)
		}
	})
}

func TestAKnownOriginatorsOGMAllocatesNothing(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		s, m := linked(t, config), distant(x, 0)
		var data []byte
		if count := testing.AllocsPerRun(100, func() {
			m.Seq++
			data = s.format.Append(data[:0], &m)
			s.Receive(s.clock, Datagram{west.Index, b, west.Broadcast, data})
			s.outbox.take(s.clock + time.Second)
		}); count > 0 {
			t.Errorf("%v allocations", count)
		}
	})
}
