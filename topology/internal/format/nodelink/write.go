package nodelink

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// The formats are written one entry a line, which suits diff and grep, and
// makes the line in a note or an error point at the entry.

// WriteMeshnetLab writes the JSON of the meshnet-lab emulator.
func WriteMeshnetLab(out format.Output, n *format.Network) {
	out.Line("{")
	if format.LookLikeDegrees(n.Nodes) {
		out.Line(`  "coordinates": "`, format.Plane, `",`)
	}
	writeNodes(out, n, func(id int, name string) string {
		return `"id": ` + name + members(nodeFields(n, id))
	})
	writeLinks(out, n, mapLink)
}

// WriteMeshviewer writes the meshviewer.json of Freifunk maps.
func WriteMeshviewer(out format.Output, n *format.Network) {
	out.Line("{")
	writeNodes(out, n, func(id int, name string) string {
		return `"node_id": ` + name + `, "hostname": ` + name + `, "is_online": true` +
			members(n.RoleFields(id)) + object("location", n.Nodes[id].LocationFields())
	})
	writeLinks(out, n, mapLink)
}

// mapLink uses the words of Freifunk maps.
func mapLink(c format.Connection) string {
	if c.Type == format.Wired {
		c.Type = "other"
	}
	fields := c.Fields()
	for i, f := range fields {
		fields[i].Name = strings.Replace(f.Name, "_interface", "_addr", 1)
	}
	return members(append(format.Fields{format.NumberField("source_tq", c.AToB), format.NumberField("target_tq", c.BToA)}, fields...))
}

// WriteNetJSON writes a NetworkGraph whose cost is the ETX, and whose links have
// their exact qualities as properties.
func WriteNetJSON(out format.Output, n *format.Network) {
	// JSON has no infinity for the ETX of a one-way link.
	const highestCost = 1e9
	out.Line(`{`)
	out.Line(`  "type": "NetworkGraph", "protocol": "static", "version": null, "metric": "etx",`)
	writeNodes(out, n, func(id int, name string) string {
		return `"id": ` + name + object("properties", nodeFields(n, id))
	})
	writeLinks(out, n, func(c format.Connection) string {
		qualities := format.Fields{format.NumberField("quality", c.AToB), format.NumberField("reverse_quality", c.BToA)}
		return `, "cost": ` + words.Exact(min(1/(c.AToB*c.BToA), highestCost)) + object("properties", append(qualities, c.Fields()...))
	})
}

func nodeFields(n *format.Network, id int) format.Fields {
	return slices.Concat(n.Nodes[id].PositionFields(), n.Nodes[id].LocationFields(), n.RoleFields(id))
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

// writeLinks also ends the document.
func writeLinks(out format.Output, n *format.Network, rest func(format.Connection) string) {
	names := n.QuotedNames(quote)
	out.Line(`  "links": [`)
	for i, c := range n.Oriented() {
		out.Line(`    {"source": `, names[c.A], `, "target": `, names[c.B], rest(c), "}", commaUnlessLast(i, len(n.Connections)))
	}
	out.Line("  ]\n}")
}

func commaUnlessLast(index, count int) string {
	if index == count-1 {
		return ""
	}
	return ","
}
