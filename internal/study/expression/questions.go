package expression

import (
	"strings"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/verify"
)

// The name of an expression's property is one of these, and then the expression.
const (
	always  = "always: "
	finally = "finally: "
)

// Questions are what a user asks of a model or of timed runs.
type Questions struct {
	// Properties names built-in ones, or is all or none.
	Properties []string `json:"properties,omitempty"`
	Always     []string `json:"always,omitempty"`
	Finally    []string `json:"finally,omitempty"`
	Measures   []string `json:"measures,omitempty"`
}

// Only returns the question for the property of one name.
func Only(name string) Questions {
	switch source, final, found := sourceOf(name); {
	case final:
		return Questions{Finally: []string{source}}
	case found:
		return Questions{Always: []string{source}}
	}
	return Questions{Properties: []string{name}}
}

// Names returns the name of each property once. The defaults are included if no built-in property is named.
func (q Questions) Names(defaults []verify.Property) []string {
	var names []string
	if len(q.Properties) == 0 {
		names = NamesOf(defaults)
	}
	for _, name := range q.Properties {
		if name = strings.TrimSpace(name); name == "all" {
			names = append(names, NamesOf(verify.Properties())...)
		} else if name != "none" {
			names = append(names, name)
		}
	}
	for _, source := range q.Always {
		names = append(names, always+source)
	}
	for _, source := range q.Finally {
		names = append(names, finally+source)
	}
	return lists.Distinct(names)
}

// NamesOf returns the names of some properties.
func NamesOf(properties []verify.Property) []string {
	return lists.Map(properties, verify.Property.Name)
}

// Override returns the questions with those of a command line. Any property
// there replaces all properties, and any measure all measures.
func (q Questions) Override(given Questions) Questions {
	if len(given.Properties)+len(given.Always)+len(given.Finally) > 0 {
		q.Properties, q.Always, q.Finally = given.Properties, given.Always, given.Finally
	}
	if len(given.Measures) > 0 {
		q.Measures = given.Measures
	}
	return q
}

// Flags returns the command-line arguments that ask the questions.
func (q Questions) Flags() (args []string) {
	if len(q.Properties) > 0 {
		args = []string{"--property", strings.Join(q.Properties, ",")}
	}
	add := func(flag string, sources []string) {
		for _, source := range sources {
			args = append(args, flag, source)
		}
	}
	add("--always", q.Always)
	add("--finally", q.Finally)
	add("--measure", q.Measures)
	return args
}
