package layout

import (
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestColumnsLineUpOnATerminal(t *testing.T) {
	table := NewTable("lr", "name", "n")
	table.Title, table.Note = "Nodes", "That is all."
	table.Add("東京", "100")
	table.AddCells(Marked("a", Markup{Label: "only for pages"}), Cell{Text: "7"})
	table.Add("short")
	expect.Equal(t, "text", table.String(), "Nodes\nname     n\n東京   100\na        7\nshort\nThat is all.\n")
}

func TestATerminalIsSentNoControlCharacters(t *testing.T) {
	if text := NewTable("l", "\x1b[2J").String(); strings.Contains(text, "\x1b") {
		t.Errorf("got %q", text)
	}
}

func TestAWideTableIsSplitBetweenItsFields(t *testing.T) {
	// With the key and three gaps, a, b and its detail take 100 columns if the detail takes 3.
	a, b := strings.Repeat("a", 45), strings.Repeat("b", 45)
	for detail, want := range map[string]string{
		"ddd":  "k  " + a + "  " + b + "  ddd\n",
		"dddd": "k  " + a + "\n\nk  " + b + "  dddd\n",
	} {
		table := NewTable("llll")
		table.AddCells(append(Cells("k", a, b), Detail(detail))...)
		expect.Equal(t, "text", table.Split(1), want)
		expect.Equal(t, "fields", len(table.Groups(table.Rows[0])), 3)
	}
}

func TestASpreadsheetTakesNoNameForAFormula(t *testing.T) {
	for text, want := range map[string]string{"=1+1": "'=1+1", "'a": "''a", "-x": "'-x", "-1.5": "-1.5", "a=b": "a=b", "": ""} {
		expect.Equal(t, text, CSVText(text), want)
	}
}
