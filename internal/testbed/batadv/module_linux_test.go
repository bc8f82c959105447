package batadv

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim"
)

func route(t *testing.T, r *Recording, node, destination string) sim.RouteShares {
	t.Helper()
	i := slices.IndexFunc(r.Routes, func(r sim.RouteShares) bool { return r.Node == node && r.Destination == destination })
	if i < 0 {
		t.Fatalf("%s has no route to %s", node, destination)
	}
	return r.Routes[i]
}

func TestRecordsIV(t *testing.T) {
	t.Parallel()
	// The way from a to c changes interface at b, and d hears a only by chance.
	c := Case{
		Name: "line", Algorithm: IV, HopPenalty: 60, Interval: 0.25, StartSpread: 0.25, Settle: 19, Watch: 4, Until: 29,
		Nodes: []Node{{Name: "a", Interfaces: []Interface{{}}}, {Name: "b", Interfaces: []Interface{{}, {}}}, {Name: "c", Interfaces: []Interface{{}}}, {Name: "d", Interfaces: []Interface{{}}}},
		Links: []Link{
			{End{"a", 0}, End{"b", 0}, [2]float64{1, 1}},
			{End{"b", 1}, End{"c", 0}, [2]float64{1, 1}},
			{End{"a", 0}, End{"d", 0}, [2]float64{0.5, 1}},
		},
		Events: []sim.Event{{At: 24, Kind: sim.NodeRestart, Node: "b"}},
	}
	r := Record(t, c)
	if got := route(t, r, "a", "c"); got.Hops["b"] != 1 || got.Score > 255-60 || got.Score < 150 {
		t.Errorf("a should reach c through b, with one hop penalty: %+v", got)
	}
	if got := route(t, r, "a", "d"); got.Score < 50 || got.Score > 200 {
		t.Errorf("a should reach d with about half of the full TQ: %+v", got)
	}
	// Only the OGMs of a primary interface have TVLVs.
	if len(r.OGMsByTVLVBytes) < 2 || r.OGMsByTVLVBytes[0] == 0 || r.Loops != 0 || r.Module == "" {
		t.Errorf("TVLVs %v, loops %v, module %q", r.OGMsByTVLVBytes, r.Loops, r.Module)
	}
	// The restart breaks the routes from b, and those of c to and from a and d.
	if got := r.Recoveries[0]; got.BrokenPairs != 7 {
		t.Errorf("a restart of b should break 7 pairs: %+v", got)
	}
}

func TestRecordsV(t *testing.T) {
	t.Parallel()
	// The nodes a, b and c are a triangle, whose relay c has half duplex. d hangs on c.
	fast, perfect := []Interface{{Mbit: 100}}, [2]float64{1, 1}
	c := Case{
		Name: "triangle", Algorithm: V, HopPenalty: 30, Interval: 0.5, StartSpread: 0.5, Settle: 6, Watch: 6, Until: 22,
		Nodes: []Node{{Name: "a", Interfaces: fast}, {Name: "b", Interfaces: []Interface{{Mbit: 100, HopPenalty: 51}}}, {Name: "c", Interfaces: []Interface{{Mbit: 20, HalfDuplex: true}}}, {Name: "d", Interfaces: fast}},
		Links: []Link{
			{End{Node: "a"}, End{Node: "b"}, perfect}, {End{Node: "b"}, End{Node: "c"}, perfect},
			{End{Node: "c"}, End{Node: "a"}, perfect}, {End{Node: "c"}, End{Node: "d"}, perfect},
		},
		Events: []sim.Event{{At: 13, Kind: sim.LinkDown, Node: "a", Peer: "b"}, {At: 20, Kind: sim.NodeStop, Node: "d"}},
	}
	r := Record(t, c)
	for _, want := range []sim.RouteShares{
		{Node: "a", Destination: "b", Score: 100000},
		{Node: "b", Destination: "a", Score: 80000},
		{Node: "a", Destination: "d", Score: 10000},
	} {
		if got := route(t, r, want.Node, want.Destination); math.Abs(got.Score/want.Score-1) > 0.01 {
			t.Errorf("want %v kbit/s: %+v", want.Score, got)
		}
	}
	// A node sends two ELP probes and two own OGMs a second, and relays at most six.
	if r.FramesPerNodeSecond < 3 || r.FramesPerNodeSecond > 11 || r.BytesPerNodeSecond < 34*r.FramesPerNodeSecond {
		t.Errorf("%v frames and %v bytes a node and second", r.FramesPerNodeSecond, r.BytesPerNodeSecond)
	}
	// V gives up a silent next hop when it is five numbers behind.
	// The ways from c to a and b tie with those through the other, and d's follow c's.
	pairs := 2 + 2*int(math.Round(route(t, r, "c", "a").Hops["b"])+math.Round(route(t, r, "c", "b").Hops["a"]))
	if got := r.Recoveries[0]; got.BrokenPairs != pairs || got.Time == nil || *got.Time < 3*c.Interval || *got.Time > 8*c.Interval {
		t.Errorf("the cut should break %d pairs for about five intervals: %+v", pairs, got)
	}
	if got := r.Recoveries[1]; got.BrokenPairs != 0 {
		t.Errorf("a leaf that stops should break no connected pair: %+v", got)
	}
}

// The ring has an odd length, so that no routes tie. A leaf hangs on a second interface.
func TestTheModelAgreesWithTheModule(t *testing.T) {
	t.Parallel()
	for _, algorithm := range []Algorithm{IV, V} {
		t.Run(string(algorithm), func(t *testing.T) {
			t.Parallel()
			c := Case{
				Name: "ring", Algorithm: algorithm, HopPenalty: 40, Interval: 0.5, StartSpread: 0.5, Settle: 36, Watch: 8, Until: 60,
				Events: []sim.Event{{At: 45, Kind: sim.LinkDown, Node: "2", Peer: "3"}},
			}
			const ring = 7
			for i := range ring {
				c.Nodes = append(c.Nodes, Node{Name: strconv.Itoa(i), Interfaces: []Interface{{Mbit: 100}}})
				c.Links = append(c.Links, Link{End{Node: strconv.Itoa(i)}, End{Node: strconv.Itoa((i + 1) % ring)}, [2]float64{1, 1}})
			}
			c.Nodes[0].Interfaces = append(c.Nodes[0].Interfaces, Interface{Mbit: 20, HopPenalty: 50})
			c.Nodes = append(c.Nodes, Node{Name: "leaf", Interfaces: []Interface{{Mbit: 50}}})
			c.Links = append(c.Links, Link{End{"0", 1}, End{Node: "leaf"}, [2]float64{1, 1}})

			comparison, err := Compare(t.Context(), 10, Record(t, c))
			expect.NoError(t, err)
			// One cut falls anywhere between two OGMs.
			if expectAgreement(t, comparison, c.Interval); comparison.Overlap < 1-overlapSlack {
				t.Errorf("the next hops differ: %v", comparison)
			}
			t.Log(comparison)
		})
	}
}
