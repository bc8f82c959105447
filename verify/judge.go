package verify

import (
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/topology"
)

// flaw is what is wrong with a state: a cycle, a link, or the nodes that lack a
// route. destination is -1 where none is concerned.
type flaw struct {
	destination int
	nodes       []int
}

// hopsTo gives each node's best next hops to one destination.
type hopsTo func(node int) []int

// flaw returns what violates a property in a state where it applies, or nil.
func (s State) flaw(p Property) *flaw {
	switch p.kind {
	case custom:
		if !p.predicate(s) {
			return &flaw{destination: -1}
		}
	case linksDiscovered:
		return s.undetectedLink()
	default:
		for destination := range s.net.size {
			hops := func(node int) []int { return s.view.hops(node, destination) }
			if f := s.net.routeFlaw(p.kind, destination, hops, s.view.brokenPairs()); f != nil {
				return f
			}
		}
	}
	return nil
}

func (s State) undetectedLink() *flaw {
	for node, neighbours := range s.net.remaining(s.view.brokenPairs()) {
		for _, neighbour := range neighbours {
			if s.LinkQuality(node, neighbour) == 0 {
				return &flaw{-1, []int{node, neighbour}}
			}
		}
	}
	return nil
}

// routeFlaw judges the routes to one destination.
func (n *network) routeFlaw(kind propertyKind, destination int, hops hopsTo, broken []int) *flaw {
	var nodes []int
	switch {
	case kind == loopFree:
		nodes = n.cycle(hops)
	case kind == routesDiscovered && destination == n.target:
		nodes = n.routeless(hops, broken)
	case kind == optimalRoutes:
		nodes = n.detour(destination, hops, broken)
	}
	if nodes == nil {
		return nil
	}
	return &flaw{destination, nodes}
}

// cycle returns the nodes of a cycle of next hops, in order, or nil.
func (n *network) cycle(hops hopsTo) []int {
	const unseen, onPath, cleared = 0, 1, 2
	var small [32]uint8
	var steps [32]int
	marks, path := small[:], steps[:0]
	if n.size > len(small) {
		marks = make([]uint8, n.size)
	}
	for start := range n.size {
		if marks[start] == unseen {
			path, marks[start] = append(path, start), onPath
		}
		for len(path) > 0 {
			node := path[len(path)-1]
			onward := hops(node)
			i := slices.IndexFunc(onward, func(hop int) bool { return marks[hop] != cleared })
			switch {
			case i < 0:
				path, marks[node] = path[:len(path)-1], cleared
			case marks[onward[i]] == onPath:
				return append([]int(nil), path[slices.Index(path, onward[i]):]...)
			default:
				path, marks[onward[i]] = append(path, onward[i]), onPath
			}
		}
	}
	return nil
}

// routeless returns the nodes with no next hop to the target, less those that
// failures have cut off.
func (n *network) routeless(hops hopsTo, broken []int) []int {
	var nodes []int
	for node := range n.size {
		if node != n.target && len(hops(node)) == 0 {
			nodes = append(nodes, node)
		}
	}
	if nodes == nil || len(broken) == 0 {
		return nodes
	}
	distances := n.remaining(broken).Distances(n.target)
	nodes = slices.DeleteFunc(nodes, func(node int) bool { return n.reachesTarget[node] && distances[node] == topology.Unreachable })
	if len(nodes) == 0 {
		return nil
	}
	return nodes
}

// detour returns a node and a next hop of it that is on no shortest path, or nil.
func (n *network) detour(destination int, hops hopsTo, broken []int) []int {
	adjacency := n.remaining(broken)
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

// describe puts names and words to a flaw.
func (n *network) describe(p Property, f *flaw) Violation {
	v := Violation{Nodes: n.names(f.nodes)}
	if f.destination >= 0 {
		v.Destination = n.graph.Name(f.destination)
	}
	switch p.kind {
	case loopFree:
		v.Kind = Loop
		v.Text = fmt.Sprintf("the best next hops to %s form a loop: %s -> %s", v.Destination, strings.Join(v.Nodes, " -> "), v.Nodes[0])
	case linksDiscovered:
		v.Kind = UndetectedLink
		v.Text = fmt.Sprintf("node %s does not count its link to %s as bidirectional", v.Nodes[0], v.Nodes[1])
	case routesDiscovered:
		v.Kind = MissingRoute
		v.Text = fmt.Sprintf("there is no next hop to %s at %s", v.Destination, words.List(v.Nodes))
		if slices.ContainsFunc(f.nodes, func(node int) bool { return !n.reachesTarget[node] }) {
			v.Text += ", and the topology is not connected"
		}
	case optimalRoutes:
		v.Kind = RouteError
		v.Text = fmt.Sprintf("node %s has %s as a next hop to %s, which is on no shortest path", v.Nodes[0], v.Nodes[1], v.Destination)
	case custom:
		v.Kind, v.Text = Falsified, "this is false: "+p.name
	}
	if p.final {
		v.Text = "all OGMs are sent and handled, and " + v.Text
	}
	return v
}
