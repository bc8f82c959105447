// Package jsonscan walks through JSON and keeps line numbers, which errors and notes need.
package jsonscan

import (
	"encoding/json"
	"errors"
	"fmt"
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

// Parse checks a whole document, so that walking through it cannot fail.
func Parse(b *format.Builder, text string) (Value, error) {
	lineAt := func(offset int) int { return 1 + strings.Count(text[:offset], "\n") }
	if offset := tooDeep(text); offset >= 0 {
		b.Line = lineAt(offset)
		return Value{}, format.ErrNesting
	}
	if syntax, bad := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), &struct{}{})); bad {
		b.Line = lineAt(max(0, int(syntax.Offset)-1))
		return Value{}, fmt.Errorf("the JSON is broken (%w): mend it, or fetch the file again", syntax)
	}
	value := strings.TrimLeft(text, " \t\n")
	return Value{value, lineAt(len(text) - len(value))}, nil
}

// tooDeep returns the offset at which brackets pass MaxNesting, or -1.
func tooDeep(text string) int {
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
				return i
			}
		case c == ']' || c == '}':
			depth--
		}
	}
	return -1
}

// IsObject reports whether the value is an object.
func (v Value) IsObject() bool { return strings.HasPrefix(v.Text, "{") }

// IsList reports whether the value is a list.
func (v Value) IsList() bool { return strings.HasPrefix(v.Text, "[") }

// Members yields the values of an object by attributeName, or those of a list
// with empty names.
func (v Value) Members(yield func(string, Value) bool) {
	if !v.IsObject() && !v.IsList() {
		return
	}
	decoder := json.NewDecoder(strings.NewReader(v.Text))
	_, _ = decoder.Token()
	var raw json.RawMessage
	for line, counted := v.Line, 0; decoder.More(); {
		var name string
		if v.IsObject() {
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

// NotScalar stands for a list or an object where a plain value belongs.
const NotScalar = "(a list or an object)"

// Scalar returns a string's content, nothing for null, and a number as it is
// written. A whole number loses its ".0", so that 7, 7.0 and "7" are one id.
func (v Value) Scalar() string {
	if v.IsList() || v.IsObject() {
		return NotScalar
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

// Attributes returns an object's values, and below them in rank those of its
// "properties" and "location".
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
