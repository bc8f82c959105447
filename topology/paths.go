package topology

import (
	"slices"

	"github.com/batlab/batlab/internal/base/graph"
)

// Unreachable is the distance between nodes that are not connected.
const Unreachable = -1

// Adjacency lists, for each node, the nodes that are linked with it in both
// directions. The protocol routes over such links only, so they define which
// nodes are connected and which paths are shortest.
type Adjacency [][]int

// Adjacency returns the graph's two-way links, each list in ascending order.
func (g *Graph) Adjacency() Adjacency {
	adjacency := make(Adjacency, g.Len())
	for from, links := range g.out {
		for _, l := range links {
			if g.Quality(l.To, from) > 0 {
				adjacency[from] = append(adjacency[from], l.To)
			}
		}
	}
	return adjacency
}

// Distances returns the least number of hops from each node to a destination,
// or Unreachable.
func (a Adjacency) Distances(destination int) []int {
	distances := slices.Repeat([]int{Unreachable}, len(a))
	graph.BreadthFirst(a, destination, distances, Unreachable, make([]int, 0, len(a)), len(a))
	return distances
}

// Islands returns the sets of connected nodes, largest first, each in
// ascending order.
func (a Adjacency) Islands() [][]int {
	var islands [][]int
	distances := slices.Repeat([]int{Unreachable}, len(a))
	for first := range a {
		if distances[first] == Unreachable {
			island := graph.BreadthFirst(a, first, distances, Unreachable, nil, len(a))
			slices.Sort(island)
			islands = append(islands, island)
		}
	}
	slices.SortStableFunc(islands, func(x, y []int) int { return len(y) - len(x) })
	return islands
}
