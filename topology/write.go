package topology

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// Write writes a network so that [Read] gives the same names, links and
// positions. If the format cannot hold a name or a link, it writes nothing and
// says why. Notes say what else the format cannot hold.
func Write(w io.Writer, g *Graph, f Format) (notes []string, err error) {
	if err := checkChoice("format", f, Formats()); err != nil {
		return nil, err
	}
	c, network := f.codec(), g.network(g.Connections())
	notes = c.losses(network)
	if c.holds&linkDetails == 0 && g.KnowsConnections() {
		network = g.network(g.connectionsOfPairs())
	}
	if err := c.checkHolds(network); err != nil {
		return nil, err
	}
	out := format.Output{Writer: bufio.NewWriter(w)}
	c.write(out, network)
	return notes, out.Flush()
}

// losses says what the format leaves out of a network.
func (c codec) losses(network *format.Network) (notes []string) {
	var placed, described, detailed int
	for _, n := range network.Nodes {
		if n.Position != nil && c.holds&positions == 0 && (n.Location == nil || c.holds&locations == 0) {
			placed++
		}
		if c.holds&roles == 0 && n.Roles != nil {
			described++
		}
	}
	for _, link := range network.Links {
		if c.holds&linkDetails == 0 && (link.Medium != nil || link.IsParallel) {
			detailed++
		}
	}
	note := func(what string, count int, noun string) {
		if count > 0 {
			notes = append(notes, fmt.Sprintf("Left out the %s of %s, which %s cannot hold.", what, words.Count(count, noun), c.format))
		}
	}
	note("positions", placed, "node")
	note("clients, gateways and settings", described, "node")
	note("types, interfaces, rates and parallels", detailed, "link")
	return notes
}

func (c codec) checkHolds(network *format.Network) error {
	for _, n := range network.Nodes {
		if err := c.checkName(n.Name); err != nil {
			return err
		}
		if err := c.checkTexts(n.Roles); err != nil && c.holds&roles != 0 {
			return err
		}
	}
	for _, link := range network.Links {
		if err := c.checkTexts(link.Medium); err != nil {
			return err
		}
		if link.BToA == 0 && c.holds&oneWayLinks == 0 {
			return fmt.Errorf("%s cannot hold the one-way link from %s to %s, since 0 means unknown there: choose from %s",
				c.format, format.Excerpt(network.Nodes[link.A].Name), format.Excerpt(network.Nodes[link.B].Name), holding(oneWayLinks))
		}
	}
	return nil
}

func (c codec) checkTexts(fields format.Fields) error {
	for _, f := range fields {
		if err := c.checkName(f.Value); err != nil {
			return err
		}
	}
	return nil
}

func (c codec) checkName(name string) error {
	isControl := func(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\n' || r == 0xfffe || r == 0xffff }
	if name != format.CleanName(name) || !utf8.ValidString(name) || len(name) > format.MaxName {
		return fmt.Errorf("the name %s would be read back as another: use up to %d bytes of UTF-8 in NFC, with plain spaces and none around it",
			format.Excerpt(name), format.MaxName)
	}
	if c.holds&controlCharacters == 0 && strings.ContainsFunc(name, isControl) {
		return fmt.Errorf("%s cannot hold the control character in the name %s: choose from %s", c.format, format.Excerpt(name), holding(controlCharacters))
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
