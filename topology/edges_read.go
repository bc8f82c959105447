package topology

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// edgeList reads the formats Edges and CSV, which differ in their separator.
type edgeList struct {
	*draft
	text      string
	separator separator
}

func readEdgeList(d *draft, text string) error {
	e := &edgeList{d, text, chooseSeparator(text, d.options.Format)}
	if d.format = CSV; e.separator == spaces {
		d.format = Edges
	}
	header, lastLine, err := e.findHeader()
	if err != nil {
		return err
	}
	layout := plainColumns
	if header.cells != nil {
		d.line = header.line
		if layout, err = e.readHeader(header); err != nil {
			return err
		}
	}
	layout.floatIDs = e.hasOnlyWholeIDs(layout, lastLine)
	e.noteComments(lastLine)
	for r := range e.separator.rows(text) {
		if r.line <= lastLine {
			continue
		}
		d.line = r.line
		if header.cells != nil && r.err == nil && slices.Equal(r.cells, header.cells) {
			d.notes.count("Skipped %s", "repeated header", r.line)
		} else if err := e.add(r, layout); err != nil {
			return err
		}
	}
	return nil
}

func (e *edgeList) hasOnlyWholeIDs(c columns, lastLine int) bool {
	c.floatIDs = true
	for r := range e.separator.rows(e.text) {
		for _, name := range []string{r.name(c.source, c), r.name(c.target, c)} {
			if r.line > lastLine && name != nobody && strings.TrimFunc(name, isDigit) != "" {
				return false
			}
		}
	}
	return true
}

func (r row) name(column int, c columns) string {
	name := r.cell(column)
	if c.floatIDs && !name.literal {
		return floatID.ReplaceAllString(name.text, "$1")
	}
	return name.text
}

// noteComments points out rows such as "#3,mill", since a spreadsheet knows no comments.
func (e *edgeList) noteComments(lastLine int) {
	if e.separator == spaces || !strings.Contains(e.text, "#") {
		return
	}
	for r := range e.separator.lines(e.text) {
		if r.line > lastLine && !strings.HasPrefix(r.comment, "# ") && strings.ContainsRune(r.comment, rune(e.separator)) {
			e.notes.count("Took %s with # in front as a comment: put quotes around a name that starts with #", "row", r.line)
		}
	}
}

func (e *edgeList) add(r row, c columns) error {
	source, target := r.name(c.source, c), r.name(c.target, c)
	switch {
	case r.err != nil:
		return r.err
	case len(r.cells) > c.count && e.separator == spaces:
		return fmt.Errorf("%s has too many words: write two names and up to two qualities, with quotes around a name that has spaces", r)
	case len(r.cells) > c.count:
		return fmt.Errorf("%s has %d cells, but there are %d columns: quote a cell that holds the separator, or name every column in a header", r, len(r.cells), c.count)
	case source == "" || target == "" || r.cell(c.source) == cell{text: nobody}:
		return fmt.Errorf("%s is not a link: write two names, or a name and %s for a node without links", r, nobody)
	case e.separator == spaces && !e.separator.hasTwoNames(r):
		return fmt.Errorf("%s mixes separators: use the same one on every line, or put the name in quotes", r)
	case r.cell(c.target) == cell{text: nobody}:
		_, err := e.node(source)
		return err
	}
	oneWay, err := e.isOneWay(r, c)
	if err != nil {
		return err
	}
	if r.arrow == "<-" {
		source, target = target, source
	}
	return e.link(source, target, r.attributes(c), oneWay)
}

var dictionaryEntry = regexp.MustCompile(`['"](\w+)['"]: *([^,}]*)`)

func (r row) attributes(c columns) attributes {
	if c.byEnd {
		return attributes{endNames[0]: r.text(c.quality), endNames[1]: r.text(c.back)}
	}
	a := attributes{forwardNames[0]: r.text(c.quality), backNames[0]: r.text(c.back)}
	for _, entry := range dictionaryEntry.FindAllStringSubmatch(r.dictionary, -1) {
		a[attributeName(entry[1])] = strings.Trim(entry[2], `'" `)
	}
	return a
}

func (e *edgeList) isOneWay(r row, c columns) (bool, error) {
	switch way := cmp.Or(r.arrow, attributeName(r.text(c.way))); way {
	case "":
		if r.text(c.way) != "" {
			break
		}
		return e.options.Directed && r.text(c.back) == "", nil
	case "->", "<-", "yes", "true", "1", "directed", "oneway":
		return true, nil
	case "<->", "--", "no", "false", "0", "undirected", "twoway", "both":
		return false, nil
	}
	return false, errors.New(excerpt(r.text(c.way)) + " does not say whether the link is one-way: write directed or undirected")
}
