package format

import (
	"cmp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// CleanName removes the differences between names that nobody can see.
func CleanName(name string) string {
	return norm.NFC.String(strings.ReplaceAll(strings.TrimFunc(name, IsBlank), "\u00a0", " "))
}

// IsBlank holds for spaces, and for characters without width.
func IsBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

// IsDigit holds for 0 to 9.
func IsDigit(r rune) bool { return '0' <= r && r <= '9' }

// CompareNames orders names by their bytes, except that runs of digits go by
// their value: n2 is before n10.
func CompareNames(a, b string) int {
	for x, y := a, b; x != "" || y != ""; {
		if x == "" || y == "" {
			return len(x) - len(y)
		}
		restX, restY := strings.TrimLeftFunc(x, IsDigit), strings.TrimLeftFunc(y, IsDigit)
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

// AttributeName reduces the name of a column or an attribute to its letters
// and digits in lower case, so that "Source TQ" and "source_tq" are one name.
func AttributeName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFC.String(name))
}
