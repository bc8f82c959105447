package symbolic

import (
	"slices"

	"github.com/batlab/batlab/verify/internal/diagram"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// violating returns some of the states of a set that violate a property. It is
// empty only if none does.
func (s *space) violating(p *untimed.Property, c context, set diagram.Set) diagram.Set {
	if p.Kind == untimed.LoopFree {
		return s.looping(set)
	} else if s.Send(c.source) != nil {
		return diagram.Empty
	}
	// Each node violates the other properties of routes by its own hops alone.
	final, rules := s.settled(set), s.NewJudge()
	for level, states := range s.forest.Values(final) {
		id := s.node[level]
		i := slices.IndexFunc(states, func(state uint32) bool {
			hops := func(node int) []int {
				if node != id {
					return nil
				}
				return s.SettledHops(id, state)
			}
			v := rules.RouteViolation(p.Kind, s.Destination, hops, s.Faults(c.faults).Broken)
			return v != nil && slices.Contains(v.Nodes, id)
		})
		if i >= 0 {
			return s.forest.Where(final, level, func(state uint32) bool { return state == states[i] })
		}
	}
	return diagram.Empty
}

// looping returns the states of a set that have one cycle of next hops.
func (s *space) looping(set diagram.Set) diagram.Set {
	hops := s.forest.Map(set, len(s.node)-1, func(level int, state uint32) (uint32, bool) {
		return s.PossibleHopSet(s.node[level], state), true
	})
	cycle := s.cycleIn(hops)
	if cycle == nil {
		return diagram.Empty
	}
	for i, id := range cycle {
		next := cycle[(i+1)%len(cycle)]
		set = s.forest.Where(set, s.level[id], func(state uint32) bool { return slices.Contains(s.PossibleHops(id, state), next) })
	}
	return set
}

// cycleIn is given vectors with a set of next hops for each node, and returns a cycle
// that one vector has, or nil. It follows each path from each node, for as long as some
// vector has the whole path.
func (s *space) cycleIn(vectors diagram.Set) []int {
	possible := make([][]int, s.Size)
	for level, sets := range s.forest.Values(vectors) {
		id := s.node[level]
		for _, set := range sets {
			possible[id] = append(possible[id], s.HopSet(id, set)...)
		}
		slices.Sort(possible[id])
		possible[id] = slices.Compact(possible[id])
	}
	var extend func(path []int, vectors diagram.Set) []int
	extend = func(path []int, vectors diagram.Set) []int {
		at := path[len(path)-1]
		for _, next := range possible[at] {
			if s.guard.Tripped() || slices.Contains(path[1:], next) || !leadsBack(possible, path, next) {
				continue
			}
			with := s.forest.Where(vectors, s.level[at], func(set uint32) bool { return slices.Contains(s.HopSet(at, set), next) })
			if with == diagram.Empty {
				continue
			} else if next == path[0] {
				return path
			} else if cycle := extend(append(slices.Clip(path), next), with); cycle != nil {
				return cycle
			}
		}
		return nil
	}
	for _, start := range s.node {
		if cycle := extend([]int{start}, vectors); cycle != nil {
			return cycle
		}
		// No cycle is left that passes through this node.
		possible[start] = nil
	}
	return nil
}

// leadsBack reports whether possible hops lead from a node to the start of a
// path, without crossing the path.
func leadsBack(possible [][]int, path []int, from int) bool {
	for reached, i := []int{from}, 0; i < len(reached); i++ {
		if reached[i] == path[0] {
			return true
		}
		for _, next := range possible[reached[i]] {
			if !slices.Contains(reached, next) && !slices.Contains(path[1:], next) {
				reached = append(reached, next)
			}
		}
	}
	return false
}
