package dot

import (
	"slices"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
)

var escape = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", `\n`)

func quote(text string) string { return `"` + escape.Replace(text) + `"` }

// Write writes a graph, or a digraph if the directions of a link differ.
func Write(out format.Output, n *format.Network) {
	names := n.QuotedNames(quote)
	edges, directed := n.Edges()
	kind, arrow := "graph", " -- "
	if directed {
		kind, arrow = "digraph", " -> "
	}
	out.Line(kind, " network {")
	for id, node := range n.Nodes {
		var fields format.Fields
		if at := node.Position; at != nil {
			fields.AddText("pos", at[0].Value+","+upsideDown(at[1].Value))
		}
		out.Line("  ", names[id], attributeList(slices.Concat(fields, node.Location, node.Roles)), ";")
	}
	// Without qualities, other programs get a plain drawing.
	plain := !slices.ContainsFunc(edges, func(e format.Edge) bool { return len(e.Fields) > 1 || e.Fields[0].Value != "1" })
	for _, e := range edges {
		if plain {
			e.Fields = nil
		}
		out.Line("  ", names[e.From], arrow, names[e.To], attributeList(e.Fields), ";")
	}
	out.Line("}")
}

func attributeList(fields format.Fields) string {
	if len(fields) == 0 {
		return ""
	}
	var parts []string
	for _, f := range fields {
		if f.Kind == format.Text {
			f.Value = quote(f.Value)
		}
		parts = append(parts, f.Name+"="+f.Value)
	}
	return " [" + strings.Join(parts, ", ") + "]"
}
