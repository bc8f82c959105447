package testbed

import (
	"flag"
	"testing"
	"time"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

var ring = flag.Bool("ring", false, "time how batmand mends a cut ring")

// The simulator's iv takes about five intervals to mend this ring. So does batmand,
// unless it aggregates: then it misses OGMs, and may take ten times as long.
func TestBatmandMendsARing(t *testing.T) {
	if !*ring {
		t.Skip("it takes ten minutes: ask for it with -ring")
	}
	const soonest = 4 * time.Second
	for name, c := range map[string]struct {
		args   []string
		latest time.Duration
	}{
		"aggregation":    {[]string{Radio}, 2 * time.Minute},
		"no aggregation": {[]string{"--disable-aggregation", Radio}, 7 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g, err := topology.Generate("ring:9", 1)
			expect.NoError(t, err)
			m := NewMesh(t, g)
			for _, h := range m.Hosts {
				h.StartBatmand(c.args...)
				// Nodes that start together send together, which real ones do not.
				time.Sleep(370 * time.Millisecond)
			}
			for _, node := range []int{0, 4, 2, 6, 8} {
				// The windows of 64 numbers fill before each cut.
				m.SetLinks(g.Links())
				time.Sleep(70 * time.Second)
				peer := (node + 1) % g.Len()
				m.Cut(node, peer)
				took := m.TimeRecovery(time.Second, 5*time.Minute)
				t.Logf("cut %d-%d: %.1f s", node, peer, took.Seconds())
				if took < soonest || took > c.latest {
					t.Errorf("want %v to %v", soonest, c.latest)
				}
			}
		})
	}
}
