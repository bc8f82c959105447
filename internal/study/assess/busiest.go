package assess

import (
	"cmp"
	"maps"
	"slices"
)

// busyElement is an element, and the routes through it that have a way round.
type busyElement struct {
	element
	routes []*route
}

// busiest returns the relays and links that carry the most routes with a way
// round. It leaves out gateways, whose loss makes nodes choose another, and an
// element whose routes mostly pass through one that is listed already.
func (m *mesh) busiest(load map[element][]*route, most int) (chosen []busyElement) {
	var candidates []busyElement
	for _, e := range slices.SortedFunc(maps.Keys(load), element.compare) {
		if !e.isLink() && m.isGateway(e.node) {
			continue
		}
		partOf := make([]int, len(m.adjacency))
		for number, part := range m.without(e).Islands() {
			for _, id := range part {
				partOf[id] = number
			}
		}
		routes := slices.DeleteFunc(slices.Clone(load[e]), func(r *route) bool { return partOf[r.node] != partOf[r.destination] })
		if len(routes) > 0 {
			candidates = append(candidates, busyElement{e, routes})
		}
	}
	slices.SortStableFunc(candidates, func(a, b busyElement) int { return cmp.Compare(len(b.routes), len(a.routes)) })
	covered := map[*route]bool{}
	for _, c := range candidates {
		if fresh := slices.DeleteFunc(slices.Clone(c.routes), func(r *route) bool { return covered[r] }); len(chosen) < most && 2*len(fresh) > len(c.routes) {
			chosen = append(chosen, c)
			for _, r := range fresh {
				covered[r] = true
			}
		}
	}
	return chosen
}
