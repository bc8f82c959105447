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

// busy leaves out the routes that an element's failure cuts off.
func (m *mesh) busy(e element, routes []*route) busyElement {
	lost := m.cutOff(e)
	return busyElement{e, slices.DeleteFunc(slices.Clone(routes), func(r *route) bool { return isAmong(lost, r.node) || m.allPairs && isAmong(lost, r.destination) })}
}

func busiestFirst(a, b busyElement) int { return cmp.Compare(len(b.routes), len(a.routes)) }

// busiest returns the relays, uplinks and links of each mesh that carry the most
// routes with a way round. It leaves out gateways, and an element whose routes
// mostly pass through one that is listed already.
func (m *mesh) busiest(w ways, most int) (chosen []busyElement) {
	var candidates []busyElement
	for _, e := range slices.SortedFunc(maps.Keys(w.load), element.compare) {
		if (e.kind != NodeKind || !m.isGateway(e.node)) && m.failsAlone(e) {
			candidates = append(candidates, m.busy(e, w.load[e]))
		}
	}
	slices.SortStableFunc(candidates, busiestFirst)
	covered, inMesh := map[*route]bool{}, make([]int, len(m.islands))
	for _, c := range candidates {
		fresh := slices.DeleteFunc(slices.Clone(c.routes), func(r *route) bool { return covered[r] })
		if count := &inMesh[m.islandOf[c.node]]; *count < most && 2*len(fresh) > len(c.routes) {
			*count, chosen = *count+1, append(chosen, c)
			for _, r := range fresh {
				covered[r] = true
			}
		}
	}
	return chosen
}

// busiestGateways returns those of each mesh that the most routes end at or pass.
func (m *mesh) busiestGateways(w ways, most int) (chosen []busyElement) {
	for _, id := range m.gateways {
		if e := nodeElement(id); w.load[e] != nil {
			chosen = append(chosen, m.busy(e, w.load[e]))
		}
	}
	slices.SortStableFunc(chosen, busiestFirst)
	inMesh := make([]int, len(m.islands))
	return slices.DeleteFunc(chosen, func(b busyElement) bool {
		inMesh[m.islandOf[b.node]]++
		return inMesh[m.islandOf[b.node]] > most
	})
}

func (m *mesh) gatewayFailure(b busyElement, downtime Downtime) GatewayFailure {
	nodes := nodesOf(b.routes)
	return GatewayFailure{m.ref(b.node), m.islandOf[b.node], len(nodes), m.clients(nodes), downtime}
}
