package topology

import (
	"context"
	"slices"

	"github.com/batlab/batlab/internal/graph"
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
			for _, id := range island {
				hops[id] = Unreachable
			}
			queue = graph.BreadthFirst(a, start, hops, Unreachable, queue, len(island))
			longest := hops[queue[len(queue)-1]]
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
