package vis_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

// addresses writes @a1 as a MAC address.
var addresses = strings.NewReplacer("@", "02:00:00:00:00:")

// The same three routers in each syntax of batadv-vis. The second has two
// radios, and the first is linked to both.
var batadvFiles = []string{
	`digraph {
	subgraph "cluster_@a1" { "@a1" }
	"@a1" -> "@b1" [label="1.250"]
	"@a1" -> "@b2" [label="4.000"]
	"@a1" -> "@f1" [label="TT"]
	"@a1" -> "@f2" [label="TT"]
	subgraph "cluster_@b1" { "@b1" "@b2" [peripheries=2] }
	"@b1" -> "@a1" [label="2.000"]
	"@b2" -> "@c1" [label="1.000"]
	subgraph "cluster_@c1" { "@c1" }
}`,
	`{ "primary" : "@a1" }
{ "router" : "@a1", "neighbor" : "@b1", "label" : "1.250" }
{ "router" : "@a1", "neighbor" : "@b2", "label" : "4.000" }
{ "router" : "@a1", "gateway" : "@f1", "label" : "TT" }
{ "router" : "@a1", "gateway" : "@f2", "label" : "TT" }
{ "primary" : "@b1" }
{ "secondary" : "@b2", "of" : "@b1" }
{ "router" : "@b1", "neighbor" : "@a1", "label" : "2.000" }
{ "router" : "@b2", "neighbor" : "@c1", "label" : "1.000" }
{ "primary" : "@c1" }`,
	`{ "source_version" : "2024.0", "algorithm" : 4, "vis" : [
{ "primary" : "@a1", "clients" : [ "@f1", "@f2" ], "neighbors" : [
  { "router" : "@a1", "neighbor" : "@b1", "metric" : "1.250" }, { "router" : "@a1", "neighbor" : "@b2", "metric" : "4.000" } ] },
{ "primary" : "@b1", "secondary" : [ "@b2" ], "clients" : [], "neighbors" : [
  { "router" : "@b1", "neighbor" : "@a1", "metric" : "2.000" }, { "router" : "@b2", "neighbor" : "@c1", "metric" : "1.000" } ] },
{ "primary" : "@c1" } ] }`,
}

func TestEverySyntaxOfBatadvVisGivesTheSameRouters(t *testing.T) {
	mac := func(end string) string { return addresses.Replace("@" + end) }
	want := []topology.Connection{
		{A: 0, B: 1, AToB: 0.8, BToA: 0.5, InterfaceA: mac("a1"), InterfaceB: mac("b1")},
		{A: 0, B: 1, AToB: 0.25, BToA: 0.25, InterfaceA: mac("a1"), InterfaceB: mac("b2")},
		{A: 1, B: 2, AToB: 1, BToA: 1, InterfaceA: mac("b2"), InterfaceB: mac("c1")},
	}
	for _, text := range batadvFiles {
		g, source := formattest.Read(t, addresses.Replace(text), topology.ReadOptions{})
		if got := g.Connections(); !slices.Equal(got, want) || g.Len() != 3 || g.Details(0).Clients != 2 || source.Format != topology.BatadvVis {
			t.Errorf("%s\ngives %v, %+v and %+v as %s", text, g.Names(), got, g.Details(0), source.Format)
		}
	}
}

const (
	batmandDOT = `digraph topology
{
"10.0.0.1" -> "10.0.0.2"[label="4.00"]
"10.0.0.2" -> "10.0.0.1"[label="2.00"]
"10.0.0.1" -> "198.51.100.0/255.255.255.0"[label="HNA"]
"10.0.0.2" -> "0.0.0.0/0.0.0.0"[label="HNA"]
}`
	batmandJSON = `HTTP/1.0 200 OK
Content-type: application/json

[
	{ router : "10.0.0.1", neighbour : "10.0.0.2", label : 4.00 },
	{ router : "10.0.0.2", neighbour : "10.0.0.1", label : 2.00 },
	{ router : "10.0.0.2", gateway : "0.0.0.0/0.0.0.0", label : "HNA" }
]`
	olsrDOT = `digraph topology
{
"10.0.0.1" -> "10.0.0.2"[label="4.000", style=solid];
"10.0.0.1" -> "10.0.0.2"[label="4.000"];
"10.0.0.2" -> "10.0.0.3"[label="INFINITE"];
"10.0.0.3" -> "10.0.0.4"[label="0.100"];
"10.0.0.2" -> "0.0.0.0/0"[label="HNA"];
"0.0.0.0/0"[shape=diamond];
}`
	olsrOutline = "10.0.0.1>10.0.0.2:0.5/0.5 10.0.0.3>10.0.0.4:1/1"
)

