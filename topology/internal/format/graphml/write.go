package graphml

import (
	"encoding/xml"
	"slices"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
)

// Write writes one graph, which is directed if the directions of a link differ.
func Write(out format.Output, n *format.Network) {
	edges, directed := n.Edges()
	nodes := make([]format.Fields, len(n.Nodes))
	for id, node := range n.Nodes {
		nodes[id] = node.Fields()
	}
	out.Line(xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`)
	declared := map[string]bool{}
	declare := func(domain string, fields ...format.Field) {
		for _, f := range fields {
			if !declared[f.Name] {
				declared[f.Name] = true
				out.Line(`  <key id="`, f.Name, `" for="`, domain, `" attr.name="`, f.Name, `" attr.type="`, string(f.Kind), `"/>`)
			}
		}
	}
	declare("node", format.NumberField("x", 0), format.NumberField("y", 0))
	declare("node", slices.Concat(nodes...)...)
	declare("edge", format.NumberField("quality", 0))
	for _, e := range edges {
		declare("edge", e.Fields...)
	}
	edgeDefault := "undirected"
	if directed {
		edgeDefault = "directed"
	}
	out.Line(`  <graph edgedefault="`, edgeDefault, `">`)
	names := n.QuotedNames(func(name string) string { return `"` + escape(name) + `"` })
	for id, name := range names {
		if len(nodes[id]) > 0 {
			out.Line(`    <node id=`, name, `>`, data(nodes[id]), `</node>`)
		} else {
			out.Line(`    <node id=`, name, `/>`)
		}
	}
	for _, e := range edges {
		out.Line(`    <edge source=`, names[e.From], ` target=`, names[e.To], `>`, data(e.Fields), `</edge>`)
	}
	out.Line("  </graph>\n</graphml>")
}

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text))
	return escaped.String()
}

func data(fields format.Fields) (text string) {
	for _, f := range fields {
		text += `<data key="` + f.Name + `">` + escape(f.Value) + `</data>`
	}
	return text
}
