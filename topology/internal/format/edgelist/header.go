package edgelist

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/batlab/batlab/topology/internal/format"
)

// These patterns match headings in the form that format.AttributeName gives them.
var (
	sourceHeading  = endHeading("source|src|from|sender|origin|start|von|quelle")
	targetHeading  = endHeading("target|tgt|dst|dest|destination|to|receiver|end|nach|zu|ziel")
	qualityHeading = regexp.MustCompile(`^(link)?(quality|qualität|qualitaet|q|tq|sourcetq|lq|pdr|delivery|reliability|probability)(in)?(percent|pct)?$`)
	backHeading    = regexp.MustCompile(`^((reverse|back|return)(quality)?|quality(back|reverse)|targettq)(in)?(percent|pct)?$`)
	lossHeading    = regexp.MustCompile(`^(packet|link)?loss(rate)?(in)?(percent|pct)?$`)
	percentHeading = regexp.MustCompile(`(?i)%|percent|pct`)
	wayHeading     = regexp.MustCompile(`^(oneway|directed|direction)$`)
	// measureHeading matches columns of numbers that are not qualities.
	measureHeading = regexp.MustCompile(`^(dist|length|km|delay|latency|rtt|bandwidth|rate|speed|throughput|channel|freq|rssi|signal|snr|id$)`)
	// vagueHeading matches words that could name a node as well as a column.
	vagueHeading = regexp.MustCompile(`^(node|router|host|station|vertex|knoten|id|name|column|col|neighbou?r|peer)(id|name)?[ab12]?$`)
	digitRuns    = regexp.MustCompile(`[0-9]+`)
)

func endHeading(words string) *regexp.Regexp {
	return regexp.MustCompile(`^(node)?(` + words + `)(node|router|host|knoten)?(id|name)?$`)
}

// column returns the first column whose heading matches, or -1.
func (r row) column(heading *regexp.Regexp) int {
	return slices.IndexFunc(r.cells, func(c cell) bool { return heading.MatchString(format.AttributeName(c.text)) })
}

// columnNamed returns the first column whose heading is one of some names, or -1.
func (r row) columnNamed(names ...string) int {
	return slices.IndexFunc(r.cells, func(c cell) bool { return slices.Contains(names, format.AttributeName(c.text)) })
}

func (s separator) isKnownHeader(r row) bool {
	source, target := r.column(sourceHeading), r.column(targetHeading)
	if r.err != nil || source < 0 || target < 0 || s.isPlainLink(r) && (len(r.cells) > 2 || r.arrow != "") {
		return false
	}
	// A title such as "links from east to west" has the words too, but not in front.
	return s != spaces || source+target == 1
}

// mostTitles is how many rows may stand above the links, unless a header in known words follows.
const mostTitles = 10

// findHeader returns the header, and the last line before the data. The header has no
// cells if the file has none.
func (e *edgeList) findHeader() (header row, lastLine int, err error) {
	sample, headless := e.separator.sample(e.text), e.Options.Header == format.WithoutHeader
	if known := slices.IndexFunc(sample, e.separator.isKnownHeader); known >= 0 && !headless {
		return sample[known], sample[known].line, e.checkKnownHeader(sample[known], sample[:known])
	}
	if err := e.refuseOtherTables(sample); err != nil || headless {
		return row{}, 0, err
	}
	above, isHeader, err := e.countRowsAboveLinks(sample)
	if err != nil || above == 0 {
		return row{}, 0, err
	}
	if above > mostTitles {
		e.Line = sample[0].line
		return row{}, 0, fmt.Errorf("the first %d rows are no links, so this is no list of links: write one link a line, or start other lines with #", above)
	}
	last := sample[above-1]
	if !isHeader {
		return row{}, last.line, e.skipTitles(sample[:above], e.isBadLink)
	}
	e.Notes.Say(fmt.Sprintf("Took line %d, %s, as a header.", last.line, last))
	return last, last.line, e.skipTitles(sample[:above-1], e.isBadLink)
}

// countRowsAboveLinks counts the rows before the first link, in a file without known
// headings. It also reports whether the last of those rows is a header.
func (e *edgeList) countRowsAboveLinks(sample []row) (count int, isHeader bool, err error) {
	if e.Options.Header == format.WithHeader {
		return slices.IndexFunc(sample, e.separator.hasTwoNames) + 1, true, nil
	}
	for i, r := range sample {
		if !e.separator.isPlainLink(r) {
			isHeader = false
			continue
		}
		heads, err := e.isUnknownHeader(r)
		if !heads {
			return i, isHeader || i > 0 && e.isHeaderOf(sample[i-1], r), err
		}
		count, isHeader = i+1, true
	}
	return count, isHeader, nil
}

