package topology

import (
	"math"
	"testing"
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

var jsonReadings = []reading{
	{text: `{"links": [{"source": 1, "target": "2"}, {"Source": " 1", "TARGET": 3.0}]}`, want: "1>2:1/1 1>3:1/1"},
	{text: `{"links": [{"source": 1, "target": 2, "source_tq": "50%", "target_tq": 0.25}]}`, want: "1>2:0.5/0.25"},
	{text: `{"links": [{"source": 1, "target": 2, "source_tq": 0, "target_tq": 0.25}]}`, want: "1>2:0.25/0.25", note: "at one end"},
	{text: `{"links": [{"source": 1, "target": 2, "source_tq": 0, "target_tq": 0}]}`, want: "1>2:1/1", note: "at both ends"},
	{text: `{"links": [{"source": 1, "target": 2, "source_tq": 0.5, "target_tq": 0.25},
		{"source": 2, "target": 1, "source_tq": 0.75, "target_tq": 0.1}]}`, want: "1>2:0.5/0.75", note: "1 parallel link"},
	{text: `{"nodes": [{"id": 1}, {"id": 3}], "links": [{"source": 1, "target": 2}]}`, want: "1>2:1/1 3", note: "1 node that only links mention"},
	{text: `{"directed": true, "edges": [{"source": 1, "target": 2}]}`, want: "1>2:1/0"},
	{text: twinHosts, want: "roof (a1)>roof (b2):1/1 mill", note: "1 offline node (line 5)"},
	{text: twinHosts, want: "a1>b2:1/1 c3", note: "1 link to offline nodes", options: ReadOptions{IDs: true}},
	{text: netJSON(`"ETX"`, costing("4")), want: "a>b:0.5/0.5", note: "1/sqrt(ETX)"},
	{text: netJSON(`"etx_ff"`, costing("4")+`, {"source": "b", "target": "a", "cost": 1}`), want: "a>b:0.5/1", note: "ETX"},
	{text: netJSON(`"TQ"`, costing("0.5")), want: "a>b:0.5/0.5", note: "from 0 to 1"},
	{text: netJSON(`"TQ"`, costing("51")), want: "a>b:0.2/0.2", note: "from 0 to 255"},
	{text: netJSON(`"TQ"`, costing("1.25")), want: "a>b:0.8/0.8", options: ReadOptions{Unit: Inverse}},
	{text: netJSON("null", costing("1")), want: "a>b:1/1", note: "count hops"},
	{text: netJSON(`"airtime"`, costing("300")), want: "a>b:1/1", options: ReadOptions{Unit: NoUnit}},
}

func TestJSONMaps(t *testing.T) { expectReadings(t, jsonReadings) }

var jsonRefusals = map[string]string{
	"{\n\"links\": [\n{\"source\": 1,,":                            "3: the JSON is broken",
	`{"links": []} {}`:                                             "1: the JSON is broken",
	"// ours\n{\n\"links\": []}":                                   "1: the JSON is broken",
	`[1, 2]`:                                                       `1: this JSON has no "links"`,
	`{"type": "NetworkCollection"}`:                                "1: this is a NetJSON NetworkCollection",
	`{"links": {}}`:                                                `1: "links" is not a list`,
	"{\"links\": [],\n\"links\": []}":                              `2: "links" is given twice`,
	"\n{\"links\": [\n{\"source\": 1}]}":                           `3: a link needs a "source" and a "target"`,
	`{"links": [{"source": 1, "target": [2]}]}`:                    `1: a link needs`,
	`{"links": [], "nodes": [{"name": "a"}]}`:                      `1: a node needs its "id"`,
	"{\"links\": [], \"nodes\": [{\"id\": 1},\n{\"id\": \"1\"}]}":  `2: node "1" is already listed on line 1`,
	`{"links": [{"source": 1, "target": 2, "source_tq": 200}]}`:    `1: the quality "200" is outside`,
	`{"links": [], "nodes": [{"node_id": 1, "is_online": false}]}`: " every node is offline",
	netJSON(`"ETX"`, costing("0.5")):                               `1: the quality "0.5" is outside 1 and up`,
	netJSON(`"TQ"`, costing("1.25")):                               "1: costs from 1.25 to 1.25 may be TQ or 255/TQ",
	netJSON(`"airtime"`, costing("300")):                           `1: costs in the metric "airtime"`,
	netJSON("null", costing("0.5")):                                `1: the file has no "metric"`,
}

func TestWrongAndAmbiguousJSONIsRefused(t *testing.T) { expectRefusals(t, jsonRefusals) }

func TestCoordinatesBecomeMetresWithNorthUp(t *testing.T) {
	g, _ := read(t, twinHosts, ReadOptions{})
	at := func(id string) (Point, bool) {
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
