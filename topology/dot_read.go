package topology

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// dotParser reads Graphviz's DOT by recursive descent. After the first error,
// its token stays at the end of the file, so that every loop stops.
type dotParser struct {
	*draft
	lexer    dotLexer
	token    dotToken
	arrow    string
	depth    int
	err      error
	errLine  int
	subgraph map[string]nodeSet
	named    int
}

// maxNamed bounds the work, since a few bytes name all nodes of a subgraph again.
const maxNamed = 3 * MaxLinks

// nodeSet holds the nodes of a subgraph, or the one node at an end of an edge.
type nodeSet map[*draftNode]bool

func readDOT(d *draft, text string) error {
	p := &dotParser{draft: d, lexer: dotLexer{text, 1}, arrow: "--", subgraph: map[string]nodeSet{}}
	p.advance()
	p.accept("strict")
	if p.accept("digraph") {
		p.arrow = "->"
	} else {
		p.expect("graph")
	}
	p.accept(dotName)
	p.block(attributes{}, nodeSet{})
	p.accept(";")
	if p.token.kind != dotEnd {
		p.fail(p.token.line, errors.New("text follows the end of the graph: keep one graph in a file"))
	}
	d.line = p.errLine
	return p.err
}

func (p *dotParser) fail(line int, err error) {
	if p.err == nil && err != nil {
		p.err, p.errLine, p.token.kind = err, line, dotEnd
	}
}

func (p *dotParser) advance() {
	if p.err == nil {
		var err error
		p.token, err = p.lexer.next()
		p.fail(p.lexer.line, err)
	}
}

func (p *dotParser) accept(kind string) bool {
	if p.token.kind != kind {
		return false
	}
	p.advance()
	return true
}

func (p *dotParser) expect(kind string) string {
	found := p.token
	if p.accept(kind) {
		return found.text
	}
	describe := func(kind string) string {
		if kind == dotName || kind == dotEnd {
			return kind
		}
		return excerpt(kind)
	}
	remedy := "mend it, and put unusual names and values in double quotes"
	if found.kind == dotEnd {
		remedy = "is the file cut short?"
	}
	p.fail(found.line, fmt.Errorf("DOT needs %s here, not %s: %s", describe(kind), describe(cmp.Or(found.text, found.kind)), remedy))
	return ""
}

// block reads statements in braces, and adds the nodes that they name to members.
func (p *dotParser) block(edgeDefaults attributes, members nodeSet) {
	if p.depth++; p.depth > MaxNesting {
		p.fail(p.token.line, errNesting)
	}
	p.expect("{")
	for p.token.kind != "}" && p.token.kind != dotEnd {
		switch {
		case p.accept(";"):
		case p.accept("edge"):
			p.attributeLists(edgeDefaults)
		case p.accept("node"), p.accept("graph"):
			p.attributeLists(attributes{})
		default:
			p.statement(edgeDefaults, members)
		}
	}
	p.expect("}")
	p.depth--
}

// dotAttributes are those that mean something here. Most are about drawing.
var dotAttributes = slices.Concat(linkNames, placeNames, []string{"dir", "pos"})

func (p *dotParser) attributeLists(into attributes) {
	for p.accept("[") {
		for p.token.kind != "]" && p.token.kind != dotEnd {
			name := attributeName(p.expect(dotName))
			p.expect("=")
			if value := p.expect(dotName); slices.Contains(dotAttributes, name) {
				into[name] = value
			}
			_ = p.accept(",") || p.accept(";")
		}
		p.expect("]")
	}
}

// statement reads a node, a subgraph, a chain of edges or a setting of the graph.
func (p *dotParser) statement(edgeDefaults attributes, members nodeSet) {
	line := p.token.line
	chain := []nodeSet{p.end(edgeDefaults, true)}
	for p.token.kind == "--" || p.token.kind == "->" {
		if p.token.kind != p.arrow {
			p.fail(p.token.line, errors.New("a graph has -- and a digraph has ->: use the one that fits"))
		}
		p.advance()
		chain = append(chain, p.end(edgeDefaults, false))
	}
	a := attributes{}
	if len(chain) > 1 {
		maps.Copy(a, edgeDefaults)
	}
	p.attributeLists(a)
	p.line = line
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
func (p *dotParser) end(edgeDefaults attributes, first bool) nodeSet {
	set := nodeSet{}
	if p.accept("subgraph") || p.token.kind == "{" {
		// A named subgraph may be opened again, and keeps its nodes.
		if name := p.token.text; p.accept(dotName) {
			if p.subgraph[name] == nil {
				p.subgraph[name] = set
			}
			set = p.subgraph[name]
		}
		p.block(maps.Clone(edgeDefaults), set)
		return set
	}
	for more := true; more; more = p.accept(",") {
		p.line = p.token.line
		name := p.expect(dotName)
		if first && p.accept("=") {
			p.expect(dotName)
			break
		}
		// A port and a compass point say where an edge is drawn.
		for ports := 0; ports < 2 && p.accept(":"); ports++ {
			p.expect(dotName)
		}
		n, err := p.node(name)
		if p.fail(p.line, err); p.err == nil {
			set[n] = true
		}
	}
	return set
}

func (p *dotParser) connect(tails, heads nodeSet, a attributes) error {
	oneWay := p.arrow == "->"
	switch direction := strings.ToLower(a.first("dir")); direction {
	case "":
	case "both", "none":
		oneWay = false
	case "forward":
		oneWay = true
	case "back":
		oneWay, tails, heads = true, heads, tails
	default:
		return fmt.Errorf("unknown dir %s: choose forward, back, both or none", excerpt(direction))
	}
	if err := checkSize(0, len(tails)*len(heads)); err != nil {
		return err
	}
	for tail := range tails {
		for head := range heads {
			if err := p.link(tail.id, head.id, a, oneWay); err != nil {
				return err
			}
		}
	}
	return nil
}

// placeAll turns pos upside down, since y grows upwards in Graphviz.
func (p *dotParser) placeAll(nodes nodeSet, a attributes) {
	pos := a.first("pos")
	if pos != "" {
		x, rest, _ := strings.Cut(strings.TrimSuffix(pos, "!"), ",")
		y, _, _ := strings.Cut(rest, ",")
		a["x"], a["y"] = x, y
		if up, ok := parseNumber(y); ok {
			a["y"] = fmt.Sprint(-up)
		}
	}
	for n := range nodes {
		p.place(n, a)
	}
}