// checkKnownHeader refuses a header that could be a link, because other rows name nodes
// such as "source" or "end". It then skips the titles above the header.
func (e *edgeList) checkKnownHeader(header row, above []row) error {
	isHeading := func(name string) bool { return name == header.text(0) || name == header.text(1) }
	namesHeading := func(r row) bool { return e.separator.isPlainLink(r) && (isHeading(r.text(0)) || isHeading(r.text(1))) }
	if e.Options.Header == "" && e.separator.isPlainLink(header) && (e.recurs(header) || slices.ContainsFunc(above, namesHeading)) {
		e.Line = header.line
		return fmt.Errorf("%s may be a header or a link, since other lines have its names: choose with --header yes or --header no", header)
	}
	return e.skipTitles(above, func(r row) bool { return e.separator.isPlainLink(r) && e.isBadLink(r) })
}

// isUnknownHeader reports whether a first row that looks like a link is a header with
// unknown headings. The row is a link if it has a quality, or if its names appear again or
// resemble the other names.
func (e *edgeList) isUnknownHeader(r row) (bool, error) {
	a, b := r.text(0), r.text(1)
	alone := !e.anyName(r, func(string) bool { return true })
	if alone || len(r.cells) > 2 || r.arrow+r.dictionary != "" || b == noTarget || isAddress(a) && isAddress(b) || e.recurs(r) {
		return false, nil
	}
	resembles := func(name string) bool {
		want := shape(name)
		return e.anyName(r, func(other string) bool { return shape(other) == want })
	}
	if resembles(a) && resembles(b) && !strings.EqualFold(a+" "+b, "u v") {
		return false, nil
	}
	vague := vagueHeading.MatchString(format.AttributeName(a)) && vagueHeading.MatchString(format.AttributeName(b))
	if vague || !hasDigit(a+b) && !e.anyName(r, func(name string) bool { return !hasDigit(name) && name != noTarget }) {
		return true, nil
	}
	e.Line = r.line
	return false, fmt.Errorf("%s may be a header or a link, since no other line has its names: "+
		`choose with --header yes or --header no, or make "source" and "target" the header`, r)
}

func hasDigit(name string) bool { return strings.ContainsFunc(name, format.IsDigit) }

// shape reduces a name to its pattern, so that n1 matches n23, and a matches b.
func shape(name string) string {
	if first, size := utf8.DecodeRuneInString(name); size == len(name) && unicode.IsLetter(first) {
		return "a"
	}
	return digitRuns.ReplaceAllString(name, "0")
}

// isAddress holds for numbers, and for MAC and IP addresses.
func isAddress(name string) bool {
	return hasDigit(name) && strings.Trim(name, "0123456789abcdefABCDEF:.-") == ""
}

func (e *edgeList) isHeaderOf(r, link row) bool {
	return e.separator.hasTwoNames(r) && len(r.cells) >= len(link.cells) && len(r.cells) <= 4 && !e.isBadLink(r) &&
		(len(link.cells) > 2 && e.separator != spaces || r.column(qualityHeading) == 2 || r.column(lossHeading) == 2)
}

// anyName reports whether a row below r has a matching name. It ignores copies of r.
func (e *edgeList) anyName(r row, matches func(string) bool) bool {
	for other := range e.separator.rows(e.text) {
		if other.line > r.line && !slices.Equal(other.cells, r.cells) && e.separator.hasTwoNames(other) &&
			(matches(other.text(0)) || matches(other.text(1))) {
			return true
		}
	}
	return false
}

// recurs reports whether a later row has one of a row's two names.
func (e *edgeList) recurs(r row) bool {
	a, b := r.text(0), r.text(1)
	return e.anyName(r, func(name string) bool { return name == a || name == b })
}

var mistypedNumber = regexp.MustCompile(`^[-+]?[0-9]*[.,][0-9]+\D*$|^(?i:nan|inf)$`)

// isBadLink reports whether a row is a mistyped link rather than a title.
func (e *edgeList) isBadLink(r row) bool {
	return r.arrow != "" || mistypedNumber.MatchString(r.text(2)) || r.text(0)+r.text(1) != "" && e.recurs(r)
}

func (e *edgeList) skipTitles(rows []row, isLink func(row) bool) error {
	for _, r := range rows {
		e.Line = r.line
		if isLink(r) {
			if err := e.add(r, plainColumns); err != nil {
				return err
			}
			return errors.New("a link stands above the header: move it below, start its line with #, or use --header no")
		}
		e.Notes.Count("Skipped %s of title above the links", "line", r.line)
	}
	return nil
}
