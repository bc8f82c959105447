package edgelist

import (
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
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
	names, pairs := g.QuotedNames(quoteCell), g.Oriented()
	header := []string{"source", "target", "quality", "reverse_quality"}
	plain := len(header)
	stated := map[string]bool{}
	for _, p := range pairs {
		for _, f := range p.Fields() {
			stated[f.Name] = true
		}
	}
	header = append(header, slices.DeleteFunc(format.MediumFieldNames(), func(name string) bool { return !stated[name] })...)
	out.Line(strings.Join(header, ","))
	for _, p := range pairs {
		cells := append([]string{names[p.A], names[p.B], words.Exact(p.AToB), words.Exact(p.BToA)}, make([]string, len(header)-plain)...)
		for _, f := range p.Fields() {
			if f.Kind == format.Text {
				f.Value = quoteCell(f.Value)
			}
			cells[slices.Index(header, f.Name)] = f.Value
		}
		out.Line(strings.Join(cells, ","))
	}
	for _, name := range unlinked(names, pairs) {
		out.Line(name, ",", nobody, strings.Repeat(",", len(header)-2))
	}
}

func quoteCell(text string) string {
	if text = guard(text); strings.ContainsAny(text, "\",;|#\t\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func unlinked(names []string, pairs []format.Connection) []string {
	names = slices.Clone(names)
	for _, p := range pairs {
		names[p.A], names[p.B] = "", ""
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}
