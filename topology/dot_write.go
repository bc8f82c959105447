package topology

import (
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/output/words"
)

var dotEscape = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", `\n`)

func writeDOT(out output, g *Graph) {
	names := g.quotedNames(func(name string) string { return `"` + dotEscape.Replace(name) + `"` })
	links, directed := g.edges()
	kind, arrow := "graph", " -- "
	if directed {
		kind, arrow = "digraph", " -> "
	}
	out.line(kind, " network {")
	for id, name := range names {
		if at, placed := g.Position(id); placed {
			name += ` [pos="` + words.Exact(at.X) + "," + words.Exact(0-at.Y) + `"]`
		}
		out.line("  ", name, ";")
	}
	lossy := slices.ContainsFunc(links, func(l Link) bool { return l.Quality < 1 })
	for _, l := range links {
		quality := ""
		if lossy {
			quality = " [quality=" + words.Exact(l.Quality) + "]"
		}
		out.line("  ", names[l.From], arrow, names[l.To], quality, ";")
	}
	out.line("}")
}
