package topology

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The words for columns, as attributeName writes them.
var (
	sourceHeading  = endHeading("source|src|from|sender|origin|start|von|quelle")
	targetHeading  = endHeading("target|tgt|dst|dest|destination|to|receiver|end|nach|zu|ziel")
	qualityHeading = regexp.MustCompile(`^(link)?(quality|qualität|qualitaet|q|tq|sourcetq|lq|pdr|delivery|reliability|probability)(in)?(percent|pct)?$`)
	backHeading    = regexp.MustCompile(`^((reverse|back|return)(quality)?|quality(back|reverse)|targettq)(in)?(percent|pct)?$`)
	lossHeading    = regexp.MustCompile(`^(packet|link)?loss(rate)?(in)?(percent|pct)?$`)
	percentHeading = regexp.MustCompile(`(?i)%|percent|pct`)
	wayHeading     = regexp.MustCompile(`^(oneway|directed|direction)$`)
	// vagueHeading is as good a name for a node as for a column.
	vagueHeading = regexp.MustCompile(`^(node|router|host|station|vertex|knoten|id|name|column|col|neighbou?r|peer)(id|name)?[ab12]?$`)
	digitRuns    = regexp.MustCompile(`[0-9]+`)
)

func endHeading(words string) *regexp.Regexp {
	return regexp.MustCompile(`^(node)?(` + words + `)(node|router|host|knoten)?(id|name)?$`)
}

// column returns the first column whose heading matches, or -1.
func (r row) column(heading *regexp.Regexp) int {
	return slices.IndexFunc(r.cells, func(c cell) bool { return heading.MatchString(attributeName(c.text)) })
}

func (s separator) isKnownHeader(r row) bool {
	source, target := r.column(sourceHeading), r.column(targetHeading)
	// A title such as "links from east to west" has the words too, but not in front.
	return r.err == nil && source >= 0 && target >= 0 && (s != spaces || source+target == 1)
}

// findHeader returns the header, which has no cells if there is none, and the
// last line that is no data.
func (e *edgeList) findHeader() (header row, lastLine int, err error) {
	sample := e.separator.sample(e.text)
	known := slices.IndexFunc(sample, e.separator.isKnownHeader)
	switch {
	case e.options.Header == WithoutHeader:
		return row{}, 0, nil
	case known >= 0 && e.options.Header == WithHeader:
		return sample[known], sample[known].line, e.skipTitles(sample[:known])
	case known >= 0:
		return e.checkKnownHeader(sample, known)
	}
	first := slices.IndexFunc(sample, func(r row) bool {
		return e.separator.isPlainLink(r) || e.options.Header == WithHeader && e.separator.hasTwoNames(r)
	})
	if first < 0 {
		return row{}, 0, nil
	}
	isHeader := e.options.Header == WithHeader
	if !isHeader {
		if isHeader, err = e.isUnknownHeader(sample[first], first+1 == len(sample)); err != nil {
			return row{}, 0, err
		}
	}
	// A row that names a quality, where the next has a number, is a header too.
	if !isHeader && first > 0 && e.isHeaderOf(sample[first-1], sample[first]) {
		first, isHeader = first-1, true
	}
	if err := e.skipTitles(sample[:first]); err != nil || !isHeader {
		return row{}, sample[first].line - 1, err
	}
	e.notes.say(fmt.Sprintf("Took line %d, %s, as a header.", sample[first].line, sample[first]))
	return sample[first], sample[first].line, nil
}

const headerRemedy = `choose with --header yes or --header no, or start the file with the header "source target"`

