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

// Table is text in aligned columns.
type Table struct {
	align string
	rows  [][]string
}

// NewTable returns a table with one letter of align for each column: l or r.
func NewTable(align string) *Table { return &Table{align: align} }

// Add appends a row. Characters that a terminal would act on are escaped.
func (t *Table) Add(cells ...string) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = words.Printable(cell)
	}
	t.rows = append(t.rows, row)
}

func (t *Table) widths() []int {
	widths := make([]int, len(t.align))
	for _, row := range t.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], uniseg.StringWidth(cell))
		}
	}
	return widths
}

// Fits reports whether the table is at most Width columns wide.
func (t *Table) Fits() bool {
	total := -len(gap)
	for _, width := range t.widths() {
		total += width + len(gap)
	}
	return total <= Width
}

// String returns the rows, each with its line break.
func (t *Table) String() string {
	var text strings.Builder
	widths := t.widths()
	for _, row := range t.rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell))
			cells[i] = cell + padding
			if t.align[i] == 'r' {
				cells[i] = padding + cell
			}
		}
		text.WriteString(strings.TrimRight(strings.Join(cells, gap), " ") + "\n")
	}
	return text.String()
}

// Split lays out count items side by side, in as few tables as fit the width.
// build makes the table of the items from first up to, but not including, end.
func Split(count int, build func(first, end int) *Table) string {
	var tables []string
	for first := 0; first < count; {
		end := first + 1
		for end < count && build(first, end+1).Fits() {
			end++
		}
		tables, first = append(tables, build(first, end).String()), end
	}
	return strings.Join(tables, "\n")
}

// Paragraph wraps text to the width, and ends it with a line break.
func Paragraph(text string) string {
	return strings.Join(words.Wrap(words.Printable(text), Width), "\n") + "\n"
}
