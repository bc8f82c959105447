package topology

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/batlab/batlab/internal/output/words"
)

// Write writes a network so that [Read] gives the same names, links and
// positions. If the format cannot hold a name or a link, it writes nothing and
// says why. If it cannot hold positions, a note says that they were left out.
func Write(w io.Writer, g *Graph, format Format) (notes []string, err error) {
	if err := format.check(); err != nil {
		return nil, err
	}
	c := format.codec()
	if err := c.checkHolds(g); err != nil {
		return nil, err
	}
	placed := 0
	for _, n := range g.nodes {
		if n.Position != nil {
			placed++
		}
	}
	if placed > 0 && c.holds&positions == 0 {
		notes = append(notes, fmt.Sprintf("Left out the positions of %s, which %s cannot hold.", words.Count(placed, "node"), format))
	}
	out := output{bufio.NewWriter(w)}
	c.write(out, g)
	return notes, out.Flush()
}

func (c codec) checkHolds(g *Graph) error {
	isControl := func(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\n' || r == 0xfffe || r == 0xffff }
	for _, name := range g.Names() {
		if name != cleanName(name) || !utf8.ValidString(name) || len(name) > maxName {
			return fmt.Errorf("the name %s would be read back as another: use up to %d bytes of UTF-8 in NFC, with plain spaces and none around it", excerpt(name), maxName)
		}
		if c.holds&controlCharacters == 0 && strings.ContainsFunc(name, isControl) {
			return fmt.Errorf("%s cannot hold the control character in the name %s: choose from %s", c.format, excerpt(name), holding(controlCharacters))
		}
	}
	if c.holds&oneWayLinks != 0 {
		return nil
	}
	for _, p := range g.orientedPairs() {
		if p.BToA == 0 {
			return fmt.Errorf("%s cannot hold the one-way link from %s to %s, since 0 means unknown there: choose from %s",
				c.format, excerpt(g.Name(p.A)), excerpt(g.Name(p.B)), holding(oneWayLinks))
		}
	}
	return nil
}

// holding lists the formats that have a feature.
func holding(f feature) string {
	var names []string
	for _, c := range codecs {
		if c.holds&f != 0 {
			names = append(names, string(c.format))
		}
	}
	return strings.Join(names, ", ")
}

// output leaves errors to Flush.
type output struct{ *bufio.Writer }

func (o output) line(parts ...string) {
	for _, part := range parts {
		_, _ = o.WriteString(part)
	}
	_ = o.WriteByte('\n')
}

// orientedPairs is Pairs with each one-way link leading from A to B.
func (g *Graph) orientedPairs() []Pair {
	pairs := g.Pairs()
	for i, p := range pairs {
		if p.AToB == 0 {
			pairs[i] = Pair{p.B, p.A, p.BToA, 0}
		}
	}
	return pairs
}

// edges returns one link for each pair if all are the same both ways, and every
// direction otherwise. Any reader of DOT or GraphML understands both.
func (g *Graph) edges() (links []Link, directed bool) {
	links = g.Links()
	if slices.ContainsFunc(links, func(l Link) bool { return g.Quality(l.To, l.From) != l.Quality }) {
		return links, true
	}
	return slices.DeleteFunc(links, func(l Link) bool { return l.From > l.To }), false
}

// quotedNames returns the names of all nodes as a format writes them.
func (g *Graph) quotedNames(quote func(string) string) []string {
	names := g.Names()
	for id, name := range names {
		names[id] = quote(name)
	}
	return names
}
