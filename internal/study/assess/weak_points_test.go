package assess

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/topology"
)

// naiveCutOff counts the nodes that are cut off when some links are taken away.
func naiveCutOff(t *testing.T, o Options, failed int, gone func(i int, c topology.Connection) bool) (count int) {
	var left []topology.Connection
	for i, c := range o.Map.Connections() {
		if !gone(i, c) {
			left = append(left, c)
		}
	}
	before, after := o.Map.Adjacency(), numbered(t, o.Map.Len(), left).Map.Adjacency()
	if o.Gateways == nil {
		for _, island := range before.Islands() {
			island = slices.DeleteFunc(island, func(id int) bool { return id == failed })
			largest := 0
			for _, part := range after.Islands() {
				if slices.Contains(island, part[0]) {
					largest = max(largest, len(part))
				}
			}
			count += len(island) - largest
		}
		return count
	}
	reaches := func(a topology.Adjacency, id, but int) bool {
		return slices.ContainsFunc(o.Gateways, func(name string) bool {
			gateway, _ := strconv.Atoi(name)
			return gateway != but && a.Distances(gateway)[id] != topology.Unreachable
		})
	}
	for id := range o.Map.Len() {
		if id != failed && reaches(before, id, -1) && !reaches(after, id, failed) {
			count++
		}
	}
	return count
}

func randomMap(t *testing.T, seed uint64) Options {
	random := rand.New(rand.NewPCG(seed, 0))
	size, connections := 4+random.IntN(20), []topology.Connection{perfect(0, 1)}
	for range size + random.IntN(size/2) {
		if c := perfect(random.IntN(size), random.IntN(size)); c.A != c.B {
			c.BToA = float64(min(random.IntN(10), 1))
			c.A, c.B = min(c.A, c.B), max(c.A, c.B)
			connections = append(connections, c)
		}
	}
	return numbered(t, size, connections, [][]string{nil, {"0"}, {"0", "2"}, {"0", "2", "3"}}[random.IntN(4)]...)
}

func TestCutOffCountsEqualThoseOfRemovingEachNodeAndLinkInTurn(t *testing.T) {
	weak := 0
	for seed := range uint64(200) {
		o, got, want := randomMap(t, seed), map[string]int{}, map[string]int{}
		for _, point := range meshOf(t, o).weakPoints() {
			got[point.String()] = point.NodesLost
		}
		for id := range o.Map.Len() {
			if lost := naiveCutOff(t, o, id, func(_ int, c topology.Connection) bool { return c.A == id || c.B == id }); lost > 0 {
				want[strconv.Itoa(id)] = lost
			}
		}
		for i, c := range o.Map.Connections() {
			if lost := naiveCutOff(t, o, -1, func(other int, _ topology.Connection) bool { return other == i }); lost > 0 {
				want[fmt.Sprintf("the link %d to %d", c.A, c.B)] = lost
			}
		}
		if weak += len(want); !cmp.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
	if weak < 500 {
		t.Errorf("only %d weak points were met", weak)
	}
}

func TestWeakPointsAreTheLossesThatLast(t *testing.T) {
	twoServers := []string{"gw1 -c- gw2", "gw1 -v- a", "gw2 -v- b"}
	for _, c := range []struct {
		name, tunnels string
		statements    []string
		want          string
	}{
		{"a server whose routers dial another is none", "redial", twoServers, "the uplink of a: a; the uplink of b: b"},
		{"with fixed tunnels it is", "fixed", twoServers, "gw1: a; gw2: b; the link a to gw1: a; the link b to gw2: b"},
		{"a mesh's only server", "redial", []string{"gw1 -v- a -v- gw1", "a -w- b"}, "gw1: a b; the uplink of a: a b; a: b; the link a to b: b"},
		{"the server of another mesh is no help", "redial", twoServers[1:], "gw1: a; gw2: b; the uplink of a: a; the uplink of b: b"},
		{"a server that stands by is", "redial", twoServers[:2], "the uplink of a: a"},
		{"two tunnels share one uplink", "redial", []string{"gw1 -c- gw2", "gw1 -v- a -v- gw2"}, "the uplink of a: a"},
		{"a second uplink saves the site", "redial", append([]string{"a -w- b"}, twoServers...), ""},
		{"a cable to a server is not redialled", "redial", []string{"gw1 -c- gw2", "gw2 -v- b -v- gw1", "gw1 -c- c"}, "gw1: c; the uplink of b: b; the link c to gw1: c"},
		{
			"routers stay with a server that has lost its gateway", "redial", []string{"gw1 -c- s", "gw1 -v- a", "b -v- s -v- c"},
			"gw1: a b c s; the link gw1 to s: b c s; the uplink of a: a; the uplink of b: b; the uplink of c: c",
		},
		{
			"but one whose own server dies may lead them out", "redial", []string{"gw1 -c- gw2", "gw2 -v- z", "gw1 -c- s", "gw1 -v- a", "a -w- b", "b -v- s -v- c"},
			"the uplink of c: c; the uplink of z: z",
		},
		{"a dead router joins no VPN links", "redial", []string{"gw -v- a -v- b"}, "gw: a b; the uplink of a: a b; a: b; the link a to b: b"},
		{"more clients come first", "redial", []string{"a -w- gw -w- b", "b [clients=2]"}, "gw: a b; the link b to gw: b; the link a to gw: a"},
	} {
		o := drawn(t, c.statements...)
		o.Values["tunnels"] = c.tunnels
		var got []string
		for _, p := range meshOf(t, o).weakPoints() {
			got = append(got, p.String()+": "+names(p.CutOff))
		}
		expect(t, c.name, strings.Join(got, "; "), c.want)
	}
}

func TestAnUplinkNamesItsRouterAndItsServer(t *testing.T) {
	p := meshOf(t, drawn(t, "gw1 -c- gw2", "gw2 -v- r", "r [clients=3]", "r -w- s", "s [clients=4]")).weakPoints()[0]
	if p.Kind != UplinkKind || p.Node.Name != "r" || p.Peer.Name != "gw2" || p.NodesLost != 2 || p.ClientsLost != 7 {
		t.Errorf("got %+v", p)
	}
}

func TestWithNoGatewayTheLargestPartIsNotCutOff(t *testing.T) {
	a := run(t, numbered(t, 5, []topology.Connection{perfect(0, 1), perfect(1, 2), perfect(2, 3), perfect(3, 4)}))
	if worst := a.WeakPoints[0]; worst.Node.Name != "2" || worst.NodesLost != 2 || len(a.WeakPoints) != 7 {
		t.Errorf("the weak points are %+v", a.WeakPoints)
	}
	if end := a.node("0"); a.Destinations != 5 || end.Hops != 2.5 || end.NextHop != (Ref{}) {
		t.Errorf("%d destinations, and %+v", a.Destinations, end)
	}
}

func TestTunnelServersStandForTheGatewaysThatAMapDoesNotMark(t *testing.T) {
	o := drawn(t, "a -v- s1 -v- b", "c -v- s2 -v- d", "b -w- c")
	a := run(t, o)
	expect(t, "the gateways", names(a.Gateways), "s1 s2")
	expect(t, "the weakest point", a.WeakPoints[0].String(), "the uplink of a")
	if !strings.Contains(a.Notes[0], "each tunnel server is taken for one, 2 in all") {
		t.Errorf("the notes are %q", a.Notes)
	}
	o.Values["tunnels"] = "fixed"
	expect(t, "the gateways with fixed tunnels", len(run(t, o).Gateways), 0)
}
