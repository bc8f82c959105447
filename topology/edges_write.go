package topology

import (
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/output/words"
)

func writeEdges(out output, g *Graph) {
	names := g.quotedNames(func(name string) string {
		quoted := strconv.Quote(name)
		if len(quoted) > len(name)+2 || strings.ContainsAny(name, " #,;|") || name == nobody || floatID.MatchString(name) || slices.Contains(arrows, name) {
			return quoted
		}
		return name
	})
	out.line("source target quality reverse_quality")
	pairs := g.orientedPairs()
	for _, p := range pairs {
		switch a, b, quality := names[p.A], names[p.B], words.Exact(p.AToB); p.BToA {
		case 0:
			out.line(a, " -> ", b, " ", quality)
		case p.AToB:
			out.line(a, " ", b, " ", quality)
		default:
			out.line(a, " ", b, " ", quality, " ", words.Exact(p.BToA))
		}
	}
	for _, name := range unlinked(names, pairs) {
		out.line(name, " ", nobody)
	}
}

// writeCSV quotes more than encoding/csv would: what starts a comment, and
// what a spreadsheet in another locale takes for a separator.
func writeCSV(out output, g *Graph) {
	names := g.quotedNames(func(name string) string {
		if name = guard(name); strings.ContainsAny(name, "\",;|#\t\n") {
			return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
		return name
	})
	out.line("source,target,quality,reverse_quality")
	pairs := g.orientedPairs()
	for _, p := range pairs {
		out.line(names[p.A], ",", names[p.B], ",", words.Exact(p.AToB), ",", words.Exact(p.BToA))
	}
	for _, name := range unlinked(names, pairs) {
		out.line(name, ",", nobody, ",,")
	}
}

func unlinked(names []string, pairs []Pair) []string {
	names = slices.Clone(names)
	for _, p := range pairs {
		names[p.A], names[p.B] = "", ""
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}
