package assess

import (
	"cmp"
	"maps"
	"slices"
)

// meshes sums up each island of two or more nodes, the largest first.
func (m *mesh) meshes(nodes []Node, l loads) []Mesh {
	members := make([][]Node, len(m.islands))
	for _, n := range nodes {
		members[m.islandOf[n.Node.Index]] = append(members[m.islandOf[n.Node.Index]], n)
	}
	meshes := []Mesh{}
	for number, island := range m.islands {
		if len(island) > 1 {
			meshes = append(meshes, Mesh{
				Nodes: len(island), Clients: m.clients(island), Gateways: m.refs(m.gatewaysOf(island[0])), Domain: m.commonestDomain(island),
				Servers: len(m.serversOf(island[0])),
				Hub:     m.ref(slices.MaxFunc(island, func(a, b int) int { return len(m.adjacency[a]) - len(m.adjacency[b]) })),
				Summary: summarise(members[number]), Traffic: l.sumUp(members[number]),
			})
		}
	}
	return meshes
}

func (m *mesh) commonestDomain(island []int) string {
	counts := map[string]int{}
	for _, id := range island {
		counts[m.details[id].Domain]++
	}
	return slices.MinFunc(slices.Collect(maps.Keys(counts)), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
}

func summarise(nodes []Node) (s Summary) {
	var sum Figures
	for _, n := range nodes {
		switch {
		case n.IsGateway:
			continue
		case n.Working == 0:
			s.Unreachable++
		case n.Poor():
			s.Poor++
		}
		n.Hops *= n.Working
		sum.add(n.Figures)
		s.Nodes++
	}
	s.Mean = sum.over(s.Nodes - s.Unreachable)
	return s
}
