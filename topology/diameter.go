package topology

import (
	"context"
	"math"
	"slices"

	"github.com/batlab/batlab/internal/base/graph"
)

// Diameter returns the most hops that a shortest path has, in any island. On some
// networks it takes a search from nearly every node.
func (a Adjacency) Diameter(ctx context.Context) (int, error) {
	diameter, _, err := a.diameter(ctx, math.MaxInt64)
	return diameter, err
}

// DiameterBounds returns bounds on the diameter, in a time that grows only in
// proportion to the network. They are equal if that was enough to find the exact value.
func (a Adjacency) DiameterBounds(ctx context.Context) (atLeast, atMost int, err error) {
	// The budget counts visits of nodes and links, and lasts some tenths of a second.
	const budget = 30_000_000
	return a.diameter(ctx, budget)
}

// searchesPastBudget is how many searches an island gets even if the budget is spent.
const searchesPastBudget = 8

func (a Adjacency) diameter(ctx context.Context, budget int64) (diameter, bound int, err error) {
	// A search from one node bounds every other node's longest path, by the
	// triangle inequality. Nodes whose bound cannot beat the best need no search.
	atLeast, atMost := make([]int, len(a)), slices.Repeat([]int{len(a)}, len(a))
	hops, queue := make([]int, len(a)), make([]int, 0, len(a))
	for _, island := range a.Islands() {
		open := slices.Clone(island)
		for turn := 0; len(open) > 0 && (budget > 0 || turn < searchesPastBudget); turn++ {
			if err := ctx.Err(); err != nil {
				return 0, 0, err
			}
			// The searches take turns. One from an outer node is likely to find a longer path, and
			// one from a central node lowers the other nodes' upper bounds most.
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
			for _, id := range queue {
				if budget--; hops[id] < longest {
					budget -= int64(len(a[id]))
				}
			}
			open = slices.DeleteFunc(open, func(id int) bool {
				atLeast[id] = max(atLeast[id], hops[id], longest-hops[id])
				atMost[id] = min(atMost[id], longest+hops[id])
				return atMost[id] <= diameter
			})
		}
		for _, id := range open {
			bound = max(bound, min(atMost[id], len(island)-1))
		}
	}
	return diameter, max(diameter, bound), nil
}
