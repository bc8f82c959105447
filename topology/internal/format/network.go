package format

import (
	"bufio"
	"cmp"
	"slices"
)

// Network is a topology.Graph as plain data, since that package imports this one.
type Network struct {
	Nodes       []Node
	Connections []Connection
}

// NoNode stands for a node that is not known.
const NoNode = -1

// Node is a router, with the fields of topology.Node and topology.Details.
type Node struct {
	Name, ID                       string
	Position                       *Point
	Location                       *Coordinates
	Clients                        int
	IsGateway, IsServer            bool
	Gateway, NextHop               int
	MissingGateway, MissingNextHop string
	Domain                         string
	Settings                       Settings
}

// Point is a position in the plane.
type Point struct{ X, Y float64 }

// Coordinates is a place on Earth, in degrees.
type Coordinates struct{ Latitude, Longitude float64 }

// Connection is a physical link between two nodes, which are indexes into the
// network's. A quality of 0 marks a direction that is missing.
type Connection struct {
	A, B       int
	AToB, BToA float64
	Medium
}

func (c Connection) reversed() Connection {
	return Connection{c.B, c.A, c.BToA, c.AToB, c.Medium.reversed()}
}

// Oriented returns the connections, with each one-way link leading from A to B.
func (n *Network) Oriented() []Connection {
	connections := slices.Clone(n.Connections)
	for i, c := range connections {
		if c.AToB == 0 {
			connections[i] = c.reversed()
		}
	}
	return connections
}

// IsParallel reports whether a connection shares its pair of nodes with another.
func (n *Network) IsParallel(index int) bool {
	c := n.Connections[index]
	same := func(i int) bool {
		return i >= 0 && i < len(n.Connections) && n.Connections[i].A == c.A && n.Connections[i].B == c.B
	}
	return same(index-1) || same(index+1)
}

// Edge is an edge of DOT or GraphML. Its first field is the quality.
type Edge struct {
	From, To int
	Fields   Fields
}

// Edges returns one edge for each connection if all are the same both ways, and
// one for every direction otherwise. Any reader of DOT or GraphML understands both.
func (n *Network) Edges() (edges []Edge, directed bool) {
	directed = slices.ContainsFunc(n.Connections, func(c Connection) bool { return c.AToB != c.BToA })
	add := func(c Connection, extra ...Field) {
		edges = append(edges, Edge{c.A, c.B, slices.Concat(Fields{NumberField("quality", c.AToB)}, extra, c.Fields())})
	}
	for i, c := range n.Oriented() {
		switch {
		case c.BToA == 0 && n.IsParallel(i):
			// Without this 0, the edge could be read as one direction of a parallel link.
			add(c, NumberField("reverse_quality", 0))
		case c.BToA == 0 || !directed:
			add(c)
		default:
			add(c)
			add(c.reversed())
		}
	}
	slices.SortStableFunc(edges, func(p, q Edge) int { return cmp.Or(p.From-q.From, p.To-q.To) })
	return edges, directed
}

// QuotedNames returns the names of all nodes as a format writes them.
func (n *Network) QuotedNames(quote func(string) string) []string {
	names := make([]string, len(n.Nodes))
	for id, node := range n.Nodes {
		names[id] = quote(node.Name)
	}
	return names
}

// Output leaves errors to Flush.
type Output struct{ *bufio.Writer }

// Line writes its parts and a line end.
func (o Output) Line(parts ...string) {
	for _, part := range parts {
		_, _ = o.WriteString(part)
	}
	_ = o.WriteByte('\n')
}
