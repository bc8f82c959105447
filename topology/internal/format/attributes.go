package format

import (
	"strings"

	"github.com/batlab/batlab/internal/base/words"
)

// Attributes are the values that a file gives a node or a link, by [AttributeName].
type Attributes map[string]string

// First returns the first of the named values that is not empty.
func (a Attributes) First(names ...string) string {
	for _, name := range names {
		if value := strings.TrimFunc(a[name], IsBlank); value != "" {
			return value
		}
	}
	return ""
}

// NotScalar stands for a list or an object where a plain value belongs.
const NotScalar = "(a list or an object)"

func isYes(value string) bool {
	return value == "1" || strings.EqualFold(value, "true") || strings.EqualFold(value, "yes")
}

func isNo(value string) bool {
	return value == "0" || strings.EqualFold(value, "false") || strings.EqualFold(value, "no")
}

// Field is a value that a writer gives a node or a link.
type Field struct {
	Name, Value string
	Kind        Kind
}

// Kind is the type of a field's value, by its name in GraphML.
type Kind string

// The kinds of value.
const (
	Text    Kind = "string"
	Number  Kind = "double"
	Integer Kind = "int"
	Boolean Kind = "boolean"
)

// Fields leaves out what is not stated.
type Fields []Field

// NumberField returns a field with all digits of a number.
func NumberField(name string, value float64) Field { return Field{name, words.Exact(value), Number} }

func (f *Fields) addText(name, value string) {
	if value != "" {
		*f = append(*f, Field{name, value, Text})
	}
}

func (f *Fields) addNumber(name string, value float64) {
	if value != 0 {
		*f = append(*f, NumberField(name, value))
	}
}
