package topology

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// jsonValue is one value of a valid document, with the line on which it starts.
type jsonValue struct {
	text string
	line int
}

// parseJSON checks a whole document, so that walking through it cannot fail.
func (d *draft) parseJSON(text string) (jsonValue, error) {
	lineAt := func(offset int) int { return 1 + strings.Count(text[:offset], "\n") }
	if offset := tooDeep(text); offset >= 0 {
		d.line = lineAt(offset)
		return jsonValue{}, errNesting
	}
	if syntax, bad := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), &struct{}{})); bad {
		d.line = lineAt(max(0, int(syntax.Offset)-1))
		return jsonValue{}, fmt.Errorf("the JSON is broken (%w): mend it, or fetch the file again", syntax)
	}
	value := strings.TrimLeft(text, " \t\n")
	return jsonValue{value, lineAt(len(text) - len(value))}, nil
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
			if depth++; depth > MaxNesting {
				return i
			}
		case c == ']' || c == '}':
			depth--
		}
	}
	return -1
}

func (v jsonValue) isObject() bool { return strings.HasPrefix(v.text, "{") }

func (v jsonValue) isList() bool { return strings.HasPrefix(v.text, "[") }

// members yields the values of an object by attributeName, or those of a list
// with empty names.
func (v jsonValue) members(yield func(string, jsonValue) bool) {
	if !v.isObject() && !v.isList() {
		return
	}
	decoder := json.NewDecoder(strings.NewReader(v.text))
	_, _ = decoder.Token()
	var raw json.RawMessage
	for line, counted := v.line, 0; decoder.More(); {
		var name string
		if v.isObject() {
			key, _ := decoder.Token()
			name, _ = key.(string)
		}
		if decoder.Decode(&raw) != nil {
			return
		}
		end := int(decoder.InputOffset())
		start := end - len(raw)
		line, counted = line+strings.Count(v.text[counted:start], "\n"), start
		if !yield(attributeName(name), jsonValue{v.text[start:end], line}) {
			return
		}
	}
}

// notScalar stands for a list or an object where a plain value belongs.
const notScalar = "(a list or an object)"

// scalar returns a string's content, nothing for null, and a number as it is
// written. A whole number loses its ".0", so that 7, 7.0 and "7" are one id.
func (v jsonValue) scalar() string {
	if v.isList() || v.isObject() {
		return notScalar
	}
	var text string
	if v.text == "" || (v.text[0] == '"' || v.text == "null") && json.Unmarshal([]byte(v.text), &text) == nil {
		return text
	}
	if x, err := strconv.ParseFloat(v.text, 64); err == nil && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return strconv.FormatInt(int64(x), 10)
	}
	return v.text
}

// attributes returns an object's values, and below them in rank those of its
// "properties" and "location".
func (v jsonValue) attributes() attributes {
	a := attributes{}
	for name, member := range v.members {
		if !member.isObject() || name != "properties" && name != "location" {
			a[name] = member.scalar()
			continue
		}
		for name, value := range member.attributes() {
			if a[name] == "" {
				a[name] = value
			}
		}
	}
	return a
}
