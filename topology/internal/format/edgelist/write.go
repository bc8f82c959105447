package edgelist

import (
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// WriteEdges writes a link a line, with spaces between the cells.
func WriteEdges(out format.Output, g *format.Network) {
	names := g.QuotedNames(func(name string) string {
		quoted := strconv.Quote(name)
		if len(quoted) > len(name)+2 || strings.ContainsAny(name, " #,;|") || name == nobody || floatID.MatchString(name) || slices.Contains(arrows, name) {
			return quoted
		}
		return name
	})
	out.Line("source target quality reverse_quality")
	pairs := g.Oriented()
	for _, p := range pairs {
		switch a, b, quality := names[p.A], names[p.B], words.Exact(p.AToB); p.BToA {
		case 0:
			out.Line(a, " -> ", b, " ", quality)
		case p.AToB:
			out.Line(a, " ", b, " ", quality)
		default:
			out.Line(a, " ", b, " ", quality, " ", words.Exact(p.BToA))
		}
	}
	for _, name := range unlinked(names, pairs) {
		out.Line(name, " ", nobody)
	}
}

// WriteCSV quotes more than encoding/csv would: what starts a comment, and
// what a spreadsheet in another locale takes for a separator.
func WriteCSV(out format.Output, g *format.Network) {
	names := g.QuotedNames(func(name string) string {
		if name = guard(name); strings.ContainsAny(name, "\",;|#\t\n") {
			return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
		return name
	})
	out.Line("source,target,quality,reverse_quality")
	pairs := g.Oriented()
	for _, p := range pairs {
		out.Line(names[p.A], ",", names[p.B], ",", words.Exact(p.AToB), ",", words.Exact(p.BToA))
	}
	for _, name := range unlinked(names, pairs) {
		out.Line(name, ",", nobody, ",,")
	}
}

func unlinked(names []string, pairs []format.Connection) []string {
	names = slices.Clone(names)
	for _, p := range pairs {
		names[p.A], names[p.B] = "", ""
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}