var readings = []formattest.Reading{
	{Text: batmandDOT, Want: "10.0.0.1>10.0.0.2:0.25/0.5", Note: "2 announced networks"},
	{Text: batmandJSON, Want: "10.0.0.1>10.0.0.2:0.25/0.5", Note: "1 announced network"},
	{Text: `digraph topology { "10.0.0.1" -> "10.0.0.2"[label="2.00"] }`, Want: "10.0.0.1>10.0.0.2:0.5/0.5"},
	{Text: olsrDOT, Want: olsrOutline, Note: "1/sqrt(ETX)"},
	{Text: olsrDOT, Want: olsrOutline, Note: "1 dead link", Options: topology.ReadOptions{Unit: topology.ETX}},
	{
		Text: `digraph { subgraph cluster_mill { mill "mill-5" } "mill-5" -> inn [label="2.000"] mill -> phone [label=TT] }`,
		Want: "inn>mill:0.5/0.5", Note: "1 node that only links mention",
	},
	{Text: addresses.Replace(`digraph { "@a1" -> "@b1" [label=2] }`), Want: addresses.Replace("@a1>@b1:0.5/0.5")},
	{Text: addresses.Replace(`digraph { subgraph "cluster_@a1" { "@a1" "@a2" } }`), Want: addresses.Replace("@a1")},
	{Text: addresses.Replace(`digraph { subgraph "cluster_@a1" { "@a1" } "@a1" -> inn [label=2] }`), Want: addresses.Replace("@a1>inn:0.5/0.5"), Note: "only links mention"},
	{Text: addresses.Replace(`{"router": "a", "gateway": "@f1", "label": "HNA"} {"router": "a", "gateway": "@f2"}`), Want: "a", Note: "2 clients"},
	{Text: `digraph { "10.0.0.1" -> "10.0.0.2"[label=2] "10.0.0.1" -> "::/0"[label=HNA] }`, Want: "10.0.0.1>10.0.0.2:0.5/0.5", Note: "1 announced network"},
	{Text: `digraph topology { inn -> mill [label=2] inn -> "::/0"[label=HNA] }`, Want: "inn>mill:0.5/0.5", Note: "1 announced network"},
	{Text: `digraph topology { "10.0.0.1" -> "10.0.0.2"[label="INFINITE"] }`, Want: "10.0.0.1 10.0.0.2", Note: "1 dead link"},
	{Text: `digraph topology { "10.0.0.1" -> "10.0.0.2"[label="0.100"]; }`, Want: "10.0.0.1>10.0.0.2:1/1", Note: "ETX"},
	{Text: `digraph { a -> b [label=4] a -> b [label=16] }`, Want: "a>b:0.5/0.5", Note: "Merged", Options: topology.ReadOptions{Format: topology.OLSRDOT}},
	{Text: `{"primary": "a"} {"primary": "a"} {"secondary": "b", "of": "a"} {"primary": "b"}`, Want: "a b"},
	// These are drawings, which no daemon wrote.
	{Text: addresses.Replace(`digraph { "@a1" -> "@b1" [label=0.5] }`), Want: addresses.Replace("@a1>@b1:1/0"), Note: "Ignored the label"},
	{Text: addresses.Replace(`digraph { "@a1" -> "@b1" [label=2 quality=0.25] }`), Want: addresses.Replace("@a1>@b1:0.25/0")},
	{Text: addresses.Replace(`graph { "@a1" -- "@b1" [label=2] }`), Want: addresses.Replace("@a1>@b1:1/1"), Note: "Ignored the label"},
	{Text: addresses.Replace(`digraph { subgraph "cluster_@a1" { "@a1" } "@a1" -> inn }`), Want: addresses.Replace("@a1>inn:1/0")},
	{Text: `digraph { subgraph a { a } subgraph cluster_c { b } a -> b [label=TT] }`, Want: "a>b:1/0"},
	{Text: `digraph { "10.0.0.1" -> "10.0.0.2"[label=2] }`, Want: "10.0.0.1>10.0.0.2:1/0", Note: "Ignored the label"},
	{Text: `digraph topology { a -> b [label=2] }`, Want: "a>b:1/0", Note: "Ignored the label"},
	{Text: `digraph topology { a }`, Want: "a"},
	{Text: `digraph { subgraph cluster_a { a b } a -> b [label=2] }`, Want: "a>b:1/0", Note: "Ignored the label"},
	{Text: `digraph topology { "10.0.0.1" -> "10.0.0.2" }`, Want: "10.0.0.1>10.0.0.2:1/0"},
	{Text: `digraph topology { "10.0.0.1" -> "10.0.0.2"[label="2.00"] }`, Want: "10.0.0.1>10.0.0.2:1/0", Note: "Ignored", Options: topology.ReadOptions{Format: topology.DOT}},
}

