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

// Node is a router.
type Node struct {
	Name string
	// ID is what the file that was read calls the node.
	ID       string
	Position *Point
}

// Point is a position in the plane.
type Point struct{ X, Y float64 }

// Connection is a link between two nodes, which are indexes into the network's.
// A quality of 0 marks a direction that is missing.
type Connection struct {
	A, B       int
	AToB, BToA float64
}

// Arc is one direction of a connection.
type Arc struct {
	From, To int
	Quality  float64
}

// Position returns the position of a node, if it has one.
func (n *Network) Position(id int) (Point, bool) {
	if p := n.Nodes[id].Position; p != nil {
		return *p, true
	}
	return Point{}, false
}

// Oriented returns the connections, with each one-way link leading from A to B.
func (n *Network) Oriented() []Connection {
	connections := slices.Clone(n.Connections)
	for i, c := range connections {
		if c.AToB == 0 {
			connections[i] = Connection{c.B, c.A, c.BToA, 0}
		}
	}
	return connections
}

// Arcs returns one arc for each connection if all are the same both ways, and
// every direction otherwise. Any reader of DOT or GraphML understands both.
func (n *Network) Arcs() (arcs []Arc, directed bool) {
	directed = slices.ContainsFunc(n.Connections, func(c Connection) bool { return c.AToB != c.BToA })
	for _, c := range n.Oriented() {
		if arcs = append(arcs, Arc{c.A, c.B, c.AToB}); directed && c.BToA > 0 {
			arcs = append(arcs, Arc{c.B, c.A, c.BToA})
		}
	}
	slices.SortFunc(arcs, func(p, q Arc) int { return cmp.Or(p.From-q.From, p.To-q.To) })
	return arcs, directed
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
