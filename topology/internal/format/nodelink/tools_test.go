package nodelink_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

func links(entries ...string) string {
	return `{"links": [{"source": "a", "target": "b", ` + strings.Join(entries, `}, {"source": "a", "target": "b", `) + `}]}`
}

func protocol(name, text string) string { return `{"protocol": "` + name + `", ` + text[1:] }

func collection(graphs ...string) string {
	return `{"type": "NetworkCollection", "collection": [{"type": "NetworkRoutes"}, ` + strings.Join(graphs, ", ") + `]}`
}

const (
	secondCosting = `, {"source": "b", "target": "c", "cost": `
	hopGlass      = `{"batadv": {"directed": true,
		"nodes": [{"id": "m1", "node_id": "a"}, {"id": "m2", "node_id": "b"}, {"id": "m3", "node_id": "b"}, {"id": "c"}],
		"links": [{"source": 0, "target": 1, "tq": 2, "type": "other"}, {"source": 1, "target": 0, "tq": 1.25, "type": "wireless"},
			{"source": 2, "target": 3, "tq": 4, "type": "fastd"}, {"source": 0, "target": 3, "tq": 0}]}}`
)

var twoGraphs = collection(netJSON(`"ETX"`, costing("1")), netJSON(`"ETX"`, costing("4")))

