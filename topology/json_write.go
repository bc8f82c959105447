package topology

import (
	"encoding/json"

	"github.com/batlab/batlab/internal/output/words"
)

// The JSON formats are written one entry a line, which suits diff and grep,
// and makes the line in a note or an error point at the entry.

func writeMeshnetLab(out output, g *Graph) {
	out.line("{")
	writeJSONNodes(out, g, func(name, position string) string {
		if position != "" {
			position = ", " + position
		}
		return `"id": ` + name + position
	})
	writeJSONLinks(out, g, tqMembers)
}

func writeMeshviewer(out output, g *Graph) {
	out.line("{")
	writeJSONNodes(out, g, func(name, _ string) string {
		return `"node_id": ` + name + `, "hostname": ` + name + `, "is_online": true`
	})
	writeJSONLinks(out, g, tqMembers)
}

func tqMembers(p Pair) string {
	return `"source_tq": ` + words.Exact(p.AToB) + `, "target_tq": ` + words.Exact(p.BToA)
}

func writeNetJSON(out output, g *Graph) {
	out.line(`{`)
	out.line(`  "type": "NetworkGraph", "protocol": "static", "version": null, "metric": "`, netJSONMetric, `",`)
	writeJSONNodes(out, g, func(name, position string) string {
		if position != "" {
			position = `, "properties": {` + position + `}`
		}
		return `"id": ` + name + position
	})
	writeJSONLinks(out, g, func(p Pair) string {
		members := `"cost": ` + words.Exact(p.AToB)
		if p.BToA != p.AToB {
			members += `, "properties": {"reverse_quality": ` + words.Exact(p.BToA) + `}`
		}
		return members
	})
}

func quoteJSON(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

func writeJSONNodes(out output, g *Graph, members func(name, position string) string) {
	out.line(`  "nodes": [`)
	for id, name := range g.quotedNames(quoteJSON) {
		position := ""
		if at, placed := g.Position(id); placed {
			position = `"x": ` + words.Exact(at.X) + `, "y": ` + words.Exact(at.Y)
		}
		out.line("    {", members(name, position), "}", commaUnlessLast(id, g.Len()))
	}
	out.line("  ],")
}

// writeJSONLinks also ends the document.
func writeJSONLinks(out output, g *Graph, members func(Pair) string) {
	names, pairs := g.quotedNames(quoteJSON), g.orientedPairs()
	out.line(`  "links": [`)
	for i, p := range pairs {
		out.line(`    {"source": `, names[p.A], `, "target": `, names[p.B], ", ", members(p), "}", commaUnlessLast(i, len(pairs)))
	}
	out.line("  ]\n}")
}

func commaUnlessLast(index, count int) string {
	if index == count-1 {
		return ""
	}
	return ","
}