func TestMapsOfDaemons(t *testing.T) { formattest.ExpectReadings(t, readings) }

func TestADefaultRouteMakesAGateway(t *testing.T) {
	for text, want := range map[string]topology.Format{batmandDOT: topology.BatmandVis, batmandJSON: topology.BatmandVis, olsrDOT: topology.OLSRDOT} {
		if g, source := formattest.Read(t, text, topology.ReadOptions{}); g.Details(0).IsGateway || !g.Details(1).IsGateway || source.Format != want {
			t.Errorf("%s\ngives %+v and %+v as %s", text, g.Details(0), g.Details(1), source.Format)
		}
	}
}

var refusals = map[string]string{
	"HTTP/1.0 200 OK\nServer: vis\n\n[{ secondary : \"a\" }]": "4: an entry of vis needs",
	`{"primary": ["a"]}`:                           "1: an entry of vis needs",
	`{"neighbor": "a", "gateway": "b", "of": "c"}`: "1: an entry of vis needs",
	"{\"router\": \"a\", \"neighbor\": \"b\"}\n{\"router\": \"a\", \"neighbor\": \"c\", \"label\": 0}\n{\"primary\": \"a\"}": `2: the quality "0" is outside`,
	"{\"primary\": \"a\"}\n{\"primary\": \"b":                  "2: the JSON is broken",
	"{\"primary\": \"a\"}\n\n{\"primary\" \"b\"}\n{}":          "3: the JSON is broken",
	"{\"primary\": \"a\"}\n{\"router\": \"a\"}":                "2: an entry of vis needs",
	`{"router": "a", "neighbor": "b", "label": "0.5"}`:         `1: the quality "0.5" is outside 1 and up`,
	`{"primary": "a", "x": ` + strings.Repeat("[", 1000) + `}`: "1: the file nests more than 100",
}

func TestWrongVisIsRefused(t *testing.T) { formattest.ExpectRefusals(t, refusals) }

func TestTheLimitOnNodesCountsRoutersAndNotClients(t *testing.T) {
	if testing.Short() {
		t.Skip("reading up to the limit takes a second")
	}
	var routers, clients strings.Builder
	for id := range topology.MaxNodes + 1 {
		fmt.Fprintf(&routers, "{\"primary\": \"%d\"}\n", id)
		fmt.Fprintf(&clients, "a -> %d [label=TT]\n", id)
	}
	formattest.ExpectRefusals(t, map[string]string{routers.String(): "50001: the network has more than 50000 nodes"})
	formattest.ExpectReadings(t, []formattest.Reading{{Text: "digraph { subgraph cluster_a {a} " + clients.String() + "}", Want: "a", Note: "50001 clients"}})
}

func FuzzVis(f *testing.F) {
	for _, text := range batadvFiles {
		f.Add(addresses.Replace(text))
	}
	formattest.Fuzz(f, readings, refusals)
}
