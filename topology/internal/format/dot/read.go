// Package dot reads and writes the language of Graphviz.
package dot

import (
	"fmt"
	"strings"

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
		n, err := b.Node(node.Name)
		if err != nil {
			return err
		}
		b.Place(n, withPosition(node.Attributes))
		b.Describe(n, node.Attributes)
	}
	for _, e := range g.Edges {
		b.Line = e.Line
		if err := b.Link(e.Tail.Name, e.Head.Name, e.Attributes, e.OneWay); err != nil {
			return err
		}
	}
	return nil
}

// withPosition turns pos upside down, since y grows upwards in Graphviz.
func withPosition(a format.Attributes) format.Attributes {
	if pos := a.First("pos"); pos != "" {
		x, rest, _ := strings.Cut(strings.TrimSuffix(pos, "!"), ",")
		y, _, _ := strings.Cut(rest, ",")
		a["x"], a["y"] = x, y
		if up, ok := format.ParseNumber(y); ok {
			a["y"] = fmt.Sprint(-up)
		}
	}
	return a
}
