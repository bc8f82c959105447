// Package dot reads and writes the language of Graphviz.
package dot

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
)

// parser reads Graphviz's DOT by recursive descent. After the first error,
// its token stays at the end of the file, so that every loop stops.
type parser struct {
	*format.Builder
	lexer    lexer
	token    token
	arrow    string
	depth    int
	err      error
	errLine  int
	subgraph map[string]nodeSet
	named    int
}

// maxNamed bounds the work, since a few bytes name all nodes of a subgraph again.
const maxNamed = 3 * format.MaxLinks

// nodeSet holds the nodes of a subgraph, or the one node at an end of an edge.
type nodeSet map[*format.Entry]bool

// Read reads one graph.
func Read(b *format.Builder, text string) error {
	p := &parser{Builder: b, lexer: lexer{text, 1}, arrow: "--", subgraph: map[string]nodeSet{}}
	p.advance()
	p.accept("strict")
	if p.accept("digraph") {
		p.arrow = "->"
	} else {
		p.expect("graph")
	}
	p.accept(nameToken)
	p.block(format.Attributes{}, nodeSet{})
	p.accept(";")
	if p.token.kind != endToken {
		p.fail(p.token.line, errors.New("text follows the end of the graph: keep one graph in a file"))
	}
	b.Line = p.errLine
	return p.err
}

func (p *parser) fail(line int, err error) {
	if p.err == nil && err != nil {
		p.err, p.errLine, p.token.kind = err, line, endToken
	}
}

func (p *parser) advance() {
	if p.err == nil {
		var err error
		p.token, err = p.lexer.next()
		p.fail(p.lexer.line, err)
	}
}

func (p *parser) accept(kind string) bool {
	if p.token.kind != kind {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(kind string) string {
	found := p.token
	if p.accept(kind) {
		return found.text
	}
	describe := func(kind string) string {
		if kind == nameToken || kind == endToken {
			return kind
		}
		return format.Excerpt(kind)
	}
	remedy := "mend it, and put unusual names and values in double quotes"
	if found.kind == endToken {
		remedy = "is the file cut short?"
	}
	p.fail(found.line, fmt.Errorf("DOT needs %s here, not %s: %s", describe(kind), describe(cmp.Or(found.text, found.kind)), remedy))
	return ""
}

// block reads statements in braces, and adds the nodes that they name to members.
func (p *parser) block(edgeDefaults format.Attributes, members nodeSet) {
	if p.depth++; p.depth > format.MaxNesting {
		p.fail(p.token.line, format.ErrNesting)
	}
	p.expect("{")
	for p.token.kind != "}" && p.token.kind != endToken {
		switch {
		case p.accept(";"):
		case p.accept("edge"):
			p.attributeLists(edgeDefaults)
		case p.accept("node"), p.accept("graph"):
			p.attributeLists(format.Attributes{})
		default:
			p.statement(edgeDefaults, members)
		}
	}
	p.expect("}")
	p.depth--
}

// knownAttributes are those that mean something here. Most are about drawing.
var knownAttributes = slices.Concat(format.LinkNames, format.PlaceNames, []string{"dir", "pos"})

func (p *parser) attributeLists(into format.Attributes) {
	for p.accept("[") {
		for p.token.kind != "]" && p.token.kind != endToken {
			name := format.AttributeName(p.expect(nameToken))
			p.expect("=")
			if value := p.expect(nameToken); slices.Contains(knownAttributes, name) {
				into[name] = value
			}
			_ = p.accept(",") || p.accept(";")
		}
		p.expect("]")
	}
}

// statement reads a node, a subgraph, a chain of edges or a setting of the graph.
func (p *parser) statement(edgeDefaults format.Attributes, members nodeSet) {
	line := p.token.line
	chain := []nodeSet{p.end(edgeDefaults, true)}
	for p.token.kind == "--" || p.token.kind == "->" {
		if p.token.kind != p.arrow {
			p.fail(p.token.line, errors.New("a graph has -- and a digraph has ->: use the one that fits"))
		}
		p.advance()
		chain = append(chain, p.end(edgeDefaults, false))
	}
	a := format.Attributes{}
	if len(chain) > 1 {
		maps.Copy(a, edgeDefaults)
	}
	p.attributeLists(a)
	p.Line = line
	for i, set := range chain {
		if p.named += len(set); p.named > maxNamed {
			p.fail(line, fmt.Errorf("statements name nodes more than %d times: use fewer or smaller subgraphs", maxNamed))
		}
		maps.Copy(members, set)
		if i > 0 && p.err == nil {
			p.fail(line, p.connect(chain[i-1], set, a))
		}
	}
	if len(chain) == 1 && len(a) > 0 {
		p.placeAll(chain[0], a)
	}
}

// end reads what may stand at the end of an edge. The first thing in a
// statement may turn out to be a setting.
func (p *parser) end(edgeDefaults format.Attributes, first bool) nodeSet {
	set := nodeSet{}
	if p.accept("subgraph") || p.token.kind == "{" {
		// A named subgraph may be opened again, and keeps its nodes.
		if name := p.token.text; p.accept(nameToken) {
			if p.subgraph[name] == nil {
				p.subgraph[name] = set
			}
			set = p.subgraph[name]
		}
		p.block(maps.Clone(edgeDefaults), set)
		return set
	}
	for more := true; more; more = p.accept(",") {
		p.Line = p.token.line
		name := p.expect(nameToken)
		if first && p.accept("=") {
			p.expect(nameToken)
			break
		}
		// A port and a compass point say where an edge is drawn.
		for ports := 0; ports < 2 && p.accept(":"); ports++ {
			p.expect(nameToken)
		}
		n, err := p.Node(name)
		if p.fail(p.Line, err); p.err == nil {
			set[n] = true
		}
	}
	return set
}

func (p *parser) connect(tails, heads nodeSet, a format.Attributes) error {
	oneWay := p.arrow == "->"
	switch direction := strings.ToLower(a.First("dir")); direction {
	case "":
	case "both", "none":
		oneWay = false
	case "forward":
		oneWay = true
	case "back":
		oneWay, tails, heads = true, heads, tails
	default:
		return fmt.Errorf("unknown dir %s: choose forward, back, both or none", format.Excerpt(direction))
	}
	if err := format.CheckSize(0, len(tails)*len(heads)); err != nil {
		return err
	}
	for tail := range tails {
		for head := range heads {
			if err := p.Link(tail.ID(), head.ID(), a, oneWay); err != nil {
				return err
			}
		}
	}
	return nil
}

// placeAll turns pos upside down, since y grows upwards in Graphviz.
func (p *parser) placeAll(nodes nodeSet, a format.Attributes) {
	pos := a.First("pos")
	if pos != "" {
		x, rest, _ := strings.Cut(strings.TrimSuffix(pos, "!"), ",")
		y, _, _ := strings.Cut(rest, ",")
		a["x"], a["y"] = x, y
		if up, ok := format.ParseNumber(y); ok {
			a["y"] = fmt.Sprint(-up)
		}
	}
	for n := range nodes {
		p.Place(n, a)
	}
}
