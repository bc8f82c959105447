package format

import "github.com/batlab/batlab/internal/base/words"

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

// NumberField returns a field with all digits of a number.
func NumberField(name string, value float64) Field { return Field{name, words.Exact(value), Number} }

// Fields are the values of one node or link.
type Fields []Field

// AddText adds a text, unless it is empty.
func (f *Fields) AddText(name, value string) {
	if value != "" {
		*f = append(*f, Field{name, value, Text})
	}
}

// AddNumber adds a number if it is stated.
func (f *Fields) AddNumber(name string, value float64, stated bool) {
	if stated {
		*f = append(*f, NumberField(name, value))
	}
}

// MediumFieldNames returns the names that [Link.Medium] may have, in their order.
func MediumFieldNames() []string {
	return []string{"type", "source_interface", "target_interface", "bandwidth_mbit", "source_mbit", "target_mbit", "source_hop_penalty", "target_hop_penalty"}
}
