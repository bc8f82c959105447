package layout

import (
	"slices"

	"github.com/batlab/batlab/internal/base/lists"
)

// Table is the one model of a table. [Table.String] writes it as text, and
// package page writes it as HTML.
type Table struct {
	// Tables of the same Topic share a section of a page.
	Topic string
	// Title stands above the table, and Note below it.
	Title, Note string
	// Align has a letter for each column of the text: l for left, or r for right.
	Align string
	// Rows start with the heads of the columns. A later row may end early.
	Rows [][]Cell
}

// Cell is one field of a table.
type Cell struct {
	Text string
	// Markup is nil in most cells, which keeps long tables small.
	Markup *Markup
}

// Markup is what a page shows beyond a cell's text.
type Markup struct {
	// Label replaces the text.
	Label string
	// Hint shows when the pointer rests on the cell.
	Hint string
	// Tone is set if the text is a verdict.
	Tone Tone
	// IsVariant says that the text names a variant, whose line style is drawn beside it.
	IsVariant bool
	// LinkText leads to the section whose id is Link.
	Link, LinkText string
	// Hidden leaves the text out.
	Hidden bool
	// IsDetail, in a head, joins its column to the one before. A page shows both in
	// one field, and [Table.Split] keeps them together.
	IsDetail bool
}

// Tone says how a verdict is coloured.
type Tone string

// The tones.
const (
	Plain Tone = "plain"
	Good  Tone = "good"
	Bad   Tone = "bad"
	Open  Tone = "open"
)

// Marked returns a cell with markup.
func Marked(text string, m Markup) Cell { return Cell{text, &m} }

// Detail returns the head of a column that is joined to the one before. Only text shows this head.
func Detail(head string) Cell { return Marked(head, Markup{IsDetail: true, Hidden: true}) }

// Cells returns a cell without markup for each text.
func Cells(texts ...string) []Cell {
	return lists.Map(texts, func(text string) Cell { return Cell{Text: text} })
}

// NewTable returns a table with its heads. If none are given, the first row that is added has them.
func NewTable(align string, heads ...string) *Table {
	t := &Table{Align: align}
	if len(heads) > 0 {
		t.Add(heads...)
	}
	return t
}

// Add appends a row without markup.
func (t *Table) Add(texts ...string) { t.AddCells(Cells(texts...)...) }

// AddCells appends a row.
func (t *Table) AddCells(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// AddColumns appends columns. cells returns their cells in a row, which is counted from 0 below the heads.
func (t *Table) AddColumns(align string, heads []Cell, cells func(row int) []Cell) {
	t.Align, t.Rows[0] = t.Align+align, append(t.Rows[0], heads...)
	for i, row := range t.Rows[1:] {
		t.Rows[i+1] = append(row, cells(i)...)
	}
}

// DropColumns removes the columns from first up to, but not including, end.
func (t *Table) DropColumns(first, end int) {
	t.Align = t.Align[:first] + t.Align[end:]
	for i, row := range t.Rows {
		t.Rows[i] = slices.Delete(row, first, end)
	}
}

// IsEmpty reports whether the table has no row below its heads.
func (t *Table) IsEmpty() bool { return len(t.Rows) < 2 }

// groupEnd returns the column that follows a column and its details.
func (t *Table) groupEnd(column int) int {
	heads, end := t.Rows[0], column+1
	for end < len(heads) && heads[end].Markup != nil && heads[end].Markup.IsDetail {
		end++
	}
	return end
}

// Groups divides a row into its fields, each of which is a cell and its details.
func (t *Table) Groups(row []Cell) (groups [][]Cell) {
	for first := 0; first < len(row); first = t.groupEnd(first) {
		groups = append(groups, row[first:min(t.groupEnd(first), len(row))])
	}
	return groups
}
