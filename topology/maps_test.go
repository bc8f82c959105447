package topology_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

const detailedMap = `{"nodes": [
	{"node_id": "0200000000a1", "hostname": "gate", "is_gateway": true, "location": {"latitude": 53.1, "longitude": 8.8}},
	{"node_id": "b2", "hostname": "inn", "clients": 3, "gateway": "02:00:00:00:00:A1", "gateway_nexthop": "tunnel-1"},
	{"node_id": "c3", "hostname": "mill", "gateway": "elsewhere", "gateway_nexthop": "b2", "location": {"latitude": 53.2, "longitude": 8.9}}],
"links": [
	{"source": "b2", "target": "0200000000a1", "type": "vpn", "source_tq": 1, "target_tq": 0.01, "target_addr": "tunnel-1", "source_mbit": 10, "target_mbit": 50},
	{"source": "b2", "target": "c3", "type": "wifi", "source_tq": 0.5, "target_tq": 0.9, "source_addr": "=r, 1", "target_addr": "r1"},
	{"source": "c3", "target": "b2", "type": "wifi", "source_tq": 0.25, "target_tq": 0.75, "source_addr": "r2", "target_addr": "r2"},
	{"source": "b2", "target": "c3", "type": "other", "source_tq": 0.1, "target_tq": 0.1, "bandwidth_mbit": 100}]}`

func TestAMapKeepsWhatItKnows(t *testing.T) {
	g, _ := formattest.Read(t, detailedMap, topology.ReadOptions{})
	connections := []topology.Connection{
		{A: 0, B: 1, AToB: 0.01, BToA: 1, Type: topology.VPN, InterfaceA: "tunnel-1", RateA: 50, RateB: 10},
		{A: 1, B: 2, AToB: 0.1, BToA: 0.1, Type: topology.Wired, RateA: 100, RateB: 100},
		{A: 1, B: 2, AToB: 0.5, BToA: 0.9, Type: topology.Wifi, InterfaceA: "=r, 1", InterfaceB: "r1"},
		{A: 1, B: 2, AToB: 0.75, BToA: 0.25, Type: topology.Wifi, InterfaceA: "r2", InterfaceB: "r2"},
	}
	details := []topology.Details{
		{FileID: "b2", Clients: 3, Gateway: 0, NextHop: 0},
		{FileID: "c3", Gateway: topology.NoNode, MissingGateway: "elsewhere", NextHop: 1, Location: &topology.Coordinates{Latitude: 53.2, Longitude: 8.9}},
	}
	diff := cmp.Diff(connections, g.Connections()) + cmp.Diff(details, []topology.Details{g.Details(1), g.Details(2)})
	if diff != "" || !g.Details(0).IsGateway || g.Quality(1, 2) != 0.75 || g.Quality(2, 1) != 0.9 {
		t.Errorf("%s\n%s", formattest.Outline(g), diff)
	}
}

func TestFormatsCarryWhatAMapKnowsOrSayThatTheyDoNot(t *testing.T) {
	g, _ := formattest.Read(t, detailedMap, topology.ReadOptions{})
	for _, f := range topology.Formats() {
		var file strings.Builder
		notes, err := topology.Write(&file, g, f)
		if want := map[topology.Format]int{topology.Edges: 3, topology.CSV: 2}[f]; len(notes) != want || err != nil {
			t.Errorf("%s: notes %q, error %v", f, notes, err)
		}
		formattest.ExpectRoundTrip(t, g, f)
	}
}

func TestRandomParallelLinksSurviveEveryFormat(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...float64) float64 { return choices[rng.IntN(len(choices))] }
	for range 200 {
		var connections []topology.Connection
		for i := range 1 + rng.IntN(5) {
			c := topology.Connection{A: rng.IntN(2), B: 2, AToB: pick(0.5, 1), BToA: pick(0, 0.25, 1, 1), Type: topology.LinkTypes()[rng.IntN(4)], RateA: pick(0, 6), RateB: pick(0, 6, 54)}
			if rng.IntN(2) == 0 {
				c.InterfaceA, c.InterfaceB = fmt.Sprint("if", i), "wlan0"
			}
			if rng.IntN(2) == 0 {
				c.AToB, c.BToA = c.BToA, c.AToB
			}
			connections = append(connections, c)
		}
		g, err := topology.FromConnections([]topology.Node{{Name: "a"}, {Name: "b"}, {Name: "c"}}, connections)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range topology.Formats() {
			formattest.ExpectRoundTrip(t, g, f)
		}
	}
}

