package graph

// Cuts knows what each node and edge of an undirected graph cuts off. It is a
// depth-first forest, in which a subtree is cut off if no edge leads out of it.
type Cuts struct {
	edges    [][2]int
	incident [][]int // edges, by node
	// order has the nodes as they were found. A node's subtree is order[first:end].
	order      []int
	first, end []int
	// low is the lowest place in order that an edge from a node's subtree leads to,
	// other than the edge by which the node was found.
	low, foundBy []int
}

// NewCuts searches a graph from some roots, which must not be connected to each
// other. Edges may be parallel.
func NewCuts(nodes int, edges [][2]int, roots []int) *Cuts {
	c := &Cuts{
		edges: edges, incident: make([][]int, nodes),
		first: make([]int, nodes), end: make([]int, nodes), low: make([]int, nodes), foundBy: make([]int, nodes),
	}
	for edge, ends := range edges {
		for _, node := range ends {
			c.incident[node] = append(c.incident[node], edge)
		}
	}
	for _, root := range roots {
		c.visit(root, -1)
	}
	return c
}

func (c *Cuts) visit(node, by int) {
	c.first[node], c.low[node], c.foundBy[node] = len(c.order), len(c.order), by
	c.order, c.end[node] = append(c.order, node), len(c.order)+1
	for _, edge := range c.incident[node] {
		switch other := c.across(edge, node); {
		case edge == by:
		case c.end[other] == 0:
			c.visit(other, edge)
			c.low[node] = min(c.low[node], c.low[other])
		default:
			c.low[node] = min(c.low[node], c.first[other])
		}
	}
	c.end[node] = len(c.order)
}

func (c *Cuts) across(edge, node int) int { return c.edges[edge][0] + c.edges[edge][1] - node }

// hangsOn reports whether a node was found by an edge.
func (c *Cuts) hangsOn(node, edge int) bool { return c.end[node] > 0 && c.foundBy[node] == edge }

// WithoutNode returns the connected parts that are cut off from the root when a
// node is removed. For a root, those are all parts that are left. The lists must not be changed.
func (c *Cuts) WithoutNode(node int) (parts [][]int) {
	for _, edge := range c.incident[node] {
		if child := c.across(edge, node); c.hangsOn(child, edge) && c.low[child] >= c.first[node] {
			parts = append(parts, c.order[c.first[child]:c.end[child]])
		}
	}
	return parts
}

// WithoutEdge is WithoutNode for an edge, which cuts off one part at most.
func (c *Cuts) WithoutEdge(edge int) (parts [][]int) {
	for _, child := range c.edges[edge] {
		if c.hangsOn(child, edge) && c.low[child] == c.first[child] {
			parts = append(parts, c.order[c.first[child]:c.end[child]])
		}
	}
	return parts
}
