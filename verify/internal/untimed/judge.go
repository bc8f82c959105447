package untimed

import (
	"slices"

	"github.com/batlab/batlab/internal/base/graph"
	"github.com/batlab/batlab/topology"
)

// Judge looks for violations in states. Each goroutine needs its own.
type Judge struct {
	model  *Model
	cycles graph.CycleFinder
}

// NewJudge returns a judge of the model's states.
func (m *Model) NewJudge() Judge { return Judge{model: m} }

// Violation returns what violates a property in a state, or nil. If the
// property is for final states, the caller must check that the state is one.
func (j *Judge) Violation(p *Property, s State) *Violation {
	switch p.Kind {
	case Custom:
		if !p.Predicate(s) {
			return &Violation{Destination: -1}
		}
	case LinksDiscovered:
		return j.model.undetectedLink(s)
	default:
		for destination := range j.model.Size {
			hops := func(node int) []int { return s.Hops(node, destination) }
			if p.Kind == LoopFree && j.model.Variant.Traits().Interfaces {
				hops = j.usedForwards(s, destination)
			}
			if v := j.RouteViolation(p.Kind, destination, hops, s.Broken()); v != nil {
				return v
			}
		}
	}
	return nil
}

// usedForwards returns the next hop by which each node forwards the packets of others,
// or none for a node that no packet reaches. A packet leaves its source by that node's
// own next hop.
func (j *Judge) usedForwards(s State, destination int) func(node int) []int {
	used := make([][]int, j.model.Size)
	for source := range used {
		for at := s.Hops(source, destination); len(at) > 0 && at[0] != destination && used[at[0]] == nil; at = used[at[0]] {
			used[at[0]] = s.Forwards(at[0], destination)
		}
	}
	return func(node int) []int { return used[node] }
}

// RouteViolation judges the routes to one destination, given each node's best
// next hops to it.
func (j *Judge) RouteViolation(kind Kind, destination int, hops func(node int) []int, broken []int) *Violation {
	var nodes []int
	switch m := j.model; {
	case kind == LoopFree:
		nodes = slices.Clone(j.cycles.Find(m.Size, hops))
	case kind == RoutesDiscovered && destination == m.Target:
		nodes = m.withoutRoute(hops, broken)
	case kind == OptimalRoutes:
		nodes = m.detour(destination, hops, broken)
	}
	if len(nodes) == 0 {
		return nil
	}
	return &Violation{destination, nodes}
}

func (m *Model) undetectedLink(s State) *Violation {
	for node, neighbours := range m.intactLinks(s.Broken()) {
		for _, neighbour := range neighbours {
			if s.Node(node).LinkQuality(m.Slot(node, neighbour)) == 0 {
				return &Violation{-1, []int{node, neighbour}}
			}
		}
	}
	return nil
}

// withoutRoute returns the nodes with no next hop to the target, less those
// that failures have cut off.
func (m *Model) withoutRoute(hops func(node int) []int, broken []int) []int {
	var nodes []int
	for node := range m.Size {
		if node != m.Target && len(hops(node)) == 0 {
			nodes = append(nodes, node)
		}
	}
	if nodes == nil || len(broken) == 0 {
		return nodes
	}
	distances := m.intactLinks(broken).Distances(m.Target)
	return slices.DeleteFunc(nodes, func(node int) bool { return m.ReachesTarget[node] && distances[node] == topology.Unreachable })
}

// detour returns a node and a next hop of it that is on no shortest path, or nil. A hop
// over a failed link counts as a detour, however near it is to the destination.
func (m *Model) detour(destination int, hops func(node int) []int, broken []int) []int {
	adjacency := m.intactLinks(broken)
	distances := adjacency.Distances(destination)
	for node, distance := range distances {
		for _, hop := range hops(node) {
			if distance != topology.Unreachable && (distances[hop] != distance-1 || !slices.Contains(adjacency[node], hop)) {
				return []int{node, hop}
			}
		}
	}
	return nil
}
