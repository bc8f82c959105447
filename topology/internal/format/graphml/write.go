package graphml

import (
	"encoding/xml"
	"strings"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// Write writes one graph.
func Write(out format.Output, g *format.Network) {
	names := g.QuotedNames(func(name string) string {
		var escaped strings.Builder
		_ = xml.EscapeText(&escaped, []byte(name))
		return `"` + escaped.String() + `"`
	})
	data := func(key string, value float64) string {
		return `<data key="` + key + `">` + words.Exact(value) + `</data>`
	}
	links, directed := g.Arcs()
	edgeDefault := "undirected"
	if directed {
		edgeDefault = "directed"
	}
	out.Line(xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`)
	out.Line(`  <key id="x" for="node" attr.name="x" attr.type="double"/>`)
	out.Line(`  <key id="y" for="node" attr.name="y" attr.type="double"/>`)
	out.Line(`  <key id="quality" for="edge" attr.name="quality" attr.type="double"/>`)
	out.Line(`  <graph edgedefault="`, edgeDefault, `">`)
	for id, name := range names {
		if at, placed := g.Position(id); placed {
			out.Line(`    <node id=`, name, `>`, data("x", at.X), data("y", at.Y), `</node>`)
		} else {
			out.Line(`    <node id=`, name, `/>`)
		}
	}
	for _, l := range links {
		out.Line(`    <edge source=`, names[l.From], ` target=`, names[l.To], `>`, data("quality", l.Quality), `</edge>`)
	}
	out.Line("  </graph>\n</graphml>")
}
