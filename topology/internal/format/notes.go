package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
)

// Notes collects what a reader dropped or assumed, and counts repeats so
// that a large map gets a few sentences.
type Notes []note

type note struct {
	sentence, noun   string
	count, firstLine int
}

// Say adds a sentence, unless it is there.
func (n *Notes) Say(sentence string) { n.Count(sentence, "", 0) }

// Count adds one case to a sentence, whose %s stands for a number of nouns.
func (n *Notes) Count(sentence, noun string, line int) {
	i := slices.IndexFunc(*n, func(old note) bool { return old.sentence == sentence })
	if i < 0 {
		i, *n = len(*n), append(*n, note{sentence: sentence, noun: noun, firstLine: line})
	}
	(*n)[i].count++
	// Links are merged in the order of their nodes, so a later case may be on an earlier line.
	(*n)[i].firstLine = min((*n)[i].firstLine, line)
}

// Sentences returns the notes in the order in which they came up.
func (n Notes) Sentences() []string {
	var sentences []string
	for _, note := range n {
		if note.noun == "" {
			sentences = append(sentences, note.sentence)
			continue
		}
		place := "line"
		if note.count > 1 {
			place = "first on line"
		}
		counted := strings.Replace(note.sentence, "%s", words.Count(note.count, note.noun), 1)
		sentences = append(sentences, fmt.Sprintf("%s (%s %d).", counted, place, note.firstLine))
	}
	return sentences
}

// Excerpt quotes a user's text for a message, cut to a length that can be read.
func Excerpt(text string) string {
	const most = 60
	if short := fmt.Sprintf("%.*s", most, text); len(short) < len(text) {
		text = short + "..."
	}
	return fmt.Sprintf("%q", text)
}