func adjust(t *testing.T, text string, a topology.Adjustments) *topology.Graph {
	t.Helper()
	g, _ := formattest.Read(t, text, topology.ReadOptions{})
	g, _, err := g.Adjust(a)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestQualityAndRateAreOverriddenByType(t *testing.T) {
	g := adjust(t, detailedMap, topology.Adjustments{
		Quality: map[topology.LinkType]float64{topology.VPN: 0.9, topology.Wifi: 0}, Rate: map[topology.LinkType]float64{topology.Wired: 1000},
	})
	want := []topology.Connection{
		{A: 0, B: 1, AToB: 0.9, BToA: 0.9, Type: topology.VPN, InterfaceA: "tunnel-1", RateA: 50, RateB: 10},
		{A: 1, B: 2, AToB: 0.1, BToA: 0.1, Type: topology.Wired, RateA: 1000, RateB: 1000},
	}
	if id, _ := g.ID("c3"); !slices.Equal(g.Connections(), want) || id != 2 || g.Details(1).Clients != 3 {
		t.Errorf("connections %+v, details %+v", g.Connections(), g.Details(1))
	}
	oneWay := adjust(t, "a -> b", topology.Adjustments{Quality: map[topology.LinkType]float64{topology.UnknownLink: 0.5}})
	if got := formattest.Outline(oneWay); got != "a>b:0.5/0" {
		t.Errorf("a one-way link became %s", got)
	}
}

func TestAddedGatewaysGetOnlyTheLinksThatNodesReport(t *testing.T) {
	g := adjust(t, `{"nodes": [
		{"node_id": "n1", "gateway": "g1", "gateway_nexthop": "tunnel-1"},
		{"node_id": "n2", "gateway": "g1", "gateway_nexthop": "tunnel-1"},
		{"node_id": "n3", "gateway": "g2", "gateway_nexthop": "tunnel-1"},
		{"node_id": "n4", "gateway": "g1", "gateway_nexthop": "n1"},
		{"node_id": "n5", "gateway": "g1", "gateway_nexthop": "gone"}, {"node_id": "gone", "is_online": false},
		{"node_id": "n6", "gateway": "g3", "gateway_nexthop": "g3"}, {"node_id": "g3", "is_online": false},
		{"node_id": "n7", "gateway": "g4", "gateway_nexthop": "tunnel-4"}, {"node_id": "g4"}],
		"links": [{"source": "n1", "target": "n4"}]}`, topology.Adjustments{AddGateways: true})
	const want = "g1>g2:1/1 g1>n1:1/1 g1>n2:1/1 g1>n3:1/1 g3>n6:1/1 g4>n7:1/1 n1>n4:1/1 n5"
	third, _ := g.ID("n3")
	if d := g.Details(third); formattest.Outline(g) != want || d.Gateway != 1 || d.NextHop != topology.NoNode || !g.Details(0).IsGateway || g.Doubts() != nil {
		t.Errorf("%s with %+v and doubts %q", formattest.Outline(g), d, g.Doubts())
	}
}

func TestAGeneratedGraphHasOneConnectionForEachPair(t *testing.T) {
	g, _ := topology.Generate("ring:3", 1)
	want := []topology.Connection{{A: 0, B: 1, AToB: 1, BToA: 1}, {A: 0, B: 2, AToB: 1, BToA: 1}, {A: 1, B: 2, AToB: 1, BToA: 1}}
	if d := g.Details(1); !slices.Equal(g.Connections(), want) || d != (topology.Details{FileID: "1", Gateway: topology.NoNode, NextHop: topology.NoNode}) {
		t.Errorf("connections %v, details %+v", g.Connections(), d)
	}
}

func TestFromConnectionsRefusesWhatIsNoLink(t *testing.T) {
	for want, c := range map[string]topology.Connection{
		"outside": {B: 2, AToB: 1}, "itself": {AToB: 1}, "qualities 0 and 0": {B: 1}, "qualities 1 and NaN": {B: 1, AToB: 1, BToA: math.NaN()},
		"rates -1": {B: 1, AToB: 1, RateA: -1}, "unknown type": {B: 1, AToB: 1, Type: "laser"},
	} {
		if _, err := topology.FromConnections([]topology.Node{{Name: "a"}, {Name: "b"}}, []topology.Connection{c}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWithDetailsRefusesWhatNoNodeHas(t *testing.T) {
	g, _ := topology.Generate("line:1", 1)
	for want, d := range map[string]topology.Details{
		"outside 0 to 0": {NextHop: 1}, "-1 clients": {Clients: -1}, "not on Earth": {Location: &topology.Coordinates{Latitude: 91}},
		"interval 0 is out of bounds": {Settings: topology.Settings{Interval: topology.Optional{Stated: true}}},
	} {
		_, err := g.WithDetails([]topology.Details{d})
		expect.Error(t, err, want)
	}
	_, err := g.WithDetails(nil)
	expect.Error(t, err, "details of 0 nodes")
}

func TestAMapSaysWhichUplinksItLacks(t *testing.T) {
	for statements, want := range map[string]string{
		"a [gateway=g]; b [gateway=g]":                  "lacks 1 gateway, named by 2 nodes",
		"g; a [gateway=g gateway_nexthop=tunnel]":       "lacks the link from 1 node",
		"g -- a; a [gateway=g gateway_nexthop=unnamed]": "",
	} {
		g, _ := readDOT(t, statements)
		if got := g.MissingUplinks(); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s gives %q, want %q", statements, got, want)
		}
	}
}
