package topology

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/words"
)

// edgeList reads the formats Edges and CSV, which differ in their separator.
type edgeList struct {
	*draft
	text      string
	separator separator
}

// columns says where a row has what. A column that is missing is -1.
type columns struct {
	source, target, quality, back, way int
	count                              int
}

var plainColumns = columns{source: 0, target: 1, quality: 2, back: 3, way: -1, count: 4}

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
		layout = e.readHeader(header)
	}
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

func (e *edgeList) readHeader(header row) columns {
	c := columns{0, 1, header.column(qualityHeading), header.column(backHeading), header.column(wayHeading), len(header.cells)}
	if e.separator.isKnownHeader(header) {
		c.source, c.target = header.column(sourceHeading), header.column(targetHeading)
	}
	if c.count == 2 && c.source+c.target == 1 && e.separator == spaces {
		c.quality, c.back, c.count = plainColumns.quality, plainColumns.back, plainColumns.count
		return c
	}
	if c.way < 0 {
		c.way = slices.IndexFunc(header.cells, func(c cell) bool { return attributeName(c.text) == "type" })
		if !strings.HasSuffix(attributeName(e.firstValue(header, c.way)), "directed") {
			c.way = -1
		}
	}
	if c.quality < 0 {
		c.quality = e.otherQuality(header, max(c.source, c.target)+1)
	}
	if e.fileUnit == "" && e.options.Unit == "" && e.inPercent(header, c.quality) {
		e.fileUnit = Percent
	}
	var ignored []string
	for column, heading := range header.cells {
		if heading.text != "" && !slices.Contains([]int{c.source, c.target, c.quality, c.back, c.way}, column) {
			ignored = append(ignored, excerpt(heading.text))
		}
	}
	if ignored != nil {
		e.notes.say(fmt.Sprintf("Ignored %s: %s.", words.Count(len(ignored), "column"), words.List(ignored)))
	}
	return c
}

// otherQuality finds the column that stands for a quality under another heading.
func (e *edgeList) otherQuality(header row, afterEnds int) int {
	named := func(names ...string) int {
		return slices.IndexFunc(header.cells, func(c cell) bool { return slices.Contains(names, attributeName(c.text)) })
	}
	if column := header.column(lossHeading); column >= 0 {
		if e.fileUnit = Loss; percentHeading.MatchString(header.text(column)) {
			e.fileUnit = lossPercent
		}
		return column
	}
	if column := named("etx"); column >= 0 {
		e.fileUnit = e.noteUnit(ETX)
		return column
	}
	for _, column := range []int{named("weight", "cost", "metric", "value"), afterEnds} {
		if heading := header.text(column); heading != "" && !backHeading.MatchString(attributeName(heading)) &&
			!wayHeading.MatchString(attributeName(heading)) && isNumber(e.firstValue(header, column)) {
			e.notes.say(fmt.Sprintf("Took the column %s as the quality.", excerpt(heading)))
			return column
		}
	}
	return -1
}

func (e *edgeList) firstValue(header row, column int) string {
	if column < 0 {
		return ""
	}
	for r := range e.separator.rows(e.text) {
		if r.line > header.line && r.text(column) != "" {
			return r.text(column)
		}
	}
	return ""
}

// inPercent reports whether a column holds percentages without their sign: its
// heading says so, or it is headed "quality" and fits no other scale.
func (e *edgeList) inPercent(header row, column int) bool {
	heading := header.text(column)
	if percentHeading.MatchString(heading) {
		return true
	}
	if !strings.Contains(attributeName(heading), "qualit") {
		return false
	}
	most := 0.0
	for r := range e.separator.rows(e.text) {
		if x, ok := parseNumber(r.text(column)); ok && r.line > header.line && x != 0 {
			if most = max(most, x); x <= 1 || x > 100 {
				return false
			}
		}
	}
	if most >= 50 {
		e.notes.say("Took the qualities as percentages, since all are above 1 and none is above 100.")
	}
	return most >= 50
}

func (e *edgeList) add(r row, c columns) error {
	source, target := r.text(c.source), r.text(c.target)
	switch {
	case r.err != nil:
		return r.err
	case len(r.cells) > c.count && e.separator == spaces:
		return fmt.Errorf("%s has too many words: write two names and up to two qualities, with quotes around a name that has spaces", r)
	case len(r.cells) > c.count:
		return fmt.Errorf("%s has %d cells, but there are %d columns: quote a cell that holds the separator, or name every column in a header", r, len(r.cells), c.count)
	case source == "" || target == "":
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
	return e.link(source, target, attributes{"quality": r.text(c.quality), "reversequality": r.text(c.back)}, oneWay)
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
