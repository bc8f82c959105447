package nodelink

import (
	"encoding/json"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// The JSON formats are written one entry a line, which suits diff and grep,
// and makes the line in a note or an error point at the entry.

// WriteMeshnetLab writes the format meshnet-lab.
func WriteMeshnetLab(out format.Output, g *format.Network) {
	out.Line("{")
	writeJSONNodes(out, g, func(name, position string) string {
		if position != "" {
			position = ", " + position
		}
		return `"id": ` + name + position
	})
	writeJSONLinks(out, g, tqMembers)
}

// WriteMeshviewer writes the format meshviewer.
func WriteMeshviewer(out format.Output, g *format.Network) {
	out.Line("{")
	writeJSONNodes(out, g, func(name, _ string) string {
		return `"node_id": ` + name + `, "hostname": ` + name + `, "is_online": true`
	})
	writeJSONLinks(out, g, tqMembers)
}

func tqMembers(p format.Connection) string {
	return `"source_tq": ` + words.Exact(p.AToB) + `, "target_tq": ` + words.Exact(p.BToA)
}

// WriteNetJSON writes the format netjson.
func WriteNetJSON(out format.Output, g *format.Network) {
	out.Line(`{`)
	out.Line(`  "type": "NetworkGraph", "protocol": "static", "version": null, "metric": "`, netJSONMetric, `",`)
	writeJSONNodes(out, g, func(name, position string) string {
		if position != "" {
			position = `, "properties": {` + position + `}`
		}
		return `"id": ` + name + position
	})
	writeJSONLinks(out, g, func(p format.Connection) string {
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

func writeJSONNodes(out format.Output, g *format.Network, members func(name, position string) string) {
	out.Line(`  "nodes": [`)
	for id, name := range g.QuotedNames(quoteJSON) {
		position := ""
		if at, placed := g.Position(id); placed {
			position = `"x": ` + words.Exact(at.X) + `, "y": ` + words.Exact(at.Y)
		}
		out.Line("    {", members(name, position), "}", commaUnlessLast(id, len(g.Nodes)))
	}
	out.Line("  ],")
}

// writeJSONLinks also ends the document.
func writeJSONLinks(out format.Output, g *format.Network, members func(format.Connection) string) {
	names, pairs := g.QuotedNames(quoteJSON), g.Oriented()
	out.Line(`  "links": [`)
	for i, p := range pairs {
		out.Line(`    {"source": `, names[p.A], `, "target": `, names[p.B], ", ", members(p), "}", commaUnlessLast(i, len(pairs)))
	}
	out.Line("  ]\n}")
}

func commaUnlessLast(index, count int) string {
	if index == count-1 {
		return ""
	}
	return ","
}
