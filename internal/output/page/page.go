// Package page writes results as HTML files that need nothing else to open.
//
// Text and tables are written here, so they show where scripts are off. Plots
// and graphs are widgets: data that a script in web/ draws.
package page

import (
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/output/report"
)

// Page is a result, ready to be written.
type Page struct {
	report.Header
	Title string
	// Alerts say that the result is incomplete, or not what it seems.
	Alerts      []string
	Conclusions []string
	// About says what was run.
	About    []string
	Sections []section
}

type section struct {
	ID, Title string
	// Minor keeps a section out of the list of contents.
	Minor  bool
	Notes  []string
	Tables []table
	Widget widget
	// Commands are each shown under their text.
	Commands []command
	Facts    []fact
}

type command struct{ Text, Line string }

type fact struct{ Name, Value string }

// widget is the data, as JSON, for the function that web/main.js lists under its kind.
type widget interface{ Kind() string }

type table struct {
	Caption string
	// Stacked puts each cell's detail under its text, to save width.
	Stacked bool
	Heads   []cell
	// The first cell of a row is its head.
	Rows [][]cell
}

type cell struct {
	Text, Detail string
	// Hint shows on hover.
	Hint string
	// Badge is a verdict, and Tone says whether it is good, bad, open or plain.
	Badge, Tone string
	// Link is the id of a section, which Detail leads to.
	Link    string
	Variant *style
}

func textCells(texts ...string) []cell {
	cells := make([]cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// addListings gives each topic a section, or goes on with the last if that has the topic.
func (p *Page) addListings(listings []report.Listing) {
	for _, listing := range listings {
		if p.Sections[len(p.Sections)-1].Title != listing.Topic {
			p.Sections = append(p.Sections, section{ID: strings.ToLower(strings.ReplaceAll(listing.Topic, " ", "-")), Title: listing.Topic})
		}
		t := table{Caption: listing.Title, Heads: textCells(listing.Heads...)}
		for _, row := range listing.Rows {
			t.Rows = append(t.Rows, textCells(row...))
		}
		last := &p.Sections[len(p.Sections)-1]
		last.Tables = append(last.Tables, t)
	}
}

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{"text": words.Printable}).Parse(asset("web/page.html")))
})

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	return pageTemplate().Execute(w, struct {
		*Page
		bundle
	}{p, newBundle()})
}

// settingsSection ends every page.
func settingsSection(header report.Header, facts []fact, notes ...string) section {
	return section{
		ID: "settings", Title: "Settings", Notes: notes, Facts: facts,
		Commands: []command{{"This command repeats the work:", header.Command}},
	}
}
