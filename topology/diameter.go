package topology

import (
	"context"
	"slices"
)

// Diameter returns the most hops that a shortest path has, in any island.
func (a Adjacency) Diameter(ctx context.Context) (int, error) {
	// A search from one node bounds every other node's longest path, by the
	// triangle inequality. Nodes whose bound cannot beat the best need no search.
	atLeast, atMost := make([]int, len(a)), slices.Repeat([]int{len(a)}, len(a))
	hops, queue := make([]int, len(a)), make([]int, 0, len(a))
	diameter := 0
	for _, island := range a.Islands() {
		open := slices.Clone(island)
		for turn := 0; len(open) > 0; turn++ {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			// Outer nodes raise the best, and central ones lower the bounds.
			start := slices.MaxFunc(open, func(x, y int) int { return atMost[x] - atMost[y] })
			if turn%2 == 1 {
				start = slices.MinFunc(open, func(x, y int) int { return atLeast[x] - atLeast[y] })
			}
			longest := a.searchIsland(island, start, hops, queue)
			diameter = max(diameter, longest)
			open = slices.DeleteFunc(open, func(id int) bool {
				atLeast[id] = max(atLeast[id], hops[id], longest-hops[id])
				atMost[id] = min(atMost[id], longest+hops[id])
				return atMost[id] <= diameter
			})
		}
	}
	return diameter, nil
}

// searchIsland fills in the hops from start, and returns the most. Unlike
// Distances, it stops once it has seen the island, which is soon in a dense one.
func (a Adjacency) searchIsland(island []int, start int, hops, queue []int) int {
	for _, id := range island {
		hops[id] = Unreachable
	}
	hops[start], queue = 0, append(queue[:0], start)
	for next := 0; len(queue) < len(island); next++ {
		for _, neighbour := range a[queue[next]] {
			if hops[neighbour] == Unreachable {
				hops[neighbour], queue = hops[queue[next]]+1, append(queue, neighbour)
			}
		}
	}
	return hops[queue[len(queue)-1]]
}
