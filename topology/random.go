package topology

import (
	"math"
	"math/rand/v2"
)

// randomDegree is the number of nodes that a radio's range covers on average.
// Above about 4.5, most nodes fall into one island at any size.
const randomDegree = 6

// random scatters nodes over the unit square and links those within range of
// each other. Nodes outside the largest island are then dropped again until
// they land within its range.
func (s *sketch) random(nodes int, seed uint64) error {
	rng := rand.New(rand.NewPCG(seed, uint64(nodes)))
	reach := math.Sqrt(randomDegree / (math.Pi * float64(nodes)))
	anywhere := func() Point { return Point{rng.Float64(), rng.Float64()} }

	var scattered sketch
	firstTry := field{&scattered, reach, map[[2]int][]int{}}
	for range nodes {
		firstTry.place(anywhere())
	}
	g, err := New(scattered.nodes, scattered.links)
	if err != nil {
		return err
	}
	final := field{s, reach, map[[2]int][]int{}}
	for _, id := range g.Adjacency().Islands()[0] {
		final.place(*scattered.nodes[id].Position)
	}
	for len(s.nodes) < nodes {
		if p := anywhere(); len(final.near(p)) > 0 {
			final.place(p)
		}
	}
	return nil
}

// field links the nodes of a sketch by distance.
type field struct {
	sketch *sketch
	reach  float64
	cells  map[[2]int][]int
}

func (f field) cell(p Point) [2]int { return [2]int{int(p.X / f.reach), int(p.Y / f.reach)} }

func (f field) near(p Point) (ids []int) {
	home := f.cell(p)
	for i := range 9 {
		for _, id := range f.cells[[2]int{home[0] + i%3 - 1, home[1] + i/3 - 1}] {
			if p.Distance(*f.sketch.nodes[id].Position) <= f.reach {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

func (f field) place(p Point) {
	id := f.sketch.add(p.X, p.Y)
	f.sketch.join(id, f.near(p)...)
	f.cells[f.cell(p)] = append(f.cells[f.cell(p)], id)
}
