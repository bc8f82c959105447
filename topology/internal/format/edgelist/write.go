package edgelist

import (
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// WriteEdges writes a link a line, with spaces between the cells.
func WriteEdges(out format.Output, n *format.Network) {
	names := n.QuotedNames(func(name string) string {
		quoted := strconv.Quote(name)
		if len(quoted) > len(name)+2 || strings.ContainsAny(name, " #,;|") || name == noTarget || floatID.MatchString(name) || slices.Contains(arrows, name) {
			return quoted
		}
		return name
	})
	out.Line("source target quality reverse_quality")
	for _, l := range n.Links {
		switch a, b, quality := names[l.A], names[l.B], words.Exact(l.AToB); l.BToA {
		case 0:
			out.Line(a, " -> ", b, " ", quality)
		case l.AToB:
			out.Line(a, " ", b, " ", quality)
		default:
			out.Line(a, " ", b, " ", quality, " ", words.Exact(l.BToA))
		}
	}
	for _, name := range unlinked(names, n.Links) {
		out.Line(name, " ", noTarget)
	}
}

// WriteCSV writes a link a row. It quotes more than encoding/csv would: what starts a
// comment, and what a spreadsheet in another locale takes for a separator.
func WriteCSV(out format.Output, n *format.Network) {
	names := n.QuotedNames(quoteCell)
	header := []string{"source", "target", "quality", "reverse_quality"}
	plain := len(header)
	stated := map[string]bool{}
	for _, l := range n.Links {
		for _, f := range l.Medium {
			stated[f.Name] = true
		}
	}
	header = append(header, slices.DeleteFunc(format.MediumFieldNames(), func(name string) bool { return !stated[name] })...)
	out.Line(strings.Join(header, ","))
	for _, l := range n.Links {
		cells := append([]string{names[l.A], names[l.B], words.Exact(l.AToB), words.Exact(l.BToA)}, make([]string, len(header)-plain)...)
		for _, f := range l.Medium {
			if f.Kind == format.Text {
				f.Value = quoteCell(f.Value)
			}
			cells[slices.Index(header, f.Name)] = f.Value
		}
		out.Line(strings.Join(cells, ","))
	}
	for _, name := range unlinked(names, n.Links) {
		out.Line(name, ",", noTarget, strings.Repeat(",", len(header)-2))
	}
}

func quoteCell(text string) string {
	if text = escapeName(text); strings.ContainsAny(text, "\",;|#\t\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func unlinked(names []string, links []format.Link) []string {
	names = slices.Clone(names)
	for _, l := range links {
		names[l.A], names[l.B] = "", ""
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}
