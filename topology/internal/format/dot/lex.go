package dot

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/batlab/batlab/topology/internal/format"
)

// token is a name, a keyword or a sign of the DOT language.
type token struct {
	// kind is the keyword in lower case, the sign, nameToken or endToken.
	kind string
	text string
	line int
}

const (
	nameToken = "a name"
	endToken  = "the end of the file"
)

// lexer splits DOT into tokens. Gonum's parser keeps no line numbers, which
// errors and notes need, and has no limit on nesting.
type lexer struct {
	rest string
	line int
}

// unescape reads a quoted name as Graphviz shows it.
var unescape = strings.NewReplacer(`\"`, `"`, `\\`, `\`, `\n`, "\n", "\\\n", "")

func (l *lexer) take(length int) string {
	taken := l.rest[:length]
	l.rest, l.line = l.rest[length:], l.line+strings.Count(taken, "\n")
	return taken
}

func (l *lexer) skipBlanks() error {
	for {
		l.take(len(l.rest) - len(strings.TrimLeftFunc(l.rest, format.IsBlank)))
		switch {
		case strings.HasPrefix(l.rest, "//"), strings.HasPrefix(l.rest, "#"):
			comment, _, _ := strings.Cut(l.rest, "\n")
			l.take(len(comment))
		case strings.HasPrefix(l.rest, "/*"):
			comment, _, closed := strings.Cut(l.rest[2:], "*/")
			if !closed {
				return errors.New("a comment is never closed: end it with */")
			}
			l.take(len(comment) + len("/**/"))
		default:
			return nil
		}
	}
}

func (l *lexer) next() (token, error) {
	err := l.skipBlanks()
	t := token{kind: nameToken, line: l.line}
	switch {
	case err != nil || l.rest == "":
		t.kind = endToken
	case l.atArrow():
		t.kind = l.take(2)
	case strings.ContainsRune("{}[];,=:", rune(l.rest[0])):
		t.kind = l.take(1)
	case l.rest[0] == '"':
		t.text, err = l.quoted()
	case l.rest[0] == '<':
		t.text, err = l.html()
	default:
		t.text, err = l.word()
		switch keyword := strings.ToLower(t.text); keyword {
		case "strict", "graph", "digraph", "subgraph", "node", "edge":
			t.kind = keyword
		}
	}
	return t, err
}

func (l *lexer) atArrow() bool {
	return strings.HasPrefix(l.rest, "--") || strings.HasPrefix(l.rest, "->")
}

// word reads a name without quotes. It refuses ap-1, which Graphviz would take for the two nodes ap and -1.
func (l *lexer) word() (string, error) {
	rest := strings.TrimLeftFunc(strings.TrimPrefix(l.rest, "-"), func(r rune) bool {
		return unicode.IsLetter(r) || format.IsDigit(r) || strings.ContainsRune("_.%", r) || r >= utf8.RuneSelf && !format.IsBlank(r)
	})
	word := l.take(len(l.rest) - len(rest))
	if word == "" || word == "-" || strings.HasPrefix(rest, "-") && !l.atArrow() {
		line, _, _ := strings.Cut(word+rest, "\n")
		return "", fmt.Errorf("DOT cannot have %s: put the name or value in double quotes", format.Excerpt(line))
	}
	return word, nil
}

// quoted reads a quoted string, or several that are joined with +.
func (l *lexer) quoted() (string, error) {
	var text strings.Builder
	for {
		end := 1
		for ; end < len(l.rest) && l.rest[end] != '"'; end++ {
			if l.rest[end] == '\\' {
				end++
			}
		}
		if end >= len(l.rest) {
			return "", errors.New(`a quote is never closed: close it, and write \" for a quote inside`)
		}
		text.WriteString(unescape.Replace(l.take(end + 1)[1:end]))
		if err := l.skipBlanks(); err != nil || !strings.HasPrefix(l.rest, "+") {
			return text.String(), err
		}
		l.take(1)
		if l.skipBlanks() != nil || !strings.HasPrefix(l.rest, `"`) {
			return "", errors.New("a + joins two quoted strings: add the second, or remove the +")
		}
	}
}

func (l *lexer) html() (string, error) {
	depth := 0
	for i := range len(l.rest) {
		switch l.rest[i] {
		case '<':
			depth++
		case '>':
			if depth--; depth == 0 {
				return l.take(i + 1)[1:i], nil
			}
		}
	}
	return "", errors.New("an HTML string is never closed: end it with >")
}

// Recognise reports whether a text starts as DOT does. The edge list "graph b" does not.
func Recognise(text string) bool {
	l := lexer{rest: text}
	kind := func() string {
		t, _ := l.next()
		return t.kind
	}
	switch kind() {
	case "digraph":
		return true
	case "strict":
		return strings.HasSuffix(kind(), "graph")
	case "graph":
		next := kind()
		return next == "{" || next == nameToken && kind() == "{"
	}
	return false
}
