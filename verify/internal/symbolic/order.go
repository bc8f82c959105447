package symbolic

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/batlab/batlab/verify/internal/reduced"
)

// levels says which node each level of the diagrams stands for. The
// destination has none.
type levels struct {
	// node is by level, from the top, and level by node, with -1 for the destination.
	node, level []int
}

// span returns the first and the last level that a node's rebroadcast touches.
func (l levels) span(m *reduced.Model, sender int) (top, bottom int) {
	top, bottom = l.level[sender], l.level[sender]
	for _, listener := range m.Audience[sender] {
		if level := l.level[listener.Node]; level >= 0 {
			top, bottom = min(top, level), max(bottom, level)
		}
	}
	return top, bottom
}

func (l levels) swap(a, b int) {
	l.node[a], l.node[b] = l.node[b], l.node[a]
	l.level[l.node[a]], l.level[l.node[b]] = a, b
}

// newLevels puts neighbours on nearby levels, as a diagram grows when distant levels
// depend on each other. It sorts the nodes by distance, and improves that by simulated
// annealing, with a fixed seed and a fixed amount of work.
func newLevels(m *reduced.Model) levels {
	l, distances := levels{level: slices.Repeat([]int{-1}, m.Size)}, m.Graph.Adjacency().Distances(m.Destination)
	for id := range m.Size {
		if id != m.Destination {
			l.node = append(l.node, id)
		}
	}
	slices.SortStableFunc(l.node, func(a, b int) int { return cmp.Compare(distances[b], distances[a]) })
	for level, id := range l.node {
		l.level[id] = level
	}
	count := len(l.node)
	cost := func() (sum int) {
		for _, id := range l.node {
			top, bottom := l.span(m, id)
			sum += (bottom - top) * (bottom - top)
		}
		return sum
	}
	const heat, work = 60, 1 << 22
	random, present, tries := rand.New(rand.NewPCG(1, 1)), cost(), min(160*count*count, work/(1+m.Size+len(m.Pairs)))
	for try := range tries {
		a, b := random.IntN(count), random.IntN(count)
		l.swap(a, b)
		if c := cost(); float64(c-present) <= random.ExpFloat64()*heat*(1-float64(try)/float64(tries)) {
			present = c
		} else {
			l.swap(a, b)
		}
	}
	// Saturation works upwards, and so is fastest if OGMs start at the bottom.
	if count > 0 && distances[l.node[0]] < distances[l.node[count-1]] {
		for level := range count / 2 {
			l.swap(level, count-1-level)
		}
	}
	return l
}
