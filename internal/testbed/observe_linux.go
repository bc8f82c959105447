package testbed

import (
	"errors"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/batlab/batlab/topology"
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

// Connected reports whether the kernels' routes lead from each host to all
// others, over the given links.
func (m *Mesh) Connected(g *topology.Graph) bool {
	hops, ids := make([]map[string]string, len(m.Hosts)), map[string]int{}
	for id, h := range m.Hosts {
		hops[id], ids[Address(id)] = h.nextHops(), id
	}
	for from := range m.Hosts {
		for to := range m.Hosts {
			for at, left := from, len(m.Hosts); at != to; left-- {
				next, routed := ids[hops[at][Address(to)]]
				if !routed || left == 0 || g.Quality(at, next) == 0 {
					return false
				}
				at = next
			}
		}
	}
	return true
}

// nextHops returns those of the main table's usable routes, by destination.
func (h *Host) nextHops() map[string]string {
	var routes []netlink.Route
	h.Inside(func() (err error) {
		for err = netlink.ErrDumpInterrupted; errors.Is(err, netlink.ErrDumpInterrupted); {
			routes, err = netlink.RouteList(nil, netlink.FAMILY_V4)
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
