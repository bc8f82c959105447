package topology_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

func node(t *testing.T, g *topology.Graph, name string) topology.Details {
	t.Helper()
	id, err := g.ID(name)
	expect.NoError(t, err)
	return g.Details(id)
}

func mapOf(nodes, links string) string { return `{"nodes": [` + nodes + `], "links": [` + links + `]}` }

func TestAMACAddressStandsForItsNode(t *testing.T) {
	g, source := formattest.Read(t, mapOf(`
		{"node_id": "gate", "mac": "02:00:00:00:00:01"},
		{"node_id": "inn", "mac": " 02:00:00:00:00:02 ", "gateway": "02:00:00:00:00:01"},
		{"node_id": "mill", "gateway": "02:00:00:00:00:01", "gateway_nexthop": "02:00:00:00:00:02"}`,
		`{"source": "02:00:00:00:00:01", "target": "inn"}, {"source": "mill", "target": "02:00:00:00:00:02", "target_addr": "wlan0"}`), topology.ReadOptions{})
	expect.Equal(t, "names", g.Names(), []string{"gate", "inn", "mill"})
	expect.Equal(t, "links", g.Connections(), []topology.Connection{
		{A: 0, B: 1, AToB: 1, BToA: 1, InterfaceA: "02:00:00:00:00:01"}, {A: 1, B: 2, AToB: 1, BToA: 1, InterfaceA: "wlan0"},
	})
	expect.Equal(t, "mill", g.Details(2), topology.Details{FileID: "mill", Gateway: 0, NextHop: 1})
	expect.Equal(t, "notes", source.Notes, nil)
}

func TestAnAddressYieldsToAnIDAndMustHaveOneOwner(t *testing.T) {
	const link = `{"source": "m", "target": "c"}`
	formattest.ExpectReadings(t, []formattest.Reading{
		{Text: mapOf(`{"id": "a", "mac": "m"}, {"id": "b"}, {"id": "c"}`, link), Want: "a>c:1/1 b"},
		{Text: mapOf(`{"id": "m"}, {"id": "a", "mac": "m"}, {"id": "c"}`, link), Want: "c>m:1/1 a"},
		{Text: mapOf(`{"id": "a", "mac": "m"}, {"id": "b", "mac": "m"}, {"id": "c"}`, link), Want: "c>m:1/1 a b", Note: "1 node that only links mention"},
		{Text: mapOf(`{"id": "a", "mac": "m"}, {"id": "a", "mac": "m"}, {"id": "c"}`, link), Want: "a>c:1/1", Note: "1 repeated node"},
	})
}

func TestNodesAreNamedByLabelsThatTellThemApart(t *testing.T) {
	long := strings.Repeat("x", 1000)
	formattest.ExpectReadings(t, []formattest.Reading{
		{Text: mapOf(`{"id": 1, "hostname": "inn", "label": "no"}, {"id": 2, "label": "mill", "name": "no"}, {"id": 3}`, ""), Want: "3 inn mill"},
		{Text: mapOf(`{"id": "a"}, {"id": "b", "name": "a"}`, ""), Want: "a a (b)", Note: "behind the name of 1 node"},
		{Text: mapOf(`{"id": 1, "name": "a"}, {"id": 2, "name": "a"}, {"id": 3, "name": "a (1)"}`, ""), Want: "1 2 3", Note: "all nodes by their ids"},
		{Text: mapOf(`{"id": 1, "name": "`+long+`"}, {"id": 2, "name": "`+long+`y"}`, ""), Want: "2 " + long},
		{Text: mapOf(`{"id": 1, "name": "`+long+`"}, {"id": 2, "name": "`+long+`"}`, ""), Want: "1 2", Note: "all nodes by their ids"},
	})
}

func TestRepeatedEntriesAddWhatTheFirstOnlineOneLacks(t *testing.T) {
	g, _ := formattest.Read(t, mapOf(`
		{"id": "a", "is_online": false, "name": "old", "clients": 9},
		{"id": "a", "clients": 2, "x": 1, "y": 2, "hop_penalty": 5, "is_gateway": true, "is_server": true, "gateway_nexthop": "b"},
		{"id": "a", "is_online": "no", "name": "older", "domain": "south"},
		{"id": "a", "name": "inn", "clients": 3, "x": 3, "y": 4, "hop_penalty": 6, "domain": "north", "gateway": "b", "gateway_nexthop": "c"},
		{"id": "b"}`, ""), topology.ReadOptions{})
	expect.Equal(t, "details", node(t, g, "inn"), topology.Details{
		FileID: "a", Clients: 2, IsGateway: true, IsServer: true, Domain: "north", Gateway: 0, NextHop: 0,
		Settings: topology.Settings{HopPenalty: topology.Optional{Value: 5, Stated: true}},
	})
	at, _ := g.Position(1)
	expect.Equal(t, "position", at, topology.Point{X: 1, Y: 2})
}

