package testbed

import (
	"errors"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/batlab/batlab/internal/base/stopwatch"
)

// SentBytes returns what all hosts have sent so far, with all headers down to Ethernet.
func (m *Mesh) SentBytes() (sum uint64) {
	for _, h := range m.Hosts {
		h.Inside(func() error {
			link, err := netlink.LinkByName(Radio)
			if err == nil {
				sum += link.Attrs().Statistics.TxBytes
			}
			return err
		})
	}
	return sum
}

// TimeRecovery returns how long it takes from now until all routes are mended, as
// the stopwatch decides that. It ends the test if they still fail after the limit.
func (m *Mesh) TimeRecovery(interval, limit time.Duration) time.Duration {
	m.air.tb.Helper()
	began, step := time.Now(), interval/stopwatch.PollsPerInterval
	var watch stopwatch.Route
	for poll := uint32(0); !watch.Mended(poll); {
		// A busy machine misses polls, and does not make up for them.
		poll = uint32(time.Since(began)/step) + 1
		time.Sleep(time.Until(began.Add(time.Duration(poll) * step)))
		if watch.Poll(poll, m.Connected()); !watch.Works() && time.Since(began) > limit {
			m.air.tb.Fatalf("the routes have not mended within %v", limit)
		}
	}
	// The routes mended between two polls. To take the later one would favour short intervals.
	return time.Duration(watch)*step - step/2
}

// Connected reports whether the kernels' routes lead from each host to all
// others, over the links that the mesh now has.
func (m *Mesh) Connected() bool {
	hops, ids := make([]map[string]string, len(m.Hosts)), map[string]int{}
	for id, h := range m.Hosts {
		hops[id], ids[Address(id)] = h.nextHops(), id
	}
	linked := map[[2]int]bool{}
	for _, l := range m.links {
		linked[[2]int{l.From, l.To}] = l.Quality > 0
	}
	for from := range m.Hosts {
		for to := range m.Hosts {
			for at, left := from, len(m.Hosts); at != to; left-- {
				next, routed := ids[hops[at][Address(to)]]
				if !routed || left == 0 || !linked[[2]int{at, next}] {
					return false
				}
				at = next
			}
		}
	}
	return true
}

// nextHops returns the next hop to each destination. It reads all tables, as batmand has its own.
func (h *Host) nextHops() map[string]string {
	var routes []netlink.Route
	h.Inside(func() (err error) {
		for err = netlink.ErrDumpInterrupted; errors.Is(err, netlink.ErrDumpInterrupted); {
			routes, err = netlink.RouteListFiltered(netlink.FAMILY_V4, &netlink.Route{Table: unix.RT_TABLE_UNSPEC}, netlink.RT_FILTER_TABLE)
		}
		return err
	})
	hops := map[string]string{}
	for _, r := range routes {
		if destination := r.Dst.IP.String(); r.Type == unix.RTN_UNICAST && r.Gw != nil {
			hops[destination] = r.Gw.String()
		} else if r.Type == unix.RTN_UNICAST {
			hops[destination] = destination
		}
	}
	return hops
}
