package report

import (
	"fmt"
	"slices"

	"github.com/batlab/batlab/internal/base/layout"
)

// Listing is a table as both the text and the page show it.
type Listing struct {
	// Topic is the same for listings that belong together.
	Topic, Title string
	// Align has an l or an r for each column.
	Align string
	Heads []string
	Rows  [][]string
}

func (t Listing) isEmpty() bool { return len(t.Rows) == 0 }

// cut keeps the first rows, and says so in the title.
func (t Listing) cut(rows int) Listing {
	if len(t.Rows) > rows {
		t.Title, t.Rows = t.Title+fmt.Sprintf(" (%d of %d)", rows, len(t.Rows)), t.Rows[:rows]
	}
	return t
}

func (t *Listing) dropColumns(first, end int) {
	t.Align, t.Heads = t.Align[:first]+t.Align[end:], slices.Delete(t.Heads, first, end)
	for i, row := range t.Rows {
		t.Rows[i] = slices.Delete(row, first, end)
	}
}

func (t Listing) String() string {
	table := layout.NewTable(t.Align)
	table.Add(t.Heads...)
	for _, row := range t.Rows {
		table.Add(row...)
	}
	return layout.Paragraph(t.Title) + table.String()
}
