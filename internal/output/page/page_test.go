package page

import (
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/base/layout"
)

func TestATableShowsItsMarkupWithoutScripts(t *testing.T) {
	table := &layout.Table{Topic: "What if", Title: "The title", Note: "The note"}
	table.AddCells(layout.Cell{}, layout.Marked("iv", layout.Markup{IsVariant: true}), layout.Detail("max"), layout.Detail("min"), layout.Cell{Text: "verdict"})
	table.AddCells(
		layout.Marked("key", layout.Markup{Label: hostileName, Hint: "a hint"}),
		layout.Cell{Text: "2"}, layout.Cell{Text: "5"}, layout.Marked("0", layout.Markup{Hidden: true}),
		layout.Marked("violated", layout.Markup{Tone: layout.Bad, Link: "trace", LinkText: "play"}))
	var p Page
	p.addTables([]*layout.Table{table})
	var written strings.Builder
	must(t, p.Write(&written))
	for _, part := range []string{
		`<section id="what-if">`, `<p class="caption">The title</p>`, `<p class="note">The note</p>`,
		`</svg><span class="value">iv</span>`,
		`<th scope="row"><span class="value" title="a hint">&lt;/script&gt;&lt;b&gt;</span> </th>`,
		`<td><span class="value">2</span> <span class="detail">5</span> </td>`,
		`<td><span class="badge bad">violated</span> <a class="detail" href="#trace">play</a></td>`,
	} {
		expect(t, "the page has "+part, strings.Contains(written.String(), part), true)
	}
}
