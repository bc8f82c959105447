package report

import (
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/lists"
)

// newTable returns a table with a title, for the section of a page that has the topic.
func newTable(topic, title, align string, heads ...string) *layout.Table {
	t := layout.NewTable(align, heads...)
	t.Topic, t.Title = topic, title
	return t
}

// firstRows cuts a table to some rows below its heads, and says so in the title.
func firstRows(t *layout.Table, most int) *layout.Table {
	if rows := len(t.Rows) - 1; rows > most {
		t.Title, t.Rows = t.Title+fmt.Sprintf(" (%d of %d)", most, rows), t.Rows[:1+most]
	}
	return t
}

func nonEmptyTables(tables ...*layout.Table) []*layout.Table {
	return slices.DeleteFunc(tables, (*layout.Table).IsEmpty)
}

func tableTexts(tables []*layout.Table) []string { return lists.Map(tables, (*layout.Table).String) }

func variantCell(name string) layout.Cell {
	m := layout.Markup{IsVariant: true}
	if v, err := batman.Lookup(name); err == nil {
		m.Hint = v.Summary()
	}
	return layout.Marked(name, m)
}