// toolReadings are files as particular tools write them.
var toolReadings = []formattest.Reading{
	{Text: links(`"source_tq": 0.2, "target_tq": 0.3`, `"source_tq": 0, "target_tq": 0`), Want: "a>b:0.2/0.3", Note: "1 dead link"},
	{Text: links(`"source_tq": 0`), Want: "a b", Note: "1 dead link"},
	{Text: links(`"source_tq": 0, "target_tq": 0`, `"type": null`), Want: "a b", Note: "1 dead link"},
	{Text: links(`"source_tq": 0, "target_tq": 0, "type": "wifi"`, `"type": "vpn"`), Want: "a>b:1/1", Note: "1 dead link"},
	{Text: links(`"target_tq": 0.4, "source_tq": null`), Want: "a>b:0.4/0.4", Note: "at one end"},
	{Text: links(`"source_tq": 0.2, "target_tq": 0.3, "type": "wifi"`, `"type": "vpn"`), Want: "a>b:0.2/0.3"},
	{Text: links(`"source_tq": 0.2, "target_tq": 0.3`, `"source_tq": 0.9, "target_tq": 0`), Want: "a>b:0.9/0.3", Note: "at one end"},
	{Text: links(`"bandwidth_mbit": "fast"`), Want: "a>b:1/1", Note: "Ignored a rate"},
	{Text: `{"nodes": [{"id": 1, "name": "inn"}, {"id": "1", "name": "mill"}], "links": []}`, Want: "inn", Note: "1 repeated node"},
	{Text: `{"nodes": [{"node_id": 1, "is_online": false}, {"node_id": 1, "hostname": "inn"}], "links": []}`, Want: "inn", Note: "1 repeated node"},
	{Text: `{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "edges": [{"source": [0, 0], "target": [0,1]}]}`, Want: "(0, 0)>(0, 1):1/1"},
	{Text: `{"nodes": [{"id": "b"}, {"id": "c"}, {"id": "a"}], "links": [{"source": 0, "target": 2}]}`, Want: "a>b:1/1 c", Note: "places in the list"},
	{Text: `{"directed": true, "edges": [{"source": 1, "target": 2}]}`, Want: "1>2:1/1", Options: topology.ReadOptions{Undirected: true}},
	{Text: `{"nodes": [{"id": "b"}, {"id": "a"}], "links": [{"source": "0", "target": 1}]}`, Want: "0>1:1/1 a b", Note: "only links mention"},
	{Text: `{"nodes": [{"id": "b"}, {"id": "a"}], "links": [{"source": 0, "target": 2}]}`, Want: "0>2:1/1 a b", Note: "only links mention"},
	{Text: `{"nodes": [{"id": "b"}, {"id": 7}], "links": [{"source": 0, "target": 1}]}`, Want: "0>1:1/1 7 b", Note: "only links mention"},
	{Text: `{"nodes": [{"id": "b", "mac": "1"}, {"id": "a"}], "links": [{"source": 0, "target": 1}]}`, Want: "0>b:1/1 a", Note: "only links mention"},
	{Text: `{"nodes": null, "extra": 1, "extra": 2, "links": [{"source": 0, "target": 1}]}`, Want: "0>1:1/1"},
	{Text: netJSON(`"TQ"`, costing("32")+secondCosting+"0}"), Want: "a>b:0.12549019607843137/0.12549019607843137 c", Note: "from 0 to 255"},
	{Text: netJSON(`"TQ"`, costing("40")+secondCosting+"1.25}"), Want: "a>b:0.025/0.025 b>c:0.8/0.8", Note: "255/TQ"},
	{Text: netJSON(`"TQ"`, costing("1")), Want: "a>b:1/1", Note: "from 0 to 1"},
	{Text: netJSON(`"hop_count"`, costing("3")), Want: "a>b:1/1", Note: "count hops"},
	{Text: netJSON(`"ETX"`, costing("256")), Want: "a>b:0.0625/0.0625", Note: "ETX"},
	{Text: netJSON(`"ETX"`, costing("1024")+secondCosting+"4}"), Want: "a>b:0.03125/0.03125 b>c:0.5/0.5", Note: "ETX"},
	{Text: netJSON(`"ETX"`, costing("65536")), Want: "a>b:0.00390625/0.00390625", Note: "ETX"},
	{Text: netJSON(`"ETX"`, costing("102")+secondCosting+"1024}"), Want: "a>b:1/1 b>c:1/1", Note: "by 1024"},
	{Text: netJSON("null", costing("1024")), Want: "a>b:0.0009765625/0.0009765625", Options: topology.ReadOptions{Unit: topology.Inverse}},
	{Text: netJSON("null", `{"source": "a", "target": "b"}`), Want: "a>b:1/1"},
	{Text: netJSON(`"ETX"`, costing(`9, "quality": 0.5, "reverse_quality": 0.25`)+secondCosting+"4}"), Want: "a>b:0.5/0.25 b>c:0.5/0.5", Note: "ETX"},
	{Text: netJSON(`"ETX"`, costing(`4, "quality": 1, "reverse_quality": 1`)), Want: "a>b:0.25/0.25", Options: topology.ReadOptions{Unit: topology.Inverse}},
	{Text: collection(netJSON(`"quality"`, costing("0.5"))), Want: "a>b:0.5/0.5"},
	{Text: hopGlass, Want: "a>b:0.5/0.8 b>c:0.25/0.25", Note: "1 dead link"},
	{Text: netJSON(`"TQ"`, costing("1.25")), Want: "a>b:0.8/0.8", Note: "255/TQ"},
	{Text: protocol("batman-adv", netJSON(`"TQ"`, costing(`"2.000"`))), Want: "a>b:0.5/0.5", Note: "255/TQ"},
	{Text: netJSON(`"ETX"`, costing("4096")+secondCosting+"4194304}"), Want: "a>b:0.5/0.5 c", Note: "by 1024"},
	{Text: protocol("OLSR", netJSON(`"etx_ffeth"`, costing("0.1")+secondCosting+"4096}")), Want: "a>b:1/1 c", Note: "1 dead link"},
	{Text: netJSON(`"ETX"`, costing(`4, "properties": {"quality": 7}`)), Want: "a>b:0.5/0.5", Note: "ETX"},
	{Text: netJSON(`"quality"`, costing(`0.5, "properties": {"reverse_quality": 0}`)), Want: "a>b:0.5/0"},
	{
		Text: `{"type": "NetworkGraph", "nodes": [{"id": "b"}, {"id": "a"}, {"id": "c", "local_addresses": ["b"]}], "links": [` + costing("1") + `]}`,
		Want: "a>c:1/1", Note: "1 repeated node",
	},
	{Text: collection(netJSON("null", ""), netJSON(`"ETX"`, costing("4"))), Want: "a>b:0.5/0.5", Note: "other graphs"},
	{Text: twoGraphs, Want: "a>b:0.5/0.5", Note: "ETX", Options: topology.ReadOptions{Graph: 2}},
}

func TestFilesOfTools(t *testing.T) { formattest.ExpectReadings(t, toolReadings) }

func TestAmbiguousFilesOfToolsAreRefused(t *testing.T) {
	formattest.ExpectRefusals(t, map[string]string{
		"{\"type\": \"NetworkGraph\",\n\"metric\": \"TQ\",\n\"links\": [" + costing("0.5") + secondCosting + "31}]}": "2: costs from 0.5 to 31 may be",
		netJSON("null", costing("1")+secondCosting+"2}"):                                                             `1: the file has no "metric"`,
		collection("\n"+netJSON("null", costing("1")), netJSON("null", costing("1"))):                                "1: this NetJSON NetworkCollection has 2 graphs",
		`{"links": [{"source": [], "target": 1}]}`:                                                                   "1: a link needs",
		`{"links": [{"source": [1, null], "target": 1}]}`:                                                            "1: a link needs",
		`{"batadv": {"nodes": [{"id": "a"}], "links": [{"source": -1, "target": 0}]}}`:                               "1: the source and target of a link must be places",
		twoGraphs: "1: this NetJSON NetworkCollection has 2 graphs: choose with --graph",
		`{"batadv": {"nodes": [{"id": "a"}], "links": [{"source": 0, "target": 1}]}}`: "1: the source and target of a link must be places",
	})
	_, _, err := topology.Read(strings.NewReader(collection(netJSON("null", costing("1")))), topology.ReadOptions{Graph: 2})
	expect.Error(t, err, "has 1 graph: choose with --graph")
}

