// Package edgelist reads and writes lists and tables with one link a row.
package edgelist

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/batlab/batlab/topology/internal/format"
)

// maxLine is the most bytes in a line.
const maxLine = 1 << 20

// edgeList reads the formats Edges and CSV, which differ in their separator.
type edgeList struct {
	*format.Builder
	text      string
	separator separator
	// wholeIDs reports whether all names are whole numbers. It is nil until the header is
	// known.
	wholeIDs func() bool
}

// Read reads an edge list or a table, and settles which of the two it is.
func Read(b *format.Builder, text string) error {
	if err := checkLines(b, text); err != nil {
		return err
	}
	e := &edgeList{Builder: b, text: text, separator: chooseSeparator(text, b.Options.Format)}
	if b.Format = format.CSV; e.separator == spaces {
		b.Format = format.Edges
	}
	header, lastLine, err := e.findHeader()
	if err != nil {
		return err
	}
	layout := plainColumns
	if header.cells != nil {
		b.Line = header.line
		if layout, err = e.readHeader(header); err != nil {
			return err
		}
	}
	e.wholeIDs = sync.OnceValue(func() bool { return e.hasOnlyWholeIDs(layout, lastLine) })
	e.noteComments(lastLine)
	for r := range e.separator.rows(text) {
		if r.line <= lastLine {
			continue
		}
		b.Line = r.line
		if header.cells != nil && r.err == nil && slices.Equal(r.cells, header.cells) {
			b.Notes.Count("Skipped %s", "repeated header", r.line)
		} else if err := e.add(r, layout); err != nil {
			return err
		}
	}
	return nil
}

// checkLines refuses an oversized text before any pass over its rows.
func checkLines(b *format.Builder, text string) error {
	rows := 0
	for line := range strings.Lines(text) {
		if b.Line++; len(line) > maxLine {
			return fmt.Errorf("the line is longer than %d MiB: write one link a line", maxLine>>20)
		}
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			rows++
		}
		// The limit on links leaves room for rows that are titles or nodes without links.
		if err := format.CheckSize(0, rows-sampleRows-format.MaxNodes); err != nil {
			return err
		}
	}
	b.Line = 0
	return nil
}

func (e *edgeList) hasOnlyWholeIDs(c columns, lastLine int) bool {
	for r := range e.separator.rows(e.text) {
		for _, name := range []string{r.text(c.source), r.text(c.target)} {
			if r.line > lastLine && name != noTarget && strings.TrimFunc(name, format.IsDigit) != "" && !floatID.MatchString(name) {
				return false
			}
		}
	}
	return true
}

// name makes 7.0 the node 7, if all names are whole numbers.
func (e *edgeList) name(c cell) string {
	if !c.literal && floatID.MatchString(c.text) && e.wholeIDs != nil && e.wholeIDs() {
		return floatID.ReplaceAllString(c.text, "$1")
	}
	return c.text
}

// noteComments points out rows such as "#3,mill", since a spreadsheet knows no comments.
func (e *edgeList) noteComments(lastLine int) {
	if e.separator == spaces || !strings.Contains(e.text, "#") {
		return
	}
	for r := range e.separator.lines(e.text) {
		if r.line > lastLine && !strings.HasPrefix(r.comment, "# ") && strings.ContainsRune(r.comment, rune(e.separator)) {
			e.Notes.Count("Took %s with # in front as a comment: put quotes around a name that starts with #", "row", r.line)
		}
	}
}

func (e *edgeList) add(r row, c columns) error {
	source, target := e.name(r.cell(c.source)), e.name(r.cell(c.target))
	switch {
	case r.err != nil:
		return r.err
	case len(r.cells) > c.count && e.separator == spaces:
		return fmt.Errorf("%s has too many words: write two names and up to two qualities, with quotes around a name that has spaces", r)
	case len(r.cells) > c.count:
		return fmt.Errorf("%s has %d cells, but there are %d columns: quote a cell that holds the separator, or name every column in a header", r, len(r.cells), c.count)
	case source == "" || target == "" || r.cell(c.source) == cell{text: noTarget}:
		return fmt.Errorf("%s is not a link: write two names, or a name and %s for a node without links", r, noTarget)
	case e.separator == spaces && !e.separator.hasTwoNames(r):
		return fmt.Errorf("%s mixes separators: use the same one on every line, or put the name in quotes", r)
	case r.cell(c.target) == cell{text: noTarget}:
		_, err := e.Node(source, nil)
		return err
	}
	oneWay, err := e.isOneWay(r, c)
	if err != nil {
		return err
	}
	if r.arrow == "<-" {
		source, target = target, source
	}
	return e.Link(source, target, r.attributes(c), oneWay)
}

var dictionaryEntry = regexp.MustCompile(`['"](\w+)['"]: *([^,}]*)`)

func (r row) attributes(c columns) format.Attributes {
	forward, back := format.ForwardNames[0], format.BackNames[0]
	if c.byEnd {
		forward, back = format.EndNames[0], format.EndNames[1]
	}
	a := format.Attributes{forward: r.text(c.quality), back: r.text(c.back)}
	for name, column := range c.medium {
		a[name] = r.text(column)
	}
	for _, entry := range dictionaryEntry.FindAllStringSubmatch(r.dictionary, -1) {
		a[format.AttributeName(entry[1])] = strings.Trim(entry[2], `'" `)
	}
	return a
}

func (e *edgeList) isOneWay(r row, c columns) (bool, error) {
	switch way := cmp.Or(r.arrow, format.AttributeName(r.text(c.way))); way {
	case "":
		if r.text(c.way) != "" {
			break
		}
		return e.Options.Directed && r.text(c.back) == "", nil
	case "->", "<-", "yes", "true", "1", "directed", "oneway":
		return true, nil
	case "<->", "--", "no", "false", "0", "undirected", "twoway", "both":
		return false, nil
	}
	return false, errors.New(format.Excerpt(r.text(c.way)) + " does not say whether the link is one-way: write directed or undirected")
}
