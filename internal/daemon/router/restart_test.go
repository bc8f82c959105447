package router

import (
	"errors"
	"flag"
	"slices"
	"testing"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
)

var restarts = flag.Int("restarts", 2, "number of runs for each time that a restart takes")

// With -v, this prints the times in docs/guides/daemon.md.
func TestARestartedNodeIsTakenBack(t *testing.T) {
	uptimes, runs := []time.Duration{50 * time.Second, 100 * time.Second}, *restarts
	if testing.Short() {
		uptimes, runs = uptimes[:1], 1
	}
	eachVariant(t, func(t *testing.T, config Config) {
		const limit = 25 * time.Second
		for _, spec := range []string{"line:5", "ring:8"} {
			for _, uptime := range uptimes {
				var times []time.Duration
				for seed := range uint64(runs) {
					m := radioMesh(t, config, seed, generate(t, spec), 0)
					m.run(uptime)
					m.start(0, hostRoute(x))
					restarted, followed := m.now, m.followed
					if config.Variant.Name() == "alternative-verbatim" {
						// Its routes loop, so it can only show that they come back.
						followed = func() bool { return m.nodes[4].routes[hostRoute(x)] != Hop{} }
					}
					times = append(times, m.timeToMend(limit, followed))
					for m.now < restarted+limit {
						if m.run(100 * time.Millisecond); !followed() {
							t.Fatalf("%s, seed %d: the routes fail again %v after the restart", spec, seed, m.now-restarted)
						}
					}
				}
				t.Logf("%s, up for %v: all follow after %v to %v", spec, uptime, slices.Min(times), slices.Max(times))
				if slices.Max(times) >= limit {
					t.Error("that is too late")
				}
			}
		}
	})
}

// followed reports whether packets reach all nodes, and X, which the first has begun to announce.
func (m *mesh) followed() bool {
	return m.allReached() && !slices.ContainsFunc(m.nodes, func(n *meshNode) bool { return !m.arrives(n, x) })
}

// C routes to X through the subject. If old numbers made the subject forget what
// it has announced, it would take its own route back from C.
func TestOldNumbersDoNotMakeLoopfreeLoop(t *testing.T) {
	s := linked(t, DefaultConfig(variant(t, "loopfree"), time.Second))
	var last batman.Seq
	s.rounds(40, func(seq batman.Seq) {
		last = seq
		s.hear(west, b, distant(x, seq))
	})
	s.expectRoute("10.0.9.9/32", b)
	announced := s.sentOf(x, west)
	s.rounds(quietRounds+1, nil)

	s.hear(west, b, distant(x, last-10))
	s.hear(west, b, distant(x, last-9))
	returned := distant(x, last+1)
	returned.Flags, returned.Quality = 1, announced[len(announced)-1].Quality-10
	s.hear(west, c, returned)
	s.expectRoute("10.0.9.9/32", b)
}

// Nobody next to the first node remembers its count.
func TestLoopfreeTakesBackNodesThatRestartTogether(t *testing.T) {
	m := radioMesh(t, DefaultConfig(variant(t, "loopfree"), time.Second), 1, generate(t, "line:5"), 0)
	m.run(300 * time.Second)
	m.start(0, hostRoute(x))
	m.start(1)
	m.start(2)
	if limit := 5 * time.Second; m.timeToMend(limit, m.followed) >= limit {
		t.Errorf("the line has not followed after %v", limit)
	}
	if got := m.nodes[4].counters.Restarts; got != 3 {
		t.Errorf("the last node has noticed %d restarts", got)
	}
}

// The datagram is an own OGM of 10.0.1.2, as batlab sent it before OGMs had boots.
func TestLoopfreeIgnoresItsFormerVersion(t *testing.T) {
	s := newSubject(t, DefaultConfig(variant(t, "loopfree"), time.Second), west)
	former := []byte{128, 0, 50, 0, 0, 1, 0, 0, 10, 0, 1, 2, 10, 0, 1, 2, 255, 0}
	s.Receive(0, Datagram{west.Index, b, west.Broadcast, former})
	if s.expectDrops(foreignVersion, 1); len(s.peers.byAddress) > 0 {
		t.Errorf("peers %v", s.peers.byAddress)
	}
	own := distant(x, 1)
	if _, err := wire.FormatOf(batman.Traits{WireVersion: 128, Quality: true}).Decode(nil, s.format.Append(nil, &own)); !errors.Is(err, wire.ErrVersion) {
		t.Errorf("the former version reads the present one with the error %v", err)
	}
}
