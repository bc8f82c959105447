package router

import (
	"testing"
	"time"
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
