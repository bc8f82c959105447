// Package dot reads and writes the language of Graphviz.
package dot

import (
	"strings"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// Graph is what a file says, with its subgraphs and default attributes resolved.
type Graph struct {
	Name             string
	Strict, Directed bool
	// Nodes are in the order in which the file first names them.
	Nodes []*Node
	Edges []Edge
	// Subgraphs holds the nodes of each subgraph that has a name.
	Subgraphs map[string]NodeSet
}

// Node is a node, with the line that first names it.
type Node struct {
	Name       string
	Line       int
	Attributes format.Attributes
}

// NodeSet holds the nodes of a subgraph, or the one node at an end of an edge.
type NodeSet map[*Node]bool

// Edge is an edge, turned so that it points to its head if it is one-way.
type Edge struct {
	Tail, Head *Node
	Line       int
	Attributes format.Attributes
	OneWay     bool
}

// AddTo takes each node for a router, and each edge for a link.
func (g *Graph) AddTo(b *format.Builder) error {
	b.SingleLinks = g.Strict
	for _, node := range g.Nodes {
		b.Line = node.Line
		if _, err := b.Node(node.Name, withPosition(node.Attributes)); err != nil {
			return err
		}
	}
	for _, e := range g.Edges {
		b.Line = e.Line
		if err := b.Link(e.Tail.Name, e.Head.Name, e.Attributes, e.OneWay); err != nil {
			return err
		}
	}
	return nil
}

// withPosition turns the attribute pos into x and y.
func withPosition(a format.Attributes) format.Attributes {
	if pos := a.First("pos"); pos != "" {
		x, rest, _ := strings.Cut(strings.TrimSuffix(pos, "!"), ",")
		y, _, _ := strings.Cut(rest, ",")
		a["x"], a["y"] = x, upsideDown(y)
	}
	return a
}

// upsideDown negates a y, since that grows upwards in Graphviz and downwards in batlab.
func upsideDown(text string) string {
	if y, ok := format.ParseNumber(text); ok {
		return words.Exact(0 - y) // Unlike -y, this is never -0.
	}
	return text
}
