package edgelist

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/topology/internal/format"
)

// separator is the character between the cells of an edge list.
type separator byte

// spaces stands for any run of blanks.
const spaces separator = ' '

// noTarget is written in place of the target, to list a node that has no links.
const noTarget = "-"

// maxCells bounds the columns of a table. It is what a spreadsheet can have.
const maxCells = 1 << 14

var errCells = fmt.Errorf("the row has more than %d cells: write one link a line", maxCells)

// row is a line of an edge list, or several if a quoted cell has line breaks.
type row struct {
	line int
	// cells has no empty cell at its end.
	cells []cell
	// arrow is the one of arrows that stood between the first two cells, if any.
	arrow string
	// dictionary is Python's notation for attributes, which networkx puts behind the names.
	dictionary string
	comment    string
	err        error
}

type cell struct {
	text string
	// literal marks a quoted word or a cell that escapeName wrote. It is a name, even if it
	// looks like a number, an arrow or noTarget.
	literal bool
}

func (r row) cell(column int) cell {
	if column < 0 || column >= len(r.cells) {
		return cell{}
	}
	return r.cells[column]
}

func (r row) text(column int) string { return r.cell(column).text }

func (r row) String() string {
	texts := lists.Map(r.cells, func(c cell) string { return c.text })
	return format.Excerpt(strings.TrimSpace(strings.Join(texts, " ")))
}

var arrows = []string{"->", "<-", "<->", "--"}

// rows is lines without the comments and the empty lines.
func (s separator) rows(text string) iter.Seq[row] {
	return func(yield func(row) bool) {
		for r := range s.lines(text) {
			if (len(r.cells) > 0 || r.err != nil) && !yield(r) {
				return
			}
		}
	}
}

// lines splits a text into rows. Unlike encoding/csv, it takes spaces around quotes and
// goes on after a bad row, which may be a title.
func (s separator) lines(text string) iter.Seq[row] {
	return func(yield func(row) bool) {
		for line, rest := 1, text; rest != ""; {
			r, before := row{line: line}, rest
			first, after, _ := strings.Cut(rest, "\n")
			switch {
			case strings.HasPrefix(strings.TrimLeftFunc(first, format.IsBlank), "#"):
				r.comment, rest = first, after
			case s == spaces:
				r.err, rest = r.splitWords(first), after
			default:
				if rest, r.err = r.splitCells(rest, s); r.err != nil {
					rest = after
				}
			}
			line += strings.Count(before[:len(before)-len(rest)], "\n")
			for len(r.cells) > 0 && r.cells[len(r.cells)-1].text == "" {
				r.cells = r.cells[:len(r.cells)-1]
			}
			if !yield(r) {
				return
			}
		}
	}
}

func (r *row) splitWords(line string) error {
	for len(r.cells) <= maxCells {
		line = strings.TrimLeftFunc(line, format.IsBlank)
		if line == "" || line[0] == '#' {
			return nil
		}
		if line[0] == '{' && len(r.cells) == 2 && strings.HasSuffix(strings.TrimSpace(line), "}") {
			r.dictionary = line
			return nil
		}
		if line[0] == '"' {
			quoted, err := strconv.QuotedPrefix(line)
			if err != nil {
				return errors.New(`a quoted name is broken: close it on its line, and write \" and \\ inside it`)
			}
			name, _ := strconv.Unquote(quoted)
			r.cells, line = append(r.cells, cell{format.CleanName(strings.ToValidUTF8(name, "\ufffd")), true}), line[len(quoted):]
			continue
		}
		end := strings.IndexFunc(line, format.IsBlank)
		if end < 0 {
			end = len(line)
		}
		switch word, last := line[:end], len(r.cells)-1; {
		case last == 0 && r.arrow == "" && slices.Contains(arrows, word):
			r.arrow = word
		case last >= 2 && word == "%":
			r.cells[last].text += word
		default:
			r.cells = append(r.cells, cell{text: format.CleanName(word)})
		}
		line = line[end:]
	}
	return errCells
}

