package jsonscan_test

import (
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/jsonscan"
)

func parse(text string) (jsonscan.Value, int, error) {
	b := &format.Builder{State: &format.State{}}
	value, err := jsonscan.Parse(b, text)
	return value, b.Line, err
}

func TestMembersKnowTheirLines(t *testing.T) {
	root, _, err := parse("\n{\"A_b\": 1,\n\"c\": [\n2],\n\n\"d\":\n3}")
	expect.NoError(t, err)
	lines := map[string]int{"": root.Line}
	for name, value := range root.Members {
		lines[name] = value.Line
	}
	expect.Equal(t, "lines", lines, map[string]int{"": 2, "ab": 2, "c": 3, "d": 7})
}

func TestAttributesAreTextsAndAnObjectsOwnComeFirst(t *testing.T) {
	root, _, err := parse(`{"a": 7.0, "properties": {"a": 1, "b": "\u00e4"}, "location": {"c": 1e2}, "d": null, "e": 0.50, "f": 9007199254740993, "g": {"h": 1}, "i": true}`)
	expect.NoError(t, err)
	expect.Equal(t, "attributes", root.Attributes(),
		format.Attributes{"a": "7", "b": "ä", "c": "100", "d": "", "e": "0.50", "f": "9007199254740993", "g": format.NotScalar, "i": "true"})
}

func TestScalarsAreThePlainValuesOfAList(t *testing.T) {
	for text, want := range map[string][]string{`["a", null, [1], "", 2]`: {"a", "2"}, `{"a": 1}`: nil, `"a"`: nil} {
		root, _, err := parse(text)
		expect.NoError(t, err)
		expect.Equal(t, text, root.Scalars(), want)
	}
}

func TestOnlyOpenBracketsOutsideStringsCountAsNesting(t *testing.T) {
	brackets := strings.Repeat("[", 101)
	for _, text := range []string{`["` + brackets + `"]`, `["\"` + brackets + `"]`, "[" + strings.Repeat("[], {}, ", 101) + "1]"} {
		_, _, err := parse(text)
		expect.NoError(t, err)
	}
	for _, text := range []string{`["\\",` + "\n" + brackets, "\n" + strings.Repeat(`{"a":`, 101)} {
		_, line, err := parse(text)
		expect.Error(t, err, "nests more than 100")
		expect.Equal(t, "line", line, 2)
	}
}

func TestALineBreakInAStringIsReportedOnTheLineThatItEnds(t *testing.T) {
	_, line, err := parse("[\n\"a\nb\"]")
	expect.Error(t, err, "the JSON is broken")
	expect.Equal(t, "line", line, 2)
}
