package nodelink

import (
	"encoding/json"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// The formats are written one entry a line, which suits diff and grep, and
// makes the line in a note or an error point at the entry.

// WriteMeshnetLab writes the JSON of the meshnet-lab emulator.
func WriteMeshnetLab(out format.Output, n *format.Network) {
	out.Line("{")
	if n.LooksLikeDegrees {
		out.Line(`  "coordinates": "`, inPlane, `",`)
	}
	writeNodes(out, n, func(id int, name string) string {
		return `"id": ` + name + members(n.Nodes[id].Fields())
	})
	writeLinks(out, n, mapLink)
}

// WriteMeshviewer writes the meshviewer.json of Freifunk maps.
func WriteMeshviewer(out format.Output, n *format.Network) {
	out.Line("{")
	writeNodes(out, n, func(id int, name string) string {
		return `"node_id": ` + name + `, "hostname": ` + name + `, "is_online": true` +
			members(n.Nodes[id].Roles) + object("location", n.Nodes[id].Location)
	})
	writeLinks(out, n, mapLink)
}

// mapLink returns a link's members, under the names that Freifunk maps use.
func mapLink(l format.Link) string {
	fields := format.Fields{format.NumberField("source_tq", l.AToB), format.NumberField("target_tq", l.BToA)}
	for _, f := range l.Medium {
		if f.Name == "type" && f.Value == "wired" {
			f.Value = "other"
		}
		f.Name = strings.Replace(f.Name, "_interface", "_addr", 1)
		fields = append(fields, f)
	}
	return members(fields)
}

// WriteNetJSON writes a NetworkGraph whose cost is the ETX, and whose links have
// their exact qualities as properties.
func WriteNetJSON(out format.Output, n *format.Network) {
	// JSON has no infinity for the ETX of a one-way link.
	const highestCost = 1e9
	out.Line(`{`)
	out.Line(`  "type": "NetworkGraph", "protocol": "static", "version": null, "metric": "etx",`)
	writeNodes(out, n, func(id int, name string) string {
		return `"id": ` + name + object("properties", n.Nodes[id].Fields())
	})
	writeLinks(out, n, func(l format.Link) string {
		qualities := format.Fields{format.NumberField("quality", l.AToB), format.NumberField("reverse_quality", l.BToA)}
		return `, "cost": ` + words.Exact(min(1/(l.AToB*l.BToA), highestCost)) + object("properties", append(qualities, l.Medium...))
	})
}

func quote(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

// members writes fields with a comma before each.
func members(fields format.Fields) (text string) {
	for _, f := range fields {
		if f.Kind == format.Text {
			f.Value = quote(f.Value)
		}
		text += `, "` + f.Name + `": ` + f.Value
	}
	return text
}

// object writes fields as one member with a comma before it, unless there are none.
func object(name string, fields format.Fields) string {
	if len(fields) == 0 {
		return ""
	}
	return `, "` + name + `": {` + strings.TrimPrefix(members(fields), ", ") + "}"
}

func writeNodes(out format.Output, n *format.Network, entry func(id int, name string) string) {
	out.Line(`  "nodes": [`)
	for id, name := range n.QuotedNames(quote) {
		out.Line("    {", entry(id, name), "}", commaUnlessLast(id, len(n.Nodes)))
	}
	out.Line("  ],")
}

// writeLinks writes the list of links, and ends the document.
func writeLinks(out format.Output, n *format.Network, rest func(format.Link) string) {
	names := n.QuotedNames(quote)
	out.Line(`  "links": [`)
	for i, l := range n.Links {
		out.Line(`    {"source": `, names[l.A], `, "target": `, names[l.B], rest(l), "}", commaUnlessLast(i, len(n.Links)))
	}
	out.Line("  ]\n}")
}

func commaUnlessLast(index, count int) string {
	if index == count-1 {
		return ""
	}
	return ","
}