func TestHopGlassGivesInterfacesAndTypes(t *testing.T) {
	g, _ := formattest.Read(t, hopGlass, topology.ReadOptions{})
	want := []topology.Connection{
		{A: 0, B: 1, AToB: 0.5, BToA: 0.8, Type: topology.Wifi, InterfaceA: "m1", InterfaceB: "m2"},
		{A: 1, B: 2, AToB: 0.25, BToA: 0.25, Type: topology.VPN, InterfaceA: "m3", InterfaceB: "c"},
	}
	if got := g.Connections(); !slices.Equal(got, want) {
		t.Errorf("connections %+v", got)
	}
}

func TestXAndYAreDegreesOnlyWhereTheyPlainlyAre(t *testing.T) {
	const town = `{"id": 0, "x": 60.5, "y": 10.5}, {"id": 1, "x": 60.501, "y": 10.5}, {"id": 2, "x": 0, "y": 0}, {"id": 3, "x": 605, "y": 10}`
	for _, c := range []struct {
		nodes    string
		axes     topology.Axes
		distance float64
	}{
		{town, "", 111.2}, {town, topology.LonLat, 109.3}, {town, topology.Plane, 0},
		{`{"id": 0, "x": 50, "y": 10}, {"id": 1, "x": 51, "y": 10}`, "", 1},
		{`{"id": 0, "x": 0.5, "y": 0.5}, {"id": 1, "x": 1.5, "y": 0.5}`, "", 1},
		{`{"id": 0, "x": 20.5, "y": 30.5}, {"id": 1, "x": 70.5, "y": 30.5}`, "", 50},
	} {
		g, _ := formattest.Read(t, `{"links": [], "nodes": [`+c.nodes+`]}`, topology.ReadOptions{Axes: c.axes})
		first, _ := g.Position(0)
		second, _ := g.Position(1)
		if got := first.Distance(second); math.Abs(got-c.distance) > 0.1 {
			t.Errorf("%s with axes %q: distance %v, want %v", c.nodes, c.axes, got, c.distance)
		}
		formattest.ExpectRoundTrip(t, g, topology.MeshnetLab)
	}
}

func TestTheDialectIsToldByItsMembers(t *testing.T) {
	for text, want := range map[string]topology.Format{
		`{"nodes": [{"node_id": "a"}, {"node_id": "b"}], "links": [{"source": 0, "target": 1, "bidirect": true}]}`: topology.FreifunkGraph,
		`{"nodes": [{"node_id": "a"}], "links": []}`:                                                               topology.Meshviewer,
		`{"nodes": [{"id": "a"}], "links": [], "metric": null}`:                                                    topology.MeshnetLab,
		`{"nodes": [{"id": "a"}], "links": [], "metric": "tq"}`:                                                    topology.NetJSON,
	} {
		_, source := formattest.Read(t, text, topology.ReadOptions{})
		expect.Equal(t, text, source.Format, want)
	}
}

func TestNetJSONAndGraphJSONKeepTheMediumOfALink(t *testing.T) {
	for text, want := range map[string]topology.Connection{
		netJSON(`"ETX"`, costing(`1, "properties": {"type": "wireless"}`)): {B: 1, AToB: 1, BToA: 1, Type: topology.Wifi},
		// Without a node for each interface, the entries for a pair are one link.
		`{"batadv": {"nodes": [{"id": "m1", "node_id": "a"}, {"id": "m2", "node_id": "b"}],
			"links": [{"source": 0, "target": 1, "tq": 4, "vpn": true}, {"source": 0, "target": 1, "tq": 2}]}}`: {B: 1, AToB: 0.5, BToA: 0.5, Type: topology.VPN},
	} {
		g, _ := formattest.Read(t, text, topology.ReadOptions{})
		expect.Equal(t, text, g.Connections(), []topology.Connection{want})
	}
}

func TestAMapIsWrittenInTheWordsOfFreifunkAndNetJSONWithAnETX(t *testing.T) {
	g, _ := formattest.Read(t, links(`"quality": 0.5, "reverse_quality": 0.25, "type": "wired", "source_interface": "wired"`), topology.ReadOptions{})
	for f, want := range map[topology.Format]string{topology.Meshviewer: `"type": "other", "source_addr": "wired"`, topology.NetJSON: `"cost": 8,`} {
		var file strings.Builder
		_, err := topology.Write(&file, g, f)
		expect.NoError(t, err)
		expect.Contains(t, file.String(), want)
	}
}
