package edgelist

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// columns says where a row has what. A column that is missing is -1.
type columns struct {
	source, target, quality, back, way int
	count                              int
	// byEnd marks the qualities as a map's source_tq and target_tq.
	byEnd bool
	// medium has the columns about a link's medium, by attribute.
	medium map[string]int
}

var plainColumns = columns{source: 0, target: 1, quality: 2, back: 3, way: -1, count: 4}

func (e *edgeList) readHeader(header row) (columns, error) {
	c := columns{target: 1, quality: header.column(qualityHeading), back: header.column(backHeading), way: header.column(wayHeading), count: len(header.cells)}
	c.byEnd = c.back >= 0 && format.AttributeName(header.text(c.quality)) == format.EndNames[0]
	if e.separator.isKnownHeader(header) {
		c.source, c.target = header.column(sourceHeading), header.column(targetHeading)
	}
	// Below "source target" alone, the rows of a plain list may still have qualities.
	if c.count == 2 && c.source+c.target == 1 && e.separator == spaces {
		c.quality, c.back, c.count = plainColumns.quality, plainColumns.back, plainColumns.count
		return c, nil
	}
	if c.way < 0 {
		// Gephi says in the column "type" whether a link is directed.
		c.way = header.columnNamed("type")
		if !strings.HasSuffix(format.AttributeName(e.firstValue(header, c.way)), "directed") {
			c.way = -1
		}
	}
	c.medium = e.mediumColumns(header)
	if c.quality < 0 {
		c.quality = e.otherQuality(header, max(c.source, c.target)+1)
	}
	if name := format.AttributeName(header.text(c.quality)); (name == "cost" || name == "metric") && e.Options.Unit == "" {
		return c, fmt.Errorf("a %s does not say how many frames arrive: %s", name, format.UnitRemedy)
	}
	if e.FileUnit == "" && e.Options.Unit == "" && e.inPercent(header, c.quality) {
		e.FileUnit = format.Percent
	}
	e.noteIgnored(header, c)
	return c, nil
}

// mediumColumns returns the first column for each attribute of the medium. A column "type"
// counts only if its first value is a type of link.
func (e *edgeList) mediumColumns(header row) map[string]int {
	medium := map[string]int{}
	for _, name := range format.MediumNames {
		if column := header.columnNamed(name); column >= 0 {
			medium[name] = column
		}
	}
	if column, known := medium["type"]; known && format.LinkType(e.firstValue(header, column)) == "" {
		delete(medium, "type")
	}
	return medium
}

// noteIgnored notes the columns that are not read. It is silent about those without a
// heading before the source, since they only number the rows.
func (e *edgeList) noteIgnored(header row, c columns) {
	var ignored []string
	read := slices.AppendSeq([]int{c.source, c.target, c.quality, c.back, c.way}, maps.Values(c.medium))
	for column, heading := range header.cells {
		if (heading.text != "" || column > c.source) && !slices.Contains(read, column) {
			ignored = append(ignored, format.Excerpt(heading.text))
		}
	}
	if ignored != nil {
		e.Notes.Say(fmt.Sprintf("Ignored %s: %s.", words.Count(len(ignored), "column"), words.List(ignored)))
	}
}

// otherQuality finds the column that stands for a quality under another heading.
func (e *edgeList) otherQuality(header row, afterEnds int) int {
	if column := header.column(lossHeading); column >= 0 {
		if e.FileUnit = format.Loss; percentHeading.MatchString(header.text(column)) {
			e.FileUnit = format.LossPercent
		}
		return column
	}
	if column := header.columnNamed("etx"); column >= 0 {
		e.FileUnit = e.NoteUnit(format.ETX)
		return column
	}
	for _, column := range []int{header.columnNamed("weight", "cost", "metric", "value"), afterEnds} {
		name := format.AttributeName(header.text(column))
		if !backHeading.MatchString(name) && !wayHeading.MatchString(name) && !measureHeading.MatchString(name) && !slices.Contains(format.MediumNames, name) &&
			format.IsNumber(e.firstValue(header, column)) {
			e.Notes.Say(fmt.Sprintf("Took the column %s as the quality.", format.Excerpt(header.text(column))))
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

// inPercent reports whether a column holds percentages without a per cent sign. Either its
// heading says so, or it is headed "quality", all its numbers but 0 are above 1, and the
// largest is from 50 to 100.
func (e *edgeList) inPercent(header row, column int) bool {
	heading := header.text(column)
	if percentHeading.MatchString(heading) {
		return true
	}
	if !strings.Contains(format.AttributeName(heading), "qualit") {
		return false
	}
	most := 0.0
	for r := range e.separator.rows(e.text) {
		if x, ok := format.ParseNumber(r.text(column)); ok && r.line > header.line && x != 0 {
			if most = max(most, x); x <= 1 || x > 100 {
				return false
			}
		}
	}
	if most >= 50 {
		e.Notes.Say("Took the qualities as percentages, since all are above 1 and none is above 100.")
	}
	return most >= 50
}
