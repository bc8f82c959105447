package layout

import (
	"encoding/json"
	"io"
	"regexp"
	"strings"
)

// JSON writes a document, indented.
func JSON[Document any](w io.Writer, document Document) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(document)
}

var plainNumber = regexp.MustCompile(`^-?[0-9]+(\.[0-9]+)?$`)

// CSVText returns a user's text for a CSV cell. An apostrophe goes in front of
// text that a spreadsheet would take for a formula, or that starts with one.
func CSVText(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r'", rune(text[0])) && !plainNumber.MatchString(text) {
		return "'" + text
	}
	return text
}
