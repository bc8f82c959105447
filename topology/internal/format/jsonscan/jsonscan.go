// Package jsonscan walks through JSON and keeps line numbers, which errors and notes need.
package jsonscan

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
)

// Value is one value of a valid document, with the line on which it starts.
type Value struct {
	Text string
	Line int
}

// Parse checks a whole document, so that walking through it cannot fail. On an
// error, it sets the builder's line.
func Parse(b *format.Builder, text string) (Value, error) {
	if err := checkDepth(b, text); err != nil {
		return Value{}, err
	}
	if syntax, bad := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), &struct{}{})); bad {
		return Value{}, broken(b, text, int(syntax.Offset), syntax)
	}
	value := strings.TrimLeft(text, " \t\n")
	return Value{value, lineAt(text, len(text)-len(value))}, nil
}

// ParseSequence is Parse for values that follow each other, as in JSON Lines.
func ParseSequence(b *format.Builder, text string) (iter.Seq[Value], error) {
	if err := checkDepth(b, text); err != nil {
		return nil, err
	}
	var raw json.RawMessage
	for decoder := json.NewDecoder(strings.NewReader(text)); ; {
		err := decoder.Decode(&raw)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			rest := strings.TrimLeft(text[decoder.InputOffset():], " \t\n")
			offset := len(text)
			if syntax, bad := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(rest), &raw)); bad {
				offset += int(syntax.Offset) - len(rest)
			}
			return nil, broken(b, text, offset, err)
		}
	}
	return func(yield func(Value) bool) {
		Value{text, 1}.walk(json.NewDecoder(strings.NewReader(text)), false, func(_ string, v Value) bool { return yield(v) })
	}, nil
}

func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }

func broken(b *format.Builder, text string, offset int, cause error) error {
	b.Line = lineAt(text, max(0, offset-1))
	return fmt.Errorf("the JSON is broken (%w): mend it, or fetch the file again", cause)
}

// checkDepth refuses brackets that nest deeper than MaxNesting.
func checkDepth(b *format.Builder, text string) error {
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case quoted:
		case c == '[' || c == '{':
			if depth++; depth > format.MaxNesting {
				b.Line = lineAt(text, i)
				return format.ErrNesting
			}
		case c == ']' || c == '}':
			depth--
		}
	}
	return nil
}

// IsObject reports whether the value is an object.
func (v Value) IsObject() bool { return strings.HasPrefix(v.Text, "{") }

// IsList reports whether the value is a list.
func (v Value) IsList() bool { return strings.HasPrefix(v.Text, "[") }

// Members yields the values of an object by [format.AttributeName], or those of a list
// with empty names.
func (v Value) Members(yield func(string, Value) bool) {
	if !v.IsObject() && !v.IsList() {
		return
	}
	decoder := json.NewDecoder(strings.NewReader(v.Text))
	_, _ = decoder.Token()
	v.walk(decoder, v.IsObject(), yield)
}

// walk yields the values that a decoder of the text has yet to read.
func (v Value) walk(decoder *json.Decoder, named bool, yield func(string, Value) bool) {
	var raw json.RawMessage
	for line, counted := v.Line, 0; decoder.More(); {
		var name string
		if named {
			key, _ := decoder.Token()
			name, _ = key.(string)
		}
		if decoder.Decode(&raw) != nil {
			return
		}
		end := int(decoder.InputOffset())
		start := end - len(raw)
		line, counted = line+strings.Count(v.Text[counted:start], "\n"), start
		if !yield(format.AttributeName(name), Value{v.Text[start:end], line}) {
			return
		}
	}
}

// Member returns the value of an object that has an AttributeName, or an empty one.
func (v Value) Member(name string) Value {
	for other, member := range v.Members {
		if other == name {
			return member
		}
	}
	return Value{}
}

// First returns the first value of a list, or an empty one.
func (v Value) First() Value { return v.Member("") }

// Scalars returns the plain values of a list.
func (v Value) Scalars() (texts []string) {
	for name, member := range v.Members {
		if text := member.Scalar(); name == "" && text != "" && text != format.NotScalar {
			texts = append(texts, text)
		}
	}
	return texts
}

// Scalar returns a string's content, nothing for null, and a number as it is
// written. A whole number loses its ".0", so that 7, 7.0 and "7" are one id.
func (v Value) Scalar() string {
	if v.IsList() || v.IsObject() {
		return format.NotScalar
	}
	var text string
	if v.Text == "" || (v.Text[0] == '"' || v.Text == "null") && json.Unmarshal([]byte(v.Text), &text) == nil {
		return text
	}
	if x, err := strconv.ParseFloat(v.Text, 64); err == nil && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return strconv.FormatInt(int64(x), 10)
	}
	return v.Text
}

// Attributes returns an object's values, and those of its "properties" and "location". The
// object's own values take precedence.
func (v Value) Attributes() format.Attributes {
	a := format.Attributes{}
	for name, member := range v.Members {
		if !member.IsObject() || name != "properties" && name != "location" {
			a[name] = member.Scalar()
			continue
		}
		for name, value := range member.Attributes() {
			if a[name] == "" {
				a[name] = value
			}
		}
	}
	return a
}
