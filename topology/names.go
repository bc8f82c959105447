package topology

import (
	"cmp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// cleanName removes the differences between names that nobody can see.
func cleanName(name string) string {
	return norm.NFC.String(strings.ReplaceAll(strings.TrimFunc(name, isBlank), "\u00a0", " "))
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// compareNames orders names by their bytes, except that runs of digits go by
// their value: n2 is before n10.
func compareNames(a, b string) int {
	for x, y := a, b; x != "" || y != ""; {
		if x == "" || y == "" {
			return len(x) - len(y)
		}
		restX, restY := strings.TrimLeftFunc(x, isDigit), strings.TrimLeftFunc(y, isDigit)
		p, q := strings.TrimLeft(x[:len(x)-len(restX)], "0"), strings.TrimLeft(y[:len(y)-len(restY)], "0")
		if restX == x || restY == y {
			p, q, restX, restY = x[:1], y[:1], x[1:], y[1:]
		}
		if order := cmp.Or(len(p)-len(q), strings.Compare(p, q)); order != 0 {
			return order
		}
		x, y = restX, restY
	}
	return strings.Compare(a, b)
}

// attributeName reduces the name of a column or an attribute to its letters
// and digits in lower case, so that "Source TQ" and "source_tq" are one name.
func attributeName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || isDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFC.String(name))
}

// nameNodes names each node by its label, or by its id if it has none. A label
// that is not unique gets the id behind it.
func (d *draft) nameNodes(nodes []*draftNode) {
	uses := map[string]int{}
	for _, n := range nodes {
		if n.name = cleanName(n.label); n.name == "" || len(n.name) > maxName || d.options.IDs {
			n.name = n.id
		}
		uses[n.name]++
	}
	taken := map[string]bool{}
	for _, n := range nodes {
		if uses[n.name] > 1 && n.name != n.id {
			d.notes.count("Put the id behind the name of %s, since the name is not unique", "node", n.line)
			n.name += " (" + n.id + ")"
		}
		if taken[n.name] || len(n.name) > maxName {
			d.notes.say("Named all nodes by their ids, since their labels do not tell them apart.")
			for _, n := range nodes {
				n.name = n.id
			}
			return
		}
		taken[n.name] = true
	}
}
