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
	*Graph
	lexer   lexer
	token   token
	arrow   string
	depth   int
	err     error
	errLine int
	byName  map[string]*Node
	named   int
}

// maxNamed bounds how often statements may name nodes. A subgraph's name stands for all
// its nodes, so a short file could otherwise take very long.
const maxNamed = 3 * format.MaxLinks

// maxNodes leaves room for the clients that batadv-vis draws as nodes.
const maxNodes = 20 * format.MaxNodes

// Parse reads one graph. On an error, it sets the builder's line.
func Parse(b *format.Builder, text string) (*Graph, error) {
	p := &parser{Graph: &Graph{Subgraphs: map[string]NodeSet{}}, lexer: lexer{text, 1}, arrow: "--", byName: map[string]*Node{}}
	p.advance()
	p.Strict = p.accept("strict")
	if p.Directed = p.accept("digraph"); p.Directed {
		p.arrow = "->"
	} else {
		p.expect("graph")
	}
	if name := p.token.text; p.accept(nameToken) {
		p.Name = name
	}
	p.block(format.Attributes{}, NodeSet{})
	p.accept(";")
	if p.token.kind != endToken {
		p.fail(p.token.line, errors.New("text follows the end of the graph: keep one graph in a file"))
	}
	b.Line = p.errLine
	return p.Graph, p.err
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
func (p *parser) block(edgeDefaults format.Attributes, members NodeSet) {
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

// knownAttributes are those that batlab reads. The others are about drawing, and are dropped.
var knownAttributes = slices.Concat(format.LinkNames, format.NodeNames, []string{"dir", "pos"})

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
func (p *parser) statement(edgeDefaults format.Attributes, members NodeSet) {
	line := p.token.line
	chain := []NodeSet{p.end(edgeDefaults, true)}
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
	for i, set := range chain {
		if p.named += len(set); p.named > maxNamed {
			p.fail(line, fmt.Errorf("statements name nodes more than %d times: use fewer or smaller subgraphs", maxNamed))
		}
		maps.Copy(members, set)
		if i > 0 && p.err == nil {
			p.fail(line, p.connect(chain[i-1], set, a, line))
		}
	}
	if len(chain) == 1 && len(a) > 0 {
		for n := range chain[0] {
			if n.Attributes == nil {
				n.Attributes = format.Attributes{}
			}
			maps.Copy(n.Attributes, a)
		}
	}
}

// end reads what may stand at the end of an edge. The first thing in a
// statement may turn out to be a setting.
func (p *parser) end(edgeDefaults format.Attributes, first bool) NodeSet {
	set := NodeSet{}
	if p.accept("subgraph") || p.token.kind == "{" {
		// A named subgraph may be opened again, and keeps its nodes.
		if name := p.token.text; p.accept(nameToken) {
			if p.Subgraphs[name] == nil {
				p.Subgraphs[name] = set
			}
			set = p.Subgraphs[name]
		}
		p.block(maps.Clone(edgeDefaults), set)
		return set
	}
	for more := true; more; more = p.accept(",") {
		line := p.token.line
		name := p.expect(nameToken)
		if first && p.accept("=") {
			p.expect(nameToken)
			break
		}
		// A port and a compass point say where an edge is drawn.
		for ports := 0; ports < 2 && p.accept(":"); ports++ {
			p.expect(nameToken)
		}
		if p.err == nil {
			set[p.node(name, line)] = true
		}
	}
	return set
}

func (p *parser) connect(tails, heads NodeSet, a format.Attributes, line int) error {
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
	if err := format.CheckSize(0, len(p.Edges)+len(tails)*len(heads)); err != nil {
		return err
	}
	for tail := range tails {
		for head := range heads {
			p.Edges = append(p.Edges, Edge{tail, head, line, a, oneWay})
		}
	}
	return nil
}

func (p *parser) node(name string, line int) *Node {
	name = format.CleanName(name)
	if p.byName[name] == nil {
		p.byName[name] = &Node{Name: name, Line: line}
		if p.Nodes = append(p.Nodes, p.byName[name]); len(p.Nodes) > maxNodes {
			p.fail(line, format.CheckSize(len(p.Nodes), 0))
		}
	}
	return p.byName[name]
}
