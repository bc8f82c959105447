package dot

import (
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/topology/internal/format"
)

var escape = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", `\n`)

// Write writes a graph, or a digraph if the directions of a link differ.
func Write(out format.Output, g *format.Network) {
	names := g.QuotedNames(func(name string) string { return `"` + escape.Replace(name) + `"` })
	links, directed := g.Arcs()
	kind, arrow := "graph", " -- "
	if directed {
		kind, arrow = "digraph", " -> "
	}
	out.Line(kind, " network {")
	for id, name := range names {
		if at, placed := g.Position(id); placed {
			name += ` [pos="` + words.Exact(at.X) + "," + words.Exact(0-at.Y) + `"]`
		}
		out.Line("  ", name, ";")
	}
	lossy := slices.ContainsFunc(links, func(l format.Arc) bool { return l.Quality < 1 })
	for _, l := range links {
		quality := ""
		if lossy {
			quality = " [quality=" + words.Exact(l.Quality) + "]"
		}
		out.Line("  ", names[l.From], arrow, names[l.To], quality, ";")
	}
	out.Line("}")
}
