// Package layout writes tables, paragraphs, CSV and JSON the same way for every command.
package layout

import (
	"strings"

	"github.com/rivo/uniseg"

	"github.com/batlab/batlab/internal/base/words"
)

// Width is the number of columns that text output fits.
const Width = 100

const gap = "  "

// Paragraph wraps text to the width, and ends it with a line break. Empty text stays empty.
func Paragraph(text string) string {
	if text == "" {
		return ""
	}
	return Indented("", 0, text)
}

// Indented is Paragraph for a text that follows a prefix, and whose later lines are indented by some columns.
func Indented(prefix string, indent int, text string) string {
	return prefix + strings.Join(words.Wrap(words.Printable(text), Width-indent), "\n"+strings.Repeat(" ", indent)) + "\n"
}

// String returns the table in aligned columns, however wide they are.
// Characters that a terminal would act on are escaped.
func (t *Table) String() string { return t.Split(len(t.Align)) }

// Split returns the table in as few parts as fit the width, one below the other.
// Each part repeats some number of the first columns.
func (t *Table) Split(repeated int) string {
	widths := make([]int, len(t.Align))
	for _, row := range t.Rows {
		for i, cell := range row {
			_, width := printable(cell.Text)
			widths[i] = max(widths[i], width)
		}
	}
	widthOf := func(first, end int) (sum int) {
		for _, width := range widths[first:end] {
			sum += width + len(gap)
		}
		return sum
	}
	room := Width + len(gap) - widthOf(0, repeated)
	var parts []string
	for first, end := repeated, repeated; parts == nil || first < len(widths); first = end {
		for end < len(widths) && (end == first || widthOf(first, t.groupEnd(end)) <= room) {
			end = t.groupEnd(end)
		}
		parts = append(parts, t.lines(widths, func(column int) bool { return column < repeated || column >= first && column < end }))
	}
	return Paragraph(t.Title) + strings.Join(parts, "\n") + Paragraph(t.Note)
}

// lines writes some columns of every row.
func (t *Table) lines(widths []int, shown func(column int) bool) string {
	var lines strings.Builder
	var fields []string
	for _, row := range t.Rows {
		fields = fields[:0]
		for i, cell := range row {
			if !shown(i) {
				continue
			}
			text, width := printable(cell.Text)
			if padding := strings.Repeat(" ", widths[i]-width); t.Align[i] == 'r' {
				fields = append(fields, padding+text)
			} else {
				fields = append(fields, text+padding)
			}
		}
		lines.WriteString(strings.TrimRight(strings.Join(fields, gap), " ") + "\n")
	}
	return lines.String()
}

// printable returns a text as a terminal may be sent it, and the columns that it takes there.
func printable(text string) (string, int) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text, len(text)
	}
	text = words.Printable(text)
	return text, uniseg.StringWidth(text)
}
