package nodelink_test

import (
	"math"
	"slices"
	"testing"

	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

func netJSON(metric, links string) string {
	return `{"type": "NetworkGraph", "metric": ` + metric + `, "links": [` + links + `]}`
}

func costing(cost string) string { return `{"source": "a", "target": "b", "cost": ` + cost + `}` }

const twinHosts = `{"nodes": [
	{"node_id": "a1", "hostname": "roof", "location": {"latitude": 60, "longitude": 10}},
	{"node_id": "b2", "hostname": "roof", "location": {"latitude": 60.001, "longitude": 10.001}},
	{"node_id": "c3", "hostname": "mill", "location": {"latitude": 0, "longitude": 0}},
	{"node_id": "d4", "hostname": "mill", "is_online": false}],
	"links": [{"source": "a1", "target": "b2"}, {"source": "c3", "target": "d4"}]}`

var jsonReadings = []formattest.Reading{
	{Text: `{"links": [{"source": 1, "target": "2"}, {"Source": " 1", "TARGET": 3.0}]}`, Want: "1>2:1/1 1>3:1/1"},
	{Text: `{"links": [{"source": 1, "target": 2, "source_tq": "50%", "target_tq": 0.25}]}`, Want: "1>2:0.5/0.25"},
	{Text: `{"links": [{"source": 1, "target": 2, "source_tq": 0, "target_tq": 0.25}]}`, Want: "1>2:0.25/0.25", Note: "at one end"},
	{Text: `{"links": [{"source": 1, "target": 2, "source_tq": 0, "target_tq": 0}]}`, Want: "1 2", Note: "1 dead link"},
	{Text: `{"links": [{"source": 1, "target": 2, "source_tq": 0.5, "target_tq": 0.25},
		{"source": 2, "target": 1, "source_tq": 0.75, "target_tq": 0.1}]}`, Want: "1>2:0.5/0.75", Note: "1 parallel link"},
	{Text: `{"nodes": [{"id": 1}, {"id": 3}], "links": [{"source": 1, "target": 2}]}`, Want: "1>2:1/1 3", Note: "1 node that only links mention"},
	{Text: `{"directed": true, "edges": [{"source": 1, "target": 2}]}`, Want: "1>2:1/0"},
	{Text: twinHosts, Want: "roof (a1)>roof (b2):1/1 mill", Note: "1 offline node (line 5)"},
	{Text: twinHosts, Want: "a1>b2:1/1 c3", Note: "1 link to offline nodes", Options: topology.ReadOptions{IDs: true}},
	{Text: netJSON(`"ETX"`, costing("4")), Want: "a>b:0.5/0.5", Note: "1/sqrt(ETX)"},
	{Text: netJSON(`"etx_ff"`, costing("4")+`, {"source": "b", "target": "a", "cost": 1}`), Want: "a>b:0.5/1", Note: "ETX"},
	{Text: netJSON(`"TQ"`, costing("0.5")), Want: "a>b:0.5/0.5", Note: "from 0 to 1"},
	{Text: netJSON(`"TQ"`, costing("51")), Want: "a>b:0.2/0.2", Note: "from 0 to 255"},
	{Text: netJSON(`"TQ"`, costing("1.25")), Want: "a>b:0.8/0.8", Options: topology.ReadOptions{Unit: topology.Inverse}},
	{Text: netJSON("null", costing("1")), Want: "a>b:1/1", Note: "count hops"},
	{Text: netJSON(`"airtime"`, costing("300")), Want: "a>b:1/1", Options: topology.ReadOptions{Unit: topology.NoUnit}},
}

func TestJSONMaps(t *testing.T) { formattest.ExpectReadings(t, jsonReadings) }

var jsonRefusals = map[string]string{
	"{\n\"links\": [\n{\"source\": 1,,":                            "3: the JSON is broken",
	`{"links": []} {}`:                                             "1: the JSON is broken",
	"// ours\n{\n\"links\": []}":                                   "1: the JSON is broken",
	`[1, 2]`:                                                       `1: this JSON has no "links"`,
	`{"type": "NetworkCollection"}`:                                "1: this NetJSON NetworkCollection has no",
	`{"links": {}}`:                                                `1: "links" is not a list`,
	"{\"links\": [],\n\"links\": []}":                              `2: "links" is given twice`,
	"\n{\"links\": [\n{\"source\": 1}]}":                           `3: a link needs a "source" and a "target"`,
	`{"links": [{"source": 1, "target": {}}]}`:                     `1: a link needs`,
	`{"links": [], "nodes": [{"name": "a"}]}`:                      `1: a node needs its "id"`,
	`{"links": [{"source": 1, "target": 2, "source_tq": 200}]}`:    `1: the quality "200" is outside`,
	`{"links": [], "nodes": [{"node_id": 1, "is_online": false}]}`: " every node is offline",
	netJSON(`"ETX"`, costing("0.5")):                               `1: the quality "0.5" is outside 1 and up`,
	netJSON(`"TQ"`, costing("2")):                                  "1: costs from 2 to 2 may be TQ or 255/TQ",
	netJSON(`"airtime"`, costing("300")):                           `1: costs in the metric "airtime"`,
	netJSON("null", costing("0.5")):                                `1: the file has no "metric"`,
}

func TestWrongAndAmbiguousJSONIsRefused(t *testing.T) { formattest.ExpectRefusals(t, jsonRefusals) }

func TestCoordinatesBecomeMetresWithNorthUp(t *testing.T) {
	g, _ := formattest.Read(t, twinHosts, topology.ReadOptions{})
	at := func(id string) (topology.Point, bool) {
		node, err := g.ID(id)
		if err != nil {
			t.Fatal(err)
		}
		return g.Position(node)
	}
	southWest, _ := at("a1")
	northEast, _ := at("roof (b2)")
	// A thousandth of a degree is 111.2 m, and half of that along the 60th parallel.
	if dx, dy := northEast.X-southWest.X, northEast.Y-southWest.Y; math.Abs(dx-55.6) > 0.1 || math.Abs(dy+111.2) > 0.1 {
		t.Errorf("the second node is at %v, %v from the first", dx, dy)
	}
	if _, placed := at("c3"); placed {
		t.Error("0, 0 was taken for a position")
	}
}

func FuzzJSON(f *testing.F) {
	formattest.Fuzz(f, slices.Concat(jsonReadings, toolReadings), jsonRefusals, topology.NetJSON, topology.MeshnetLab, topology.Meshviewer)
}
