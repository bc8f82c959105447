package graphml_test

import (
	"fmt"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

const graphMLEdge = `<edge source="a" target="b"/>`

var graphMLReadings = []formattest.Reading{
	{Text: `<graphml><graph edgedefault="directed">` + graphMLEdge + `<edge source="b" target="c" directed="false"/></graph></graphml>`, Want: "a>b:1/0 b>c:1/1"},
	{Text: `<graphml><graph edgedefault="undirected"><edge source="a" target="b" directed="1"><data key="Quality">0.5</data></edge>` +
		yEdEdge("b", "c", "standard", "none") + `</graph></graphml>`, Want: "a>b:0.5/0 b>c:1/1", Note: "quality 1 for 1 link"},
	{Text: `<graphml><graph><data key="name">ours</data><node id="a"><data key="d"><node id="inner"/></data></node></graph></graphml>`, Want: "a"},
	{Text: `<graphml><graph>` + graphMLEdge + `</graph></graphml>`, Want: "a>b:1/1", Note: "no edgedefault"},
	{Text: `<?xml version="1.0" encoding="UTF-16"?><graphml>
		<key id="d0" for="edge" attr.name="Quality"><default>0.5</default></key>
		<graph edgedefault="undirected">` + graphMLEdge + `<edge source="b" target="c"><data key="d0"> 0,25 </data></edge></graph></graphml>`,
		Want: "a>b:0.5/0.5 b>c:0.25/0.25"},
	{Text: `<graphml xmlns:y="y"><key id="v" for="node" attr.name="name"/><graph edgedefault="undirected">
		<node id="a"><data key="v">mill &amp; inn</data></node>
		<node id="b"><data key="g"><y:ShapeNode><y:NodeLabel>roof<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>` +
		graphMLEdge + `</graph></graphml>`, Want: "mill & inn>roof:1/1"},
	{Text: `<graphml xmlns:y="y"><graph edgedefault="directed"><node id="a"/>
		<node id="frame" yfiles.foldertype="group"><graph><node id="b"/><node id="c"/></graph></node>
		<node id="d" yfiles.foldertype="folder"/>` + yEdEdge("a", "b", "none", "none") + yEdEdge("b", "c", "standard", "delta") +
		yEdEdge("a", "c", "standard", "none") + yEdEdge("c", "d", "none", "standard") + `</graph></graphml>`,
		Want: "a>b:1/1 a>c:0/1 b>c:1/1 c>d:1/0", Note: "1 group"},
}

func yEdEdge(source, target, sourceArrow, targetArrow string) string {
	return fmt.Sprintf(`<edge source=%q target=%q><data key="d1"><y:PolyLineEdge><y:Arrows source=%q target=%q/></y:PolyLineEdge></data></edge>`,
		source, target, sourceArrow, targetArrow)
}

func TestGraphML(t *testing.T) { formattest.ExpectReadings(t, graphMLReadings) }

var graphMLRefusals = map[string]string{
	"<graphml><graph>\n<edge source='a' target='b'>\n<data key='tq'>2</data></edge>": `2: the quality "2" is outside`,
	"<graphml>\n<graph\n\n=>":                         "4: the XML is broken",
	"<graphml>\n<graph>":                              "2: the XML is broken",
	"<!DOCTYPE html>\n<html>":                         `2: this XML starts with "html"`,
	"<graphml><graph>\n<edge source='a'/>":            "2: a node's name is missing",
	"<graphml><graph>\n<hyperedge/>":                  "2: a hyperedge is no link",
	"<graphml><graph/>\n<graph/></graphml>":           "2: a second graph",
	"<graphml><graph edgedefault='up'>" + graphMLEdge: `1: "up" does not say`,
	`<!DOCTYPE g [<!ENTITY e SYSTEM "testdata/street.csv">]><graphml>&e;</graphml>`: "1: the XML is broken",
}

func TestWrongGraphMLIsRefused(t *testing.T) { formattest.ExpectRefusals(t, graphMLRefusals) }

func FuzzGraphML(f *testing.F) {
	formattest.Fuzz(f, graphMLReadings, graphMLRefusals, topology.GraphML)
}

func TestNodesTakeTheirDefaultsAndThePlacesThatYEdDraws(t *testing.T) {
	g, _ := formattest.Read(t, `<graphml xmlns:y="y">
		<key id="c" attr.name="clients"><default>2</default></key><key id="domain" for="edge"><default>north</default></key>
		<graph><node id="a"><data key="c">5</data><data key="g"><y:Geometry x="3" y="4"/></data></node><node id="b"><data key="c"> </data></node></graph></graphml>`, topology.ReadOptions{})
	at, _ := g.Position(0)
	expect.Equal(t, "position", at, topology.Point{X: 3, Y: 4})
	expect.Equal(t, "clients", []int{g.Details(0).Clients, g.Details(1).Clients}, []int{5, 2})
	expect.Equal(t, "a default for edges", g.Details(0).Domain, "")
}
