package router

import (
	"testing"
	"time"

	"github.com/batlab/batlab/batman"
)

// line is routers of which each hears the next.
type line []*subject

func newLineNode(t *testing.T, config Config, id int) *subject {
	own := west
	own.Address = address(1, byte(1+id))
	return newSubject(t, config, own)
}

// run stops early once done holds, and returns the time that has passed.
func (l line) run(limit time.Duration, done func() bool) (passed time.Duration) {
	const step = 10 * time.Millisecond
	for ; passed < limit && !done(); passed += step {
		for id, s := range l {
			s.wait(step)
			for _, datagram := range s.sent {
				for _, next := range []int{id - 1, id + 1} {
					if next >= 0 && next < len(l) {
						l[next].hear(west, s.identity(), datagram.ogms...)
					}
				}
			}
			s.sent = nil
		}
	}
	return passed
}

// With -v, this prints the times in docs/daemon.md.
func TestARestartedNodeIsTakenBack(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		config.Originators = 10
		for _, uptime := range []time.Duration{50 * time.Second, 300 * time.Second} {
			var l line
			for id := range 5 {
				l = append(l, newLineNode(t, config, id))
			}
			l.run(uptime, func() bool { return false })
			announcing := config
			announcing.Announce = append(announcing.Announce, hostRoute(x))
			l[0] = newLineNode(t, announcing, 0)

			const limit = 25 * time.Second
			near := l.run(limit, func() bool { return l[1].routes[hostRoute(x)] != Hop{} })
			far := near + l.run(limit, func() bool { return l[4].routes[hostRoute(x)] != Hop{} && len(l[0].routes) == 4 })
			t.Logf("up for %v: the neighbour follows after %v, and all of a line of five after %v", uptime, near, far)
			if near > (quietRounds+3)*config.Interval || far >= limit {
				t.Error("that is too late")
			}
		}
	})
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
	config := DefaultConfig(variant(t, "loopfree"), time.Second)
	config.Originators = 10
	var l line
	for id := range 5 {
		l = append(l, newLineNode(t, config, id))
	}
	l.run(300*time.Second, func() bool { return false })
	l[1], l[2] = newLineNode(t, config, 1), newLineNode(t, config, 2)
	config.Announce = append(config.Announce, hostRoute(x))
	l[0] = newLineNode(t, config, 0)

	const limit = quietRounds * time.Second
	if l.run(limit, func() bool { return l[4].routes[hostRoute(x)] != Hop{} && len(l[0].routes) == 4 }) >= limit {
		t.Errorf("the line has not followed after %v", limit)
	}
}
