package dot_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

var dotReadings = []formattest.Reading{
	{Text: `graph g { graph [rankdir=LR; size=1] a, b -- c [dir=forward]; "d\"\\" -- "e\
f"; ä_1.5 };`, Want: `a>c:1/0 b>c:1/0 d"\>ef:1/1 ä_1.5`},
	{Text: "graph { subgraph s {a} subgraph s { {b} } c -- subgraph s {} }", Want: "a>c:1/1 b>c:1/1"},
	{Text: "graph {" + strings.Repeat("{a}", 101) + strings.Repeat("{", 99) + strings.Repeat("}", 100), Want: "a"},
	{Text: "strict digraph { a -> b [quality=0.5]; a -> b [quality=0.25] }", Want: "a>b:0.5/0", Note: "Merged"},
	{Text: `graph { a [pos="1,up"] }`, Want: "a", Note: "Ignored the position"},
	{Text: "strict b", Want: "b>strict:1/1"},
	{Text: "/* ours */ strict GRAPH \"g\" {\n# 1\nrankdir=LR; node [shape=box]\na -- b -- c // chain\nd }", Want: "a>b:1/1 b>c:1/1 d"},
	{Text: "digraph { a->b; b->c [dir=both]; c->d [dir=back] }", Want: "a>b:1/0 b>c:1/1 c>d:0/1"},
	{Text: `digraph { a -> b [quality=0.5]; b -> a [Quality="25%"] }`, Want: "a>b:0.5/0.25"},
	{Text: "graph { a -- b [quality=.5, reverse_quality=1][color=red] }", Want: "a>b:0.5/1"},
	{Text: "graph { edge [quality=0.5] { edge [quality=0.1] a -- b } b -- c }", Want: "a>b:0.1/0.1 b>c:0.5/0.5"},
	{Text: "graph { a -- {b c}; subgraph s {d} e -- subgraph s {} }", Want: "a>b:1/1 a>c:1/1 d>e:1/1"},
	{Text: `graph { "a" + "b":p:n -- <<b>c</b>>; "1" -- -2; 1 }`, Want: "-2>1:1/1 <b>c</b>>ab:1/1"},
	{Text: "strict graph { a -- b; b -- a [quality=0.3]; a -- b }", Want: "a>b:0.3/0.3", Note: "Merged"},
	{Text: "graph { a -- b [quality=0.3]; a -- b }", Want: "a>b:0.3/0.3", Note: "Merged"},
	{Text: `graph { a -- b [label=INFINITE] }`, Want: "a b", Note: "1 dead link", Options: topology.ReadOptions{Unit: topology.ETX}},
	{Text: `graph { a -- b [label="4.0"] }`, Want: "a>b:1/1", Note: "Ignored the label of 1 link"},
	{Text: `graph { a -- b [label="4.0"] }`, Want: "a>b:0.5/0.5", Options: topology.ReadOptions{Unit: topology.ETX}},
}

func TestDOT(t *testing.T) { formattest.ExpectReadings(t, dotReadings) }

var dotRefusals = map[string]string{
	"graph { <a<b> }":                  "1: an HTML string is never closed",
	`graph { "a" + b }`:                "1: a + joins two quoted strings",
	"graph { a -- - }":                 `1: DOT cannot have "- }"`,
	"graph { a -- b; ? }":              `1: DOT cannot have "? }"`,
	"graph { a [x=1":                   `1: DOT needs "]" here, not the end of the file: is the file cut short?`,
	"graph { /*\n*/ \"a\nb\"\n\"\" }":  "4: a node's name is missing",
	"graph {\na -- b":                  `2: DOT needs "}" here, not the end of the file`,
	"graph {\na -> b }":                "2: a graph has -- and a digraph has ->",
	"graph {\n\nap-1 -- ap-2 }":        "3: DOT cannot have \"ap-1",
	"graph {\na -- b [quality=2]\n}":   `2: the quality "2" is outside`,
	"graph { a -- b [quality=0,9] }":   `1: DOT needs "=" here`,
	"graph {\n\"a -- b\n}":             "2: a quote is never closed",
	"graph { /* a }":                   "1: a comment is never closed",
	"graph { a -- b [dir=up] }":        `1: unknown dir "up"`,
	"graph { a }\ngraph { b }":         "2: text follows the end of the graph",
	"graph { 02:ca:ff:ee:00:01 -- b }": "1: DOT needs a name here",
	"graph { a -- x = y }":             `1: DOT needs a name here, not "="`,
}

func TestWrongDOTIsRefused(t *testing.T) { formattest.ExpectRefusals(t, dotRefusals) }

func TestDOTPositionsAreTurnedUpsideDown(t *testing.T) {
	g, _ := formattest.Read(t, `graph { a [pos="3,4!"] }`, topology.ReadOptions{})
	if at, _ := g.Position(0); at != (topology.Point{X: 3, Y: -4}) {
		t.Errorf("position %v", at)
	}
}

func FuzzDOT(f *testing.F) { formattest.Fuzz(f, dotReadings, dotRefusals, topology.DOT) }

func TestNodesKeepTheirAttributesAndEdgesKeepTheirs(t *testing.T) {
	g, _ := formattest.Read(t, `graph { edge [clients=9]; a [clients=1]; {a b} [domain=north]; a -- b [clients=5]; b [pos="1,2,3"] }`, topology.ReadOptions{})
	at, _ := g.Position(1)
	expect.Equal(t, "nodes", fmt.Sprintln(g.Details(0).Clients, g.Details(0).Domain, g.Details(1).Clients, g.Details(1).Domain, at), "1 north 0 north {1 -2}\n")
}

func TestPerfectLinksAreWrittenAsAPlainDrawing(t *testing.T) {
	for links, want := range map[string]string{"a b": `"a" -- "b";`, "a b\nb c 0.5": `"a" -- "b" [quality=1];`} {
		g, _ := formattest.Read(t, links, topology.ReadOptions{})
		var file strings.Builder
		_, err := topology.Write(&file, g, topology.DOT)
		expect.NoError(t, err)
		expect.Contains(t, file.String(), want)
	}
}
