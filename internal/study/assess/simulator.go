package assess

import (
	"context"
	"slices"

	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// simulator runs the experiments of an assessment, one after the other.
type simulator struct {
	Options
	done, steps int
}

// focused is an experiment that plays only some floods.
type focused struct {
	sim.Experiment
	// place has the experiment's id for each of the map's, or -1 for a node that
	// has no link. original is the reverse.
	place, original []int
}

// focus returns the experiment in which only the followed nodes flood the mesh.
// standsFor may be nil if traffic is of no interest.
func (s *simulator) focus(m *mesh, followed []int, standsFor []float64) (f focused, err error) {
	f.original, f.place = slices.Clone(followed), slices.Repeat([]int{-1}, m.source.Len())
	for i, id := range followed {
		f.place[id] = i
	}
	linked := make([]bool, m.source.Len())
	for _, c := range m.connections {
		linked[c.A], linked[c.B] = true, true
	}
	for id, placed := range f.place {
		if placed < 0 && linked[id] {
			f.place[id], f.original = len(f.original), append(f.original, id)
		}
	}
	if standsFor == nil {
		standsFor = make([]float64, len(followed))
	}
	f.Variants, f.Settings, f.Focus = append(f.Variants, m.variant), m.settings, &sim.Focus{StandsFor: standsFor, From: m.floodsFrom()}
	f.Jobs, f.MaxMemory = s.Jobs, s.MaxMemory
	nodes, connections := make([]topology.Node, len(f.original)), slices.Clone(m.connections)
	for i, id := range f.original {
		nodes[i].Name = m.source.Name(id)
	}
	for i, c := range connections {
		connections[i].A, connections[i].B = f.place[c.A], f.place[c.B]
	}
	f.Topology, err = topology.FromConnections(nodes, connections)
	return f, err
}

// nextStep begins a step of the work, and returns what is told how far it has got.
func (s *simulator) nextStep() func(share float64) {
	before := s.done
	s.done++
	return func(share float64) {
		if s.Progress != nil {
			s.Progress((float64(before) + share) / float64(s.steps))
		}
	}
}

func (s *simulator) run(ctx context.Context, e sim.Experiment) error {
	e.Progress = s.nextStep()
	_, err := sim.Run(ctx, e)
	return err
}

// notes returns what the simulator assumes of a mesh, if its variant routes by rates.
func (s *simulator) notes(m *mesh) []string {
	f, err := s.focus(m, []int{0}, nil)
	if err != nil || !m.variant.Traits().Rates {
		return nil
	}
	return f.Notes()
}

// floodsFrom returns the latest time from which routes form well before the warm-up ends.
func (m *mesh) floodsFrom() float64 {
	// Routes grow by a hop a round, and more slowly under loss. No two nodes are
	// more than twice as far apart as the furthest is from the best linked one.
	const spareRounds = 10
	hub := slices.MaxFunc(m.islands[0], func(a, b int) int { return len(m.adjacency[a]) - len(m.adjacency[b]) })
	furthest := slices.Max(m.adjacency.Distances(hub))
	for _, island := range m.islands[1:] {
		furthest = max(furthest, len(island)/2)
	}
	return max(0, m.settings.Warmup-float64(2*furthest+spareRounds)*m.settings.Interval())
}