func TestValuesThatANodeCannotHaveAreIgnored(t *testing.T) {
	const clients, position = "Ignored the clients of 1 node", "Ignored the position of 1 node"
	for values, note := range map[string]string{
		`"clients": -1`: clients, `"clients": 1.5`: clients, `"clients": "many"`: clients, `"clients": 2e9`: clients, `"clients": 0`: "",
		`"x": 1`: position, `"y": 1`: position, `"x": 1, "y": -1e200`: position, `"lat": 50`: position, `"lon": 8`: position,
		`"lat": -91, "lon": 8`: position, `"lat": 50, "lon": 181`: position,
		`"gateway": ["b"], "domain": "` + strings.Repeat("x", 1001) + `"`: "", `"is_gateway": "no", "gateway": true`: "",
	} {
		text := mapOf(`{"id": "a", `+values+`}`, "")
		formattest.ExpectReadings(t, []formattest.Reading{{Text: text, Want: "a", Note: note}})
		g, _ := formattest.Read(t, text, topology.ReadOptions{})
		if _, placed := g.Position(0); placed || g.Details(0) != (topology.Details{FileID: "a", Gateway: topology.NoNode, NextHop: topology.NoNode}) {
			t.Errorf("%s gives %+v, and placed is %v", values, g.Details(0), placed)
		}
	}
}

// A degree is 111,194.93 m along a meridian or the equator.
func TestPositionsAreMetresFromTheMedianLocation(t *testing.T) {
	g, source := formattest.Read(t, mapOf(`
		{"id": 0, "lat": 0, "lng": 179}, {"id": 1, "lat": 1, "long": 178}, {"id": 2, "lat": -2, "lon": -180},
		{"id": 3, "lat": 0, "lon": 179.5}, {"id": 4, "lat": 0, "lon": 180}, {"id": 5, "lat": 80, "lon": 10, "x": 7, "y": 8}, {"id": 6, "lat": 99, "lon": 0, "x": 1, "y": 2}`,
		""), topology.ReadOptions{})
	for id, want := range []topology.Point{{}, {X: -111194.93, Y: -111194.93}, {X: 111194.93, Y: 222389.85}, {X: 55597.46}, {X: 111194.93}, {X: 7, Y: 8}, {X: 1, Y: 2}} {
		got, _ := g.Position(id)
		expect.Equal(t, "the position of "+g.Name(id), got, want)
	}
	expect.Equal(t, "notes", source.Notes, nil)
}

func TestXAndYBecomeALocationOnlyIfTheyAreOnEarth(t *testing.T) {
	text := mapOf(`{"id": 0, "x": 50, "y": 100}, {"id": 1, "x": 1, "y": 2, "lat": 3, "lon": 4}`, "")
	g, _ := formattest.Read(t, text, topology.ReadOptions{Axes: topology.LatLon})
	expect.Equal(t, "locations", []*topology.Coordinates{g.Details(0).Location, g.Details(1).Location},
		[]*topology.Coordinates{{Latitude: 50, Longitude: 100}, {Latitude: 3, Longitude: 4}})
	g, source := formattest.Read(t, text, topology.ReadOptions{Axes: topology.LonLat})
	if _, placed := g.Position(0); placed {
		t.Error("a latitude of 100 gave a position")
	}
	expect.Contains(t, strings.Join(source.Notes, " "), "Ignored the position of 1 node")
}

func TestMostNodesMustLieInOneRegionForXAndYToBeDegrees(t *testing.T) {
	for points, want := range map[string]bool{
		"50.5,8 51,8.5 52,9": true, "50.5,8 51,8 52,9": false, "50.5,8 50.5,9 50,8 50,9": false, "50.5,8 0,0 0,0": true,
		"50.5,8 50.5,18 50.5,28": false, "40.5,8 50.5,8 60.5,8": false, "47.5,8 50.5,8 60.5,8": true, "95.5,8": false, "6.5,6.5": false, "7.5,7.5": true,
	} {
		var nodes []string
		for id, point := range strings.Fields(points) {
			x, y, _ := strings.Cut(point, ",")
			nodes = append(nodes, fmt.Sprintf(`{"id": %d, "x": %s, "y": %s}`, id, x, y))
		}
		g, _ := formattest.Read(t, mapOf(strings.Join(nodes, ","), ""), topology.ReadOptions{})
		expect.Equal(t, points+" are degrees", g.Details(0).Location != nil, want)
	}
}
