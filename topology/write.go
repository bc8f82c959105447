package topology

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// Write writes a network so that [Read] gives the same names, links and
// positions. If the format cannot hold a name or a link, it writes nothing and
// says why. If it cannot hold positions, a note says that they were left out.
func Write(w io.Writer, g *Graph, f Format) (notes []string, err error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	c := f.codec()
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
		notes = append(notes, fmt.Sprintf("Left out the positions of %s, which %s cannot hold.", words.Count(placed, "node"), f))
	}
	out := format.Output{Writer: bufio.NewWriter(w)}
	c.write(out, g.network())
	return notes, out.Flush()
}

func (c codec) checkHolds(g *Graph) error {
	isControl := func(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\n' || r == 0xfffe || r == 0xffff }
	for _, name := range g.Names() {
		if name != format.CleanName(name) || !utf8.ValidString(name) || len(name) > format.MaxName {
			return fmt.Errorf("the name %s would be read back as another: use up to %d bytes of UTF-8 in NFC, with plain spaces and none around it", format.Excerpt(name), format.MaxName)
		}
		if c.holds&controlCharacters == 0 && strings.ContainsFunc(name, isControl) {
			return fmt.Errorf("%s cannot hold the control character in the name %s: choose from %s", c.format, format.Excerpt(name), holding(controlCharacters))
		}
	}
	if c.holds&oneWayLinks != 0 {
		return nil
	}
	for _, p := range g.network().Oriented() {
		if p.BToA == 0 {
			return fmt.Errorf("%s cannot hold the one-way link from %s to %s, since 0 means unknown there: choose from %s",
				c.format, format.Excerpt(g.Name(p.A)), format.Excerpt(g.Name(p.B)), holding(oneWayLinks))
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

// network returns the graph as writers take it.
func (g *Graph) network() *format.Network {
	n := &format.Network{}
	for _, node := range g.nodes {
		n.Nodes = append(n.Nodes, format.Node{Name: node.Name, Position: (*format.Point)(node.Position)})
	}
	for _, p := range g.Pairs() {
		n.Connections = append(n.Connections, format.Connection(p))
	}
	return n
}
