package testbed

import (
	"errors"
	"flag"
	"slices"
	"testing"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/batlab/batlab/topology"
)

var ring = flag.Bool("ring", false, "time how batmand mends a cut ring")

// TestBatmandMendsARing prints the recovery times of docs/batmand.md.
func TestBatmandMendsARing(t *testing.T) {
	if !*ring {
		t.Skip("it takes ten minutes: ask for it with -ring")
	}
	for name, args := range map[string][]string{"aggregation": {Radio}, "no aggregation": {"--disable-aggregation", Radio}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g, err := topology.Generate("ring:9", 1)
			if err != nil {
				t.Fatal(err)
			}
			m := NewMesh(t, g)
			for _, h := range m.Hosts {
				h.StartBatmand(args...)
				// Nodes that start together send together, which real ones do not.
				time.Sleep(370 * time.Millisecond)
			}
			for _, node := range []int{0, 4, 2, 6, 8} {
				// The windows of 64 numbers fill before each cut.
				m.SetLinks(g.Links())
				time.Sleep(70 * time.Second)
				peer := (node + 1) % g.Len()
				left := slices.DeleteFunc(slices.Clone(g.Links()), func(l topology.Link) bool {
					return l.From == node && l.To == peer || l.From == peer && l.To == node
				})
				m.SetLinks(left)
				t.Logf("cut %d-%d: %.1f s", node, peer, recoveryTime(t, m, left).Seconds())
			}
		})
	}
}

// recoveryTime waits until all routes have worked for five seconds.
func recoveryTime(t *testing.T, m *Mesh, links []topology.Link) time.Duration {
	start, broken := time.Now(), time.Now()
	for ; time.Since(broken) < 5*time.Second; time.Sleep(100 * time.Millisecond) {
		if time.Since(start) > 5*time.Minute {
			t.Fatal("the routes have not mended")
		}
		if !allRoutesWork(m, links) {
			broken = time.Now()
		}
	}
	return broken.Sub(start)
}

func allRoutesWork(m *Mesh, links []topology.Link) bool {
	hops := make([]map[string]string, len(m.Hosts))
	for id, h := range m.Hosts {
		hops[id] = installedHops(h)
	}
	for source := range hops {
		for destination := range hops {
			for at, steps := source, 0; at != destination; steps++ {
				next := slices.IndexFunc(links, func(l topology.Link) bool {
					return l.From == at && Address(l.To) == hops[at][Address(destination)]
				})
				if next < 0 || steps == len(hops) {
					return false
				}
				at = links[next].To
			}
		}
	}
	return true
}

// installedHops asks the kernel, as batmand answers only once a second.
func installedHops(h *Host) map[string]string {
	const hostsTable = 66
	hops := map[string]string{}
	h.Inside(func() error {
		routes, err := netlink.RouteListFiltered(unix.AF_INET, &netlink.Route{Table: hostsTable}, netlink.RT_FILTER_TABLE)
		for _, r := range routes {
			via := r.Gw
			if via == nil {
				via = r.Dst.IP
			}
			hops[r.Dst.IP.String()] = via.String()
		}
		if errors.Is(err, netlink.ErrDumpInterrupted) {
			return nil
		}
		return err
	})
	return hops
}
