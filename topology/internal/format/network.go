package format

import (
	"bufio"
	"cmp"
	"slices"
)

// Network is what a writer is given.
type Network struct {
	Nodes []Node
	Links []Link
	// LooksLikeDegrees says that a reader would take the x and y of the nodes for
	// latitude and longitude.
	LooksLikeDegrees bool
}

// Node is a name with its fields. Position is x and y, and Location is latitude and
// longitude. Roles are all the others.
type Node struct {
	Name                      string
	Position, Location, Roles Fields
}

// Fields returns all fields of the node.
func (n Node) Fields() Fields { return slices.Concat(n.Position, n.Location, n.Roles) }

// Link joins two nodes, by their indexes. A one-way link leads from A to B, and has 0 for BToA.
type Link struct {
	A, B       int
	AToB, BToA float64
	// Medium has the fields with A as the source, and MediumFromB with B as the source.
	Medium, MediumFromB Fields
	// IsParallel says that another link joins the same nodes.
	IsParallel bool
}

// Edge is an edge of DOT or GraphML. Its first field is the quality.
type Edge struct {
	From, To int
	Fields   Fields
}

// Edges returns one edge for each link if all are the same both ways, and
// one for every direction otherwise. Any reader of DOT or GraphML understands both.
func (n *Network) Edges() (edges []Edge, directed bool) {
	directed = slices.ContainsFunc(n.Links, func(l Link) bool { return l.AToB != l.BToA })
	for _, l := range n.Links {
		fields := Fields{NumberField("quality", l.AToB)}
		// Without this 0, a one-way edge could be read as one direction of a parallel link.
		fields.AddNumber("reverse_quality", 0, l.BToA == 0 && l.IsParallel)
		edges = append(edges, Edge{l.A, l.B, append(fields, l.Medium...)})
		if directed && l.BToA > 0 {
			edges = append(edges, Edge{l.B, l.A, append(Fields{NumberField("quality", l.BToA)}, l.MediumFromB...)})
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

// Output is where a writer puts its lines. It keeps the first error, which Flush returns.
type Output struct{ *bufio.Writer }

// Line writes its parts and a line end.
func (o Output) Line(parts ...string) {
	for _, part := range parts {
		_, _ = o.WriteString(part)
	}
	_ = o.WriteByte('\n')
}