// checkKnownHeader allows for nodes that are really called "source" or "end".
func (e *edgeList) checkKnownHeader(sample []row, index int) (row, int, error) {
	header := sample[index]
	source, target := header.column(sourceHeading), header.column(targetHeading)
	isNode := func(name string) bool {
		return e.anyName(header, source, target, func(other string) bool { return other == name })
	}
	hasNodes := isNode(header.text(source)) || isNode(header.text(target))
	switch {
	case !e.separator.isPlainLink(header):
	case len(header.cells) > 2 || header.arrow != "" || hasNodes && index > 0 && e.recurs(sample[index-1]):
		return row{}, 0, nil
	case hasNodes:
		e.line = header.line
		return row{}, 0, fmt.Errorf("%s may be a header or a link: choose with --header yes or --header no", header)
	}
	return header, header.line, e.skipTitles(sample[:index])
}

// isUnknownHeader judges the first row that reads as a link. It is one if it
// has a quality, or if its names recur or resemble the others.
func (e *edgeList) isUnknownHeader(r row, alone bool) (bool, error) {
	a, b := r.text(0), r.text(1)
	if alone || len(r.cells) > 2 || r.arrow != "" || b == nobody || isNumber(a) && isNumber(b) || e.recurs(r) {
		return false, nil
	}
	shapeA, shapeB := shape(a), shape(b)
	if e.anyName(r, 0, 1, func(name string) bool { s := shape(name); return s == shapeA || s == shapeB }) {
		return false, nil
	}
	hasDigit := func(name string) bool { return strings.ContainsFunc(name, isDigit) }
	vague := vagueHeading.MatchString(attributeName(a)) && vagueHeading.MatchString(attributeName(b))
	if vague || !hasDigit(a+b) && !e.anyName(r, 0, 1, func(name string) bool { return !hasDigit(name) }) {
		return true, nil
	}
	if isAddress(a) && isAddress(b) {
		return false, nil
	}
	e.line = r.line
	return false, fmt.Errorf("%s may be a header or a link, since no other line has its names: %s", r, headerRemedy)
}

// shape is the same for n1 and n23, and for any two single letters.
func shape(name string) string {
	if first, size := utf8.DecodeRuneInString(name); size == len(name) && unicode.IsLetter(first) {
		return "a"
	}
	return digitRuns.ReplaceAllString(name, "0")
}

func isAddress(name string) bool {
	return strings.ContainsFunc(name, isDigit) && strings.Trim(name, "0123456789abcdefABCDEF:.-") == ""
}

func (e *edgeList) isHeaderOf(r, link row) bool {
	return e.separator.hasTwoNames(r) && len(r.cells) >= len(link.cells) && len(r.cells) <= 4 && !e.isBadLink(r) &&
		(len(link.cells) > 2 && e.separator != spaces || r.column(qualityHeading) == 2 || r.column(lossHeading) == 2)
}

// anyName reports whether a name in two columns matches, in any row but r and its copies.
func (e *edgeList) anyName(r row, source, target int, matches func(string) bool) bool {
	for other := range e.separator.rows(e.text) {
		if other.line > r.line && !slices.Equal(other.cells, r.cells) && e.separator.hasTwoNames(other) &&
			(matches(other.text(source)) || matches(other.text(target))) {
			return true
		}
	}
	return false
}

// recurs reports whether a later row has one of a row's two names.
func (e *edgeList) recurs(r row) bool {
	a, b := r.text(0), r.text(1)
	return e.anyName(r, 0, 1, func(name string) bool { return name == a || name == b })
}

var mistypedNumber = regexp.MustCompile(`^[-+]?[0-9]*[.,][0-9]+\D*$|^(?i:nan|inf)$`)

// isBadLink tells a link with a mistake from a title.
func (e *edgeList) isBadLink(r row) bool {
	return r.arrow != "" || mistypedNumber.MatchString(r.text(2)) || r.text(0)+r.text(1) != "" && e.recurs(r)
}

func (e *edgeList) skipTitles(rows []row) error {
	for _, r := range rows {
		e.line = r.line
		if e.isBadLink(r) {
			if err := e.add(r, plainColumns); err != nil {
				return err
			}
			return errors.New("a link stands above the header: move it below, or start its line with #")
		}
		e.notes.count("Skipped %s of title above the links", "line", r.line)
	}
	return nil
}
