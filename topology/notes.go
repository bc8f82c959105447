package topology

import (
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/output/words"
)

// notebook collects what a reader dropped or assumed, and counts repeats so
// that a large map gets a few sentences.
type notebook []note

type note struct {
	sentence, noun   string
	count, firstLine int
}

func (n *notebook) say(sentence string) { n.count(sentence, "", 0) }

// count adds one case to a sentence, whose %s stands for a number of nouns.
func (n *notebook) count(sentence, noun string, line int) {
	i := slices.IndexFunc(*n, func(old note) bool { return old.sentence == sentence })
	if i < 0 {
		i, *n = len(*n), append(*n, note{sentence: sentence, noun: noun, firstLine: line})
	}
	(*n)[i].count++
}

func (n notebook) sentences() []string {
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

// excerpt quotes a user's text for a message, cut to a length that can be read.
func excerpt(text string) string {
	const most = 60
	if short := fmt.Sprintf("%.*s", most, text); len(short) < len(text) {
		text = short + "..."
	}
	return fmt.Sprintf("%q", text)
}
