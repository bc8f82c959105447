// Package topology says who hears whom, and how well: a graph of named nodes,
// generators, file formats and shortest paths.
package topology

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/topology/internal/format"
)

// Limits on a graph, far above the largest community meshes.
const (
	// MaxNodes is the most nodes that a graph may have.
	MaxNodes = format.MaxNodes
	// MaxLinks is the most directed links that a graph may have.
	MaxLinks = format.MaxLinks
)

// Node is a router. Its id is its index in the graph.
type Node struct {
	Name string
	// Position is nil if the node has none.
	Position *Point
}

// Point is a position in the plane.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Distance returns the length of the straight line to q.
func (p Point) Distance(q Point) float64 {
	// The conversions forbid fused multiply-add, which differs by processor.
	dx, dy := p.X-q.X, p.Y-q.Y
	return math.Sqrt(float64(dx*dx) + float64(dy*dy))
}

// Link is one direction between two nodes. It stands for all their connections.
type Link struct {
	From, To int
	// Quality is the chance that a frame from From reaches To: above 0, and
	// at most 1.
	Quality float64
}

// Graph is a network. It never changes, so goroutines may share it.
type Graph struct {
	nodes []Node
	ids   map[string]int
	out   [][]Link // by From, ordered by To
	// connections is empty in a graph from New, which knows only the qualities of its links.
	connections []Connection
	// details is nil until WithDetails gives some.
	details []Details
}

// New returns the graph with the given nodes and directed links. Names must be
// distinct and not empty. A link must join two different nodes, and appear only once.
func New(nodes []Node, links []Link) (*Graph, error) {
	if len(nodes) == 0 {
		return nil, errors.New("the network has no nodes: give at least one")
	}
	if err := format.CheckSize(len(nodes), len(links)); err != nil {
		return nil, err
	}
	g := &Graph{nodes: make([]Node, len(nodes)), ids: make(map[string]int, len(nodes)), out: make([][]Link, len(nodes))}
	for id, node := range nodes {
		if err := g.addNode(id, node); err != nil {
			return nil, err
		}
	}
	// Each list gets its full size at once, since growing them would double a dense network's memory.
	degrees := make([]int, len(nodes))
	for _, l := range links {
		if l.From >= 0 && l.From < len(nodes) {
			degrees[l.From]++
		}
	}
	for id, degree := range degrees {
		g.out[id] = slices.Grow(g.out[id], degree)
	}
	for _, l := range links {
		if err := g.addLink(l); err != nil {
			return nil, err
		}
	}
	for _, out := range g.out {
		slices.SortFunc(out, func(a, b Link) int { return cmp.Compare(a.To, b.To) })
		for i := 1; i < len(out); i++ {
			if out[i].To == out[i-1].To {
				return nil, fmt.Errorf("link %q to %q is given twice", g.Name(out[i].From), g.Name(out[i].To))
			}
		}
	}
	return g, nil
}

func (g *Graph) addNode(id int, node Node) error {
	if node.Name == "" {
		return fmt.Errorf("node %d has no name", id)
	}
	if _, taken := g.ids[node.Name]; taken {
		return fmt.Errorf("two nodes are named %q", node.Name)
	}
	if p := node.Position; p != nil {
		if sum := p.X + p.Y; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return fmt.Errorf("the position of node %q is not finite", node.Name)
		}
		node.Position = new(*p)
	}
	g.nodes[id], g.ids[node.Name] = node, id
	return nil
}

func (g *Graph) addLink(l Link) error {
	if min(l.From, l.To) < 0 || max(l.From, l.To) >= g.Len() {
		return fmt.Errorf("link %d to %d names a node outside 0 to %d", l.From, l.To, g.Len()-1)
	}
	from, to := g.Name(l.From), g.Name(l.To)
	switch {
	case l.From == l.To:
		return fmt.Errorf("node %q is linked to itself", from)
	case !(l.Quality > 0 && l.Quality <= 1):
		return fmt.Errorf("link %q to %q has quality %v: use a number above 0 and at most 1", from, to, l.Quality)
	}
	g.out[l.From] = append(g.out[l.From], l)
	return nil
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Name returns the name of a node.
func (g *Graph) Name(id int) string { return g.nodes[id].Name }

// Names returns the names of all nodes, by id.
func (g *Graph) Names() []string { return lists.Map(g.nodes, func(n Node) string { return n.Name }) }

// ID returns the id of the node with the given name, or an error that suggests
// names. A node that [Read] named by its label also answers to its id in the file.
func (g *Graph) ID(name string) (int, error) {
	for _, spelling := range []string{name, format.CleanName(name)} {
		if id, ok := g.ids[spelling]; ok {
			return id, nil
		}
	}
	return 0, fmt.Errorf("the network has no node %q: its names run from %q to %q", name, g.Name(0), g.Name(g.Len()-1))
}

// Position returns the position of a node, if it has one.
func (g *Graph) Position(id int) (Point, bool) {
	if p := g.nodes[id].Position; p != nil {
		return *p, true
	}
	return Point{}, false
}

// Quality returns the chance that a frame from one node reaches another: 0 if
// there is no link in that direction.
func (g *Graph) Quality(from, to int) float64 {
	i, found := slices.BinarySearchFunc(g.out[from], to, func(l Link, to int) int { return cmp.Compare(l.To, to) })
	if !found {
		return 0
	}
	return g.out[from][i].Quality
}

// Links returns all directed links, ordered by From and then To.
func (g *Graph) Links() []Link { return slices.Concat(g.out...) }

// LinkCount returns the number of directed links.
func (g *Graph) LinkCount() (count int) {
	for _, out := range g.out {
		count += len(out)
	}
	return count
}

// Pair is two nodes, A below B, that are linked in at least one direction. A
// quality of 0 marks the direction that is missing.
type Pair struct {
	A, B       int
	AToB, BToA float64
}

// Pairs returns all linked pairs, ordered by A and then B.
func (g *Graph) Pairs() []Pair {
	pairs := slices.Grow([]Pair(nil), g.LinkCount()/2)
	// The links come in order of From, and each list is in order of To. So the search for
	// the way back can go on in each list from where it last stopped.
	next := make([]int, g.Len())
	for _, out := range g.out {
		for _, l := range out {
			back, others, i := 0.0, g.out[l.To], &next[l.To]
			for *i < len(others) && others[*i].To < l.From {
				*i++
			}
			if *i < len(others) && others[*i].To == l.From {
				back = others[*i].Quality
			}
			if l.From < l.To {
				pairs = append(pairs, Pair{l.From, l.To, l.Quality, back})
			} else if back == 0 {
				pairs = append(pairs, Pair{l.To, l.From, 0, l.Quality})
			}
		}
	}
	slices.SortFunc(pairs, func(p, q Pair) int { return cmp.Or(cmp.Compare(p.A, q.A), cmp.Compare(p.B, q.B)) })
	return pairs
}
