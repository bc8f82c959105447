package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/batlab/batlab/internal/study/settings"
)

// lineError is a mistake at a line of the file.
type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return fmt.Sprintf("%d: %v", e.line, e.err) }

// at gives an error the line of a node, unless it already has a line.
func at(node *yaml.Node, err error) error {
	if _, placed := err.(*lineError); placed || err == nil { //nolint:errorlint // a wrapped line is another file's
		return err
	}
	return &lineError{node.Line, err}
}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// fields says how to read the value of each key that a mapping may have.
type fields map[string]func(*yaml.Node) error

// read refuses keys that are unknown, and requires some.
func (f fields) read(node *yaml.Node, what string, required ...string) error {
	err := eachKey(node, what, func(key string, value *yaml.Node) error {
		read, known := f[normal(key)]
		if !known {
			return fmt.Errorf("%s has no key %q: choose from %s", what, key, strings.Join(slices.Sorted(maps.Keys(f)), ", "))
		}
		required = slices.DeleteFunc(slices.Clone(required), func(name string) bool { return name == normal(key) })
		return read(value)
	})
	if err == nil && len(required) > 0 {
		err = at(node, fmt.Errorf("%s needs the key %s", what, required[0]))
	}
	return err
}

// into returns the reader of a key whose value is only stored.
func into[Value string | []string | bool](to *Value, key string, parse func(*yaml.Node, string) (Value, error)) func(*yaml.Node) error {
	return func(node *yaml.Node) (err error) {
		*to, err = parse(node, key)
		return err
	}
}

// normal lets a key be written as in JSON results, with _ for -.
func normal(key string) string { return strings.ReplaceAll(key, "_", "-") }

func eachKey(node *yaml.Node, what string, read func(key string, value *yaml.Node) error) error {
	if node = resolve(node); node.Kind != yaml.MappingNode {
		return at(node, fmt.Errorf("%s must be lines of the form key: value", what))
	}
	lines := map[string]int{}
	for pair := range slices.Chunk(node.Content, 2) {
		key, err := scalar(pair[0], "a key")
		if err != nil {
			return err
		}
		if first, doubled := lines[normal(key)]; doubled {
			return at(pair[0], fmt.Errorf("%s has %q twice: remove this one, or that on line %d", what, key, first))
		}
		lines[normal(key)] = pair[0].Line
		if err := read(key, resolve(pair[1])); err != nil {
			return at(pair[0], err)
		}
	}
	return nil
}

func eachItem(node *yaml.Node, what string, read func(*yaml.Node) error) error {
	if node.Kind != yaml.SequenceNode {
		return at(node, fmt.Errorf("%s must be a list", what))
	}
	for _, item := range node.Content {
		if err := read(resolve(item)); err != nil {
			return at(item, err)
		}
	}
	return nil
}

// scalar returns a value as it was typed, so 007 and no are names like any other.
func scalar(node *yaml.Node, what string) (string, error) {
	if node = resolve(node); node.Kind != yaml.ScalarNode || node.Value == "" {
		return "", at(node, fmt.Errorf("%s must be a single value", what))
	}
	return node.Value, nil
}

// scalars takes a list, or a single value for a list of one.
func scalars(node *yaml.Node, what string) (values []string, err error) {
	add := func(item *yaml.Node) error {
		value, err := scalar(item, "each value of "+what)
		values = append(values, value)
		return err
	}
	if node.Kind == yaml.SequenceNode {
		err = eachItem(node, what, add)
	} else {
		err = add(node)
	}
	if err == nil && values == nil {
		err = at(node, fmt.Errorf("%s is empty: give a value, or leave it out", what))
	}
	return values, err
}

func parseNumber(value, what string) (float64, error) {
	x, err := settings.ParseNumber(value)
	if err != nil {
		return 0, fmt.Errorf("%s %q: %w", what, value, err)
	}
	return x, nil
}

// numberFields are the keys of a section, with where their values go.
type numberFields map[string]*float64

func (n numberFields) fields() fields {
	f := fields{}
	for key := range n {
		f[key] = func(node *yaml.Node) error {
			value, err := scalar(node, key)
			if err != nil {
				return err
			}
			return setNumber(n, key, value)
		}
	}
	return f
}

func setNumber(n numberFields, key, value string) (err error) {
	if n[key] == nil {
		return fmt.Errorf("there is no number %q: choose from %s", key, strings.Join(slices.Sorted(maps.Keys(n)), ", "))
	}
	*n[key], err = parseNumber(value, key)
	return err
}

func boolean(node *yaml.Node, what string) (value bool, err error) {
	if node.Kind != yaml.ScalarNode || node.Tag == "!!null" || node.Decode(&value) != nil {
		return false, fmt.Errorf("%s must be true or false", what)
	}
	return value, nil
}
