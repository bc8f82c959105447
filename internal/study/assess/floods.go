package assess

import (
	"math/rand/v2"
	"slices"

	"github.com/batlab/batlab/topology"
)

// destinations returns the nodes toward which routes are judged.
func (m *mesh) destinations() []int {
	if !m.allPairs {
		return m.gateways
	}
	if m.present != nil {
		return slices.DeleteFunc(m.present.destinations(), func(id int) bool { return id == m.removed })
	}
	// A small map is worth the time to play all its floods.
	budget := 80_000
	if whole := 2 * len(m.connections) * m.graph.Len(); whole <= 250_000 {
		budget = whole
	}
	sample, _ := m.sample(budget, nil)
	return sample
}

// sample draws nodes from each island, about as many as cause a budget of
// receptions in a round. It also says how many nodes each stands for: nodes of
// its island that have the same settings.
func (m *mesh) sample(budget int, certain []int) (ids []int, standsFor []float64) {
	const least = 8
	ids, standsFor = slices.Clone(certain), slices.Repeat([]float64{1}, len(certain))
	// One order for all states makes them draw the same nodes where they can.
	rank := rand.New(rand.NewPCG(m.settings.Seed, 0)).Perm(m.graph.Len())
	draws := max(least, budget/max(1, 2*len(m.connections)))
	for _, island := range m.islands {
		rest := slices.DeleteFunc(slices.Clone(island), func(id int) bool { return len(island) < 2 || slices.Contains(certain, id) })
		slices.SortFunc(rest, func(a, b int) int { return rank[a] - rank[b] })
		for _, alike := range m.bySettings(rest) {
			drawn := alike[:min(len(alike), max(1, draws*len(alike)/len(rest)))]
			for _, id := range drawn {
				ids, standsFor = append(ids, id), append(standsFor, float64(len(alike))/float64(len(drawn)))
			}
		}
	}
	return ids, standsFor
}

// bySettings groups nodes, and keeps their order.
func (m *mesh) bySettings(ids []int) (groups [][]int) {
	type kind struct {
		topology.Settings
		isGateway bool
	}
	groupOf := map[kind]int{}
	for _, id := range ids {
		k := kind{m.details[id].Settings, m.isGateway(id)}
		group, known := groupOf[k]
		if !known {
			group, groups = len(groups), append(groups, nil)
			groupOf[k] = group
		}
		groups[group] = append(groups[group], id)
	}
	return groups
}

// floodsFrom returns the latest time from which routes form well before the warm-up ends.
func (m *mesh) floodsFrom() float64 {
	// Routes grow by a hop a round, and more slowly under loss. No two nodes are
	// more than twice as far apart as the furthest is from the best linked one.
	const spareRounds = 10
	furthest := 0
	for _, island := range m.islands {
		if len(island) > furthest {
			hub := slices.MaxFunc(island, func(a, b int) int { return len(m.adjacency[a]) - len(m.adjacency[b]) })
			furthest = max(furthest, slices.Max(m.adjacency.Distances(hub)))
		}
	}
	return max(0, m.settings.Warmup-float64(2*furthest+spareRounds)*m.round)
}