// splitCells takes one row from the start of text, and returns what follows it.
func (r *row) splitCells(text string, s separator) (rest string, err error) {
	ends := string(rune(s)) + "\n"
	padding := func(r rune) bool { return format.IsBlank(r) && !strings.ContainsRune(ends, r) }
	for len(r.cells) <= maxCells {
		var c cell
		var quoted bool
		if text = strings.TrimLeftFunc(text, padding); strings.HasPrefix(text, `"`) {
			if c.text, text, quoted = cutQuoted(text); !quoted {
				return "", errors.New(`a quote is never closed: close it, and write "" for a quote inside`)
			}
		}
		end := strings.IndexAny(text, ends)
		if end < 0 {
			end = len(text)
		}
		if !quoted {
			c.text = text[:end]
		} else if strings.TrimFunc(text[:end], format.IsBlank) != "" {
			return "", errors.New(`text follows a closing quote: quote the whole cell, and write "" for a quote inside`)
		}
		c.text = format.CleanName(c.text)
		if bare, ok := strings.CutPrefix(c.text, "'"); ok && escapeName(bare) == c.text {
			c = cell{bare, true}
		}
		r.cells = append(r.cells, c)
		if end == len(text) || text[end] == '\n' {
			return text[min(end+1, len(text)):], nil
		}
		text = text[end+1:]
	}
	return "", errCells
}

// floatID is how pandas and spreadsheets may write a whole number.
var floatID = regexp.MustCompile(`^([0-9]+)[.,]0+$`)

// escapeName puts an apostrophe before a name that a spreadsheet would take for a formula, or
// that this package would read as a number.
func escapeName(name string) string {
	if floatID.MatchString(name) {
		return "'" + name
	}
	return layout.CSVText(name)
}

func cutQuoted(text string) (content, rest string, closed bool) {
	for end := 1; ; end += 2 {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", "", false
		}
		if end += next; !strings.HasPrefix(text[end+1:], `"`) {
			return strings.ReplaceAll(text[1:end], `""`, `"`), text[end+1:], true
		}
	}
}

// sampleRows is how many rows decide the separator, and may stand above a header.
const sampleRows = 100

func (s separator) sample(text string) []row {
	var rows []row
	for r := range s.rows(text) {
		if rows = append(rows, r); len(rows) == sampleRows {
			break
		}
	}
	return rows
}

// chooseSeparator returns the separator with which the text has a known header, or else the most links.
func chooseSeparator(text string, chosen string) separator {
	candidates := []separator{'\t', ';', ',', '|', spaces}
	switch chosen {
	case format.Edges:
		return spaces
	case format.CSV:
		candidates = candidates[:len(candidates)-1]
	}
	best, bestScore := candidates[0], 0
	for _, s := range candidates {
		// Spaces win a tie of links, since a comma in "a b 0,9" is part of the number.
		if score := s.score(text); score > bestScore || score == bestScore && s == spaces && score <= linkScores {
			best, bestScore = s, score
		}
	}
	return best
}

// linkScores is the highest score of a text without a header.
const linkScores = sampleRows * sampleRows

// score says how well a separator fits a text. A known header beats any number of links,
// and an earlier header beats a later one.
func (s separator) score(text string) (score int) {
	for _, r := range s.sample(text) {
		switch {
		case s.isKnownHeader(r):
			return math.MaxInt - r.line
		case s.isPlainLink(r):
			score += sampleRows
		case s.hasTwoNames(r):
			score++
		}
	}
	return score
}

func (s separator) hasTwoNames(r row) bool {
	stray := func(c cell) bool {
		return c.text == "" || s == spaces && !c.literal && strings.ContainsAny(c.text, ",;|")
	}
	return r.err == nil && !stray(r.cell(0)) && !stray(r.cell(1))
}

// isPlainLink reports whether a row is two names and up to two numbers.
func (s separator) isPlainLink(r row) bool {
	return s.hasTwoNames(r) && len(r.cells) <= 4 &&
		!slices.ContainsFunc(r.cells[2:], func(c cell) bool { return c.text != "" && !format.IsNumber(c.text) })
}
