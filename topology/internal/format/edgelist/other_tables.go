package edgelist

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/batlab/batlab/topology/internal/format"
)

// This file refuses tables that would read as links, but are plainly something else.

var coordinateHeading = regexp.MustCompile(`^(pos)?(x|y|z|lat|latitude|lon|lng|long|longitude|time|timestamp)(pos|coord|coordinate|m)?$`)

// refuseOtherTables returns an error if the rows are some other kind of table, such as an
// adjacency matrix. It is called when no header names both ends of a link.
func (e *edgeList) refuseOtherTables(sample []row) error {
	if isMatrix(sample) {
		e.Line = sample[0].line
		return errors.New("this is an adjacency matrix: write one link a line, with two names and a quality")
	}
	for i, r := range sample[:max(0, len(sample)-1)] {
		// Only a row with as many cells as the next can be a header. Others are titles.
		if len(r.cells) != len(sample[i+1].cells) || e.Options.Header == format.WithoutHeader {
			continue
		}
		if err := e.checkEndHeadings(r, sample[i+1]); err != nil {
			e.Line = r.line
			return err
		}
		break
	}
	for column := range 2 {
		if r, found := mostlyFractions(sample, column); found {
			e.Line = r.line
			return fmt.Errorf("%s looks like coordinates or measurements, not the names of two nodes: "+
				`give a list of links, or put the header "source target" above such names`, r)
		}
	}
	return nil
}

// checkEndHeadings refuses a header whose first two columns are not both nodes.
func (e *edgeList) checkEndHeadings(header, below row) error {
	if slices.ContainsFunc(header.cells, func(c cell) bool { return format.IsNumber(c.text) }) || e.recurs(header) {
		return nil
	}
	source, target := header.column(sourceHeading), header.column(targetHeading)
	for column := range 2 {
		name := format.AttributeName(header.text(column))
		isValue := slices.ContainsFunc([]*regexp.Regexp{qualityHeading, backHeading, lossHeading, coordinateHeading}, func(heading *regexp.Regexp) bool {
			return heading.MatchString(name)
		}) || slices.Contains(format.LinkNames, name) || name != "id" && measureHeading.MatchString(name)
		isValue = isValue && (format.IsNumber(below.text(column)) || source >= 0 || target >= 0)
		switch {
		case target >= 0 && source < 0 && (isValue || target != 1 && len(header.cells) > 2):
			return fmt.Errorf(`the header %s has no source column: add one, and head it "source"`, header)
		case source >= 0 && target < 0 && (isValue || source != 0 && len(header.cells) > 2):
			return fmt.Errorf(`the header %s has no target column: add one, and head it "target"`, header)
		case isValue:
			return fmt.Errorf(`the column %s holds values, not nodes: give a list of links, with the columns "source" and "target"`, format.Excerpt(header.text(column)))
		}
	}
	return nil
}

// mostlyFractions reports whether at least half of a column is numbers, and a third of
// those are fractions. It returns the first row with one. A number such as 7.0 counts as a
// fraction only if no name appears twice in the file.
func mostlyFractions(sample []row, column int) (first row, found bool) {
	numbers, fractions, unconnected := 0, 0, noNameRecurs(sample)
	for _, r := range slices.Backward(sample) {
		if c := r.cell(column); !c.literal && format.IsNumber(c.text) {
			numbers++
			if x, _ := format.ParseNumber(c.text); x != math.Trunc(x) || unconnected && floatID.MatchString(c.text) {
				first, fractions = r, fractions+1
			}
		}
	}
	return first, 3*fractions >= numbers && fractions > 0 && 2*numbers >= len(sample)
}

// noNameRecurs reports whether no name appears twice. It is false if the sample has fewer
// than three rows, or may be only a part of the file.
func noNameRecurs(sample []row) bool {
	names := map[string]bool{}
	for _, r := range sample {
		names[r.text(0)], names[r.text(1)] = true, true
	}
	return len(sample) > 2 && len(sample) < sampleRows && len(names) == 2*len(sample)
}

// isMatrix holds for a square of numbers, with or without names along its sides.
func isMatrix(sample []row) bool {
	if len(sample) < 3 {
		return false
	}
	last := sample[len(sample)-1]
	for _, names := range []int{0, 1} {
		size := len(last.cells) - names
		if size > sampleRows && len(sample) == sampleRows {
			return isNumbers(last.cells[names:])
		}
		// At most a row of names stands above the square.
		above := len(sample) - size
		if size < 2 || above < 0 || above > 1 || !isSquare(sample[above:], names) {
			continue
		}
		if above == 1 && headsColumns(sample, names) || above == 0 && (size > 4 || names == 0 && hasMatrixValues(sample)) {
			return true
		}
	}
	return false
}

func isNumbers(cells []cell) bool {
	return !slices.ContainsFunc(cells, func(c cell) bool { return c.text != "" && c.text != noTarget && !format.IsNumber(c.text) })
}

func isSquare(rows []row, names int) bool {
	return !slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) != names+len(rows) || !isNumbers(r.cells[names:]) })
}

// headsColumns reports whether the first row holds the column names of a matrix.
func headsColumns(sample []row, names int) bool {
	headings, square := sample[0].cells, sample[1:]
	if len(headings) < len(square) {
		return false
	}
	if names == 0 {
		return len(square) > 2 && !slices.ContainsFunc(square, func(r row) bool { return !isFractionRow(r) })
	}
	return slices.EqualFunc(headings[len(headings)-len(square):], square, func(c cell, r row) bool { return c.text == r.text(0) })
}

// hasMatrixValues tells a small matrix from as many links as it has columns: its
// diagonal is 0, or all its values are at most 1.
func hasMatrixValues(rows []row) bool {
	zeroDiagonal, fractions := true, true
	for i, r := range rows {
		x, _ := format.ParseNumber(r.text(i))
		zeroDiagonal, fractions = zeroDiagonal && x == 0, fractions && isFractionRow(r)
	}
	return zeroDiagonal || fractions
}

func isFractionRow(r row) bool {
	return !slices.ContainsFunc(r.cells, func(c cell) bool {
		x, _ := format.ParseNumber(c.text)
		return x > 1
	})
}
