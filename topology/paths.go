package topology

import "slices"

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
	distances := make([]int, len(a))
	for id := range distances {
		distances[id] = Unreachable
	}
	distances[destination] = 0
	queue := append(make([]int, 0, len(a)), destination)
	for next := 0; next < len(queue); next++ {
		node := queue[next]
		for _, neighbour := range a[node] {
			if distances[neighbour] == Unreachable {
				distances[neighbour] = distances[node] + 1
				queue = append(queue, neighbour)
			}
		}
	}
	return distances
}

// Islands returns the sets of connected nodes, largest first, each in
// ascending order.
func (a Adjacency) Islands() [][]int {
	var islands [][]int
	seen := make([]bool, len(a))
	for first := range a {
		if seen[first] {
			continue
		}
		seen[first] = true
		island := []int{first}
		for next := 0; next < len(island); next++ {
			for _, neighbour := range a[island[next]] {
				if !seen[neighbour] {
					seen[neighbour] = true
					island = append(island, neighbour)
				}
			}
		}
		slices.Sort(island)
		islands = append(islands, island)
	}
	slices.SortStableFunc(islands, func(x, y []int) int { return len(y) - len(x) })
	return islands
}
