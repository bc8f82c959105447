package kernel

import (
	"fmt"
	"net/netip"
	"testing"

	"github.com/batlab/batlab/internal/daemon/router"
	"github.com/batlab/batlab/internal/testbed"
)

// besideForeignRoutes returns one route of ours, in a host that has many others.
func besideForeignRoutes(tb testing.TB, foreign int) (r *Routes) {
	h, commands := testbed.NewHost(tb), make([]string, foreign)
	for i := range commands {
		commands[i] = fmt.Sprintf("route add blackhole %d.%d.%d.0/24", 20+i>>16, i>>8&255, i&255)
	}
	h.IP(commands...)
	h.Inside(func() (err error) {
		if r, err = OpenRoutes(MainTable); err != nil {
			return err
		}
		tb.Cleanup(r.netlink.Close)
		neighbour := netip.MustParseAddr("10.0.0.2")
		return r.Set(netip.PrefixFrom(neighbour, 32), router.Hop{Interface: 1, Source: netip.MustParseAddr("127.0.0.1"), Via: neighbour})
	})
	return r
}

func expectNoRepairs(tb testing.TB, r *Routes) {
	if repairs, err := r.Repair(); repairs != 0 || err != nil {
		tb.Fatalf("%d repairs, and the error %v", repairs, err)
	}
}

func TestRepairReadsNoForeignRoute(t *testing.T) {
	const foreign = 2000
	r := besideForeignRoutes(t, foreign)
	if count := testing.AllocsPerRun(1, func() { expectNoRepairs(t, r) }); count >= foreign/10 {
		t.Errorf("%v allocations", count)
	}
}

func BenchmarkRepairBesideForeignRoutes(b *testing.B) {
	r := besideForeignRoutes(b, 300_000)
	for b.Loop() {
		expectNoRepairs(b, r)
	}
}
