package symbolic

import (
	"slices"
	"sync"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/verify/internal/diagram"
	"github.com/batlab/batlab/verify/internal/intern"
)

// path returns the states of the model from the first one to a vector of a stage. It
// walks backwards, and returns nil if it finds only states that it has visited, which
// can happen only if an OGM is relayed for ever.
func (s *space) path(at *stage, vector []uint32) (path [][]uint32) {
	visited, relays := map[intern.List]bool{}, s.relaysWithin(at)
	for !s.guard.Tripped() {
		path, visited[intern.ListOf(vector)] = append(path, s.state(at.context, vector)), true
		origins := relays
		if s.forest.Has(at.entered, vector) {
			if at.origins == nil {
				slices.Reverse(path)
				return path
			}
			origins = s.candidates(at.origins)
		}
		var earlier []uint32
		i := slices.IndexFunc(origins, func(o candidate) bool {
			earlier = s.predecessor(o, vector, at.faults)
			return earlier != nil && (o.stage != at || !visited[intern.ListOf(earlier)])
		})
		if i < 0 {
			return nil
		}
		if vector = earlier; origins[i].stage != at {
			at = origins[i].stage
			visited, relays = map[intern.List]bool{}, s.relaysWithin(at)
		}
	}
	return nil
}

// candidate is a move that may have led to a state.
type candidate struct {
	origin
	// enabled returns the states that allow it.
	enabled func() diagram.Set
}

func (s *space) candidates(origins []origin) (list []candidate) {
	for _, o := range origins {
		list = append(list, candidate{o, sync.OnceValue(func() diagram.Set { return o.move.enabled(o.stage.reached) })})
	}
	return list
}

func (s *space) relaysWithin(at *stage) []candidate {
	return s.candidates(lists.Map(s.relays(at.context, at.reached), func(m move) origin { return origin{at, m} }))
}

// state returns a vector as a state of the model.
func (s *space) state(c context, vector []uint32) []uint32 {
	state := s.Start()
	state[s.Destination], state[s.Size] = c.source, c.faults
	for level, value := range vector {
		state[s.node[level]] = value
	}
	return state
}

// predecessor returns a vector from which a move leads to the given vector and faults,
// or nil if there is none.
func (s *space) predecessor(o candidate, vector []uint32, faults uint32) []uint32 {
	earlier, failed := slices.Clone(vector), map[branch]bool{}
	var find func(level int, from branch) bool
	find = func(level int, from branch) bool {
		if level > o.move.lastLevel {
			return from.faults == faults && s.forest.Has(from.set, vector[level:])
		} else if failed[from] {
			return false
		}
		for _, e := range s.forest.Edges(from.set) {
			for _, after := range o.move.outcomes(nil, level, e.Value, from.faults) {
				if earlier[level] = e.Value; after.State == vector[level] && find(level+1, branch{after.Faults, e.Rest}) {
					return true
				}
			}
		}
		failed[from] = true
		return false
	}
	if !find(0, branch{o.move.start.faults, o.enabled()}) {
		return nil
	}
	return earlier
}
