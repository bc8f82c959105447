package topology

import "testing"

var dotReadings = []reading{
	{text: "/* ours */ strict GRAPH \"g\" {\n# 1\nrankdir=LR; node [shape=box]\na -- b -- c // chain\nd }", want: "a>b:1/1 b>c:1/1 d"},
	{text: "digraph { a->b; b->c [dir=both]; c->d [dir=back] }", want: "a>b:1/0 b>c:1/1 c>d:0/1"},
	{text: `digraph { a -> b [quality=0.5]; b -> a [Quality="25%"] }`, want: "a>b:0.5/0.25"},
	{text: "graph { a -- b [quality=.5, reverse_quality=1][color=red] }", want: "a>b:0.5/1"},
	{text: "graph { edge [quality=0.5] { edge [quality=0.1] a -- b } b -- c }", want: "a>b:0.1/0.1 b>c:0.5/0.5"},
	{text: "graph { a -- {b c}; subgraph s {d} e -- subgraph s {} }", want: "a>b:1/1 a>c:1/1 d>e:1/1"},
	{text: `graph { "a" + "b":p:n -- <<b>c</b>>; "1" -- -2; 1 }`, want: "-2>1:1/1 <b>c</b>>ab:1/1"},
	{text: `graph { a -- b [label="4.0"] }`, want: "a>b:1/1", note: "Ignored the label of 1 link"},
	{text: `graph { a -- b [label="4.0"] }`, want: "a>b:0.5/0.5", options: ReadOptions{Unit: ETX}},
}

func TestDOT(t *testing.T) { expectReadings(t, dotReadings) }

var dotRefusals = map[string]string{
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

func TestWrongDOTIsRefused(t *testing.T) { expectRefusals(t, dotRefusals) }

func TestDOTPositionsAreTurnedUpsideDown(t *testing.T) {
	g, _ := read(t, `graph { a [pos="3,4!"] }`, ReadOptions{})
	if at, _ := g.Position(0); at != (Point{3, -4}) {
		t.Errorf("position %v", at)
	}
}
