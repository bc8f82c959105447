package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/base/words"
)

// joinSections puts an empty line between the sections of a text, and leaves out those that are empty.
func joinSections(sections ...[]string) string {
	return strings.Join(nonEmpty(slices.Concat(sections...)...), "\n")
}

// paragraphs wraps each text to the width.
func paragraphs(texts ...string) []string { return lists.Map(texts, layout.Paragraph) }

func nonEmpty(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

// textIf returns the text if a condition holds, and else nothing.
func textIf(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func isOrAre(count int) string {
	if count == 1 {
		return " is"
	}
	return " are"
}

// someOf lists names, or the first few of many.
func someOf(names []string) string {
	const most = 12
	if len(names) > most {
		names = append(names[:most-1:most-1], fmt.Sprint(len(names)-most+1, " more"))
	}
	return words.List(names)
}
