package topology

import (
	"encoding/xml"
	"strings"

	"github.com/batlab/batlab/internal/output/words"
)

func writeGraphML(out output, g *Graph) {
	names := g.quotedNames(func(name string) string {
		var escaped strings.Builder
		_ = xml.EscapeText(&escaped, []byte(name))
		return `"` + escaped.String() + `"`
	})
	data := func(key string, value float64) string {
		return `<data key="` + key + `">` + words.Exact(value) + `</data>`
	}
	links, directed := g.edges()
	edgeDefault := "undirected"
	if directed {
		edgeDefault = "directed"
	}
	out.line(xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`)
	out.line(`  <key id="x" for="node" attr.name="x" attr.type="double"/>`)
	out.line(`  <key id="y" for="node" attr.name="y" attr.type="double"/>`)
	out.line(`  <key id="quality" for="edge" attr.name="quality" attr.type="double"/>`)
	out.line(`  <graph edgedefault="`, edgeDefault, `">`)
	for id, name := range names {
		if at, placed := g.Position(id); placed {
			out.line(`    <node id=`, name, `>`, data("x", at.X), data("y", at.Y), `</node>`)
		} else {
			out.line(`    <node id=`, name, `/>`)
		}
	}
	for _, l := range links {
		out.line(`    <edge source=`, names[l.From], ` target=`, names[l.To], `>`, data("quality", l.Quality), `</edge>`)
	}
	out.line("  </graph>\n</graphml>")
}
