package topology

import (
	"math"
	"math/rand/v2"
)

// randomDegree is the number of nodes that a radio's range covers on average.
// Above about 4.5, most nodes fall into one island at any size.
const randomDegree = 6

// random scatters nodes over the unit square and links those within range of
// each other. Nodes outside the largest island are then placed anew until
// they land within its range.
func (d *draft) random(nodes int) {
	rng := rand.New(rand.NewPCG(d.seed, uint64(nodes)))
	reach := math.Sqrt(randomDegree / (math.Pi * float64(nodes)))
	anywhere := func() Point { return Point{X: rng.Float64(), Y: rng.Float64()} }

	var scattered draft
	firstTry := rangeIndex{&scattered, reach, map[[2]int][]int{}}
	for range nodes {
		firstTry.place(anywhere())
	}
	adjacency := make(Adjacency, nodes)
	for _, l := range scattered.links {
		adjacency[l.From] = append(adjacency[l.From], l.To)
	}
	final := rangeIndex{d, reach, map[[2]int][]int{}}
	for _, id := range adjacency.Islands()[0] {
		final.place(*scattered.nodes[id].Position)
	}
	for len(d.nodes) < nodes {
		if p := anywhere(); len(final.near(p)) > 0 {
			final.place(p)
		}
	}
}

// rangeIndex adds nodes to a draft, and links those within reach of each other. It
// files them in square cells as wide as the reach, so that only nine cells are searched.
type rangeIndex struct {
	draft *draft
	reach float64
	cells map[[2]int][]int
}

func (r rangeIndex) cell(p Point) [2]int { return [2]int{int(p.X / r.reach), int(p.Y / r.reach)} }

func (r rangeIndex) near(p Point) (ids []int) {
	home := r.cell(p)
	for i := range 9 {
		for _, id := range r.cells[[2]int{home[0] + i%3 - 1, home[1] + i/3 - 1}] {
			if p.Distance(*r.draft.nodes[id].Position) <= r.reach {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

func (r rangeIndex) place(p Point) {
	id := r.draft.add(p.X, p.Y)
	r.draft.join(id, r.near(p)...)
	r.cells[r.cell(p)] = append(r.cells[r.cell(p)], id)
}
