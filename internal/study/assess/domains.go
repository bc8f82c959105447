package assess

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/batlab/batlab/topology"
)

// splitIntoDomains parts each mesh into some, of about equal size. Every server
// takes part in each, with a copy of itself. Routers that are joined other than
// through servers stay together.
func (m *mesh) splitIntoDomains(text string) error {
	const mostDomains = 100
	count, err := strconv.Atoi(text)
	switch {
	case err != nil || count < 2 || count > mostDomains:
		return fmt.Errorf("use a whole number of domains from 2 to %d", mostDomains)
	case m.allPairs:
		return errors.New("the map has no gateway for the domains to share: name its servers with --gateway")
	}
	shared := m.sharedHubs()
	domainOf, used := m.shareOutClouds(shared, count)
	if slices.Max(used) < 2 {
		return errors.New("no mesh has two groups of routers that only servers join")
	}
	nodes, details := make([]topology.Node, m.graph.Len()), slices.Clone(m.details)
	copies := map[[2]int]int{} // by hub and domain
	for id := range m.details {
		nodes[id].Name = m.graph.Name(id)
		for domain := 1; shared[id] && domain < used[m.islandOf[id]]; domain++ {
			suffix, d := fmt.Sprintf(" in domain %d", domain+1), m.details[id]
			d.FileID, d.Clients = d.FileID+suffix, 0
			copies[[2]int{id, domain}], nodes, details = len(nodes), append(nodes, topology.Node{Name: nodes[id].Name + suffix}), append(details, d)
		}
	}
	in := func(domain, id int) int {
		if other, isCopied := copies[[2]int{id, domain}]; isCopied {
			return other
		}
		return id
	}
	for id, domain := range domainOf {
		details[id].Gateway = in(domain, details[id].Gateway)
	}
	var connections []topology.Connection
	for _, c := range m.connections {
		first := max(domainOf[c.A], domainOf[c.B])
		for domain := first; domain == first || shared[c.A] && shared[c.B] && domain < used[m.islandOf[c.A]]; domain++ {
			moved := c
			moved.A, moved.B = in(domain, c.A), in(domain, c.B)
			connections = append(connections, moved)
		}
	}
	if m.graph, err = topology.FromConnections(nodes, connections); err != nil {
		return err
	}
	m.split = true
	return m.setDetails(details)
}

// sharedHubs marks the servers, and the gateways that have no router for a neighbour.
func (m *mesh) sharedHubs() []bool {
	shared := slices.Clone(m.isServer)
	for _, id := range m.gateways {
		shared[id] = shared[id] || !slices.ContainsFunc(m.adjacency[id], func(peer int) bool { return !m.isHub(peer) })
	}
	return shared
}

// shareOutClouds gives each group of routers, the largest first, to the smallest
// domain of its mesh. It also returns how many domains each island then has.
func (m *mesh) shareOutClouds(shared []bool, count int) (domainOf, used []int) {
	local := slices.DeleteFunc(slices.Clone(m.connections), func(c topology.Connection) bool { return shared[c.A] || shared[c.B] })
	domainOf, used = make([]int, m.graph.Len()), make([]int, len(m.islands))
	sizes := map[int][]int{} // by island and domain
	for _, cloud := range adjacencyOf(m.graph.Len(), local).Islands() {
		island := m.islandOf[cloud[0]]
		if shared[cloud[0]] {
			continue
		} else if sizes[island] == nil {
			sizes[island] = make([]int, count)
		}
		smallest := slices.Index(sizes[island], slices.Min(sizes[island]))
		sizes[island][smallest] += len(cloud)
		used[island] = max(used[island], smallest+1)
		for _, id := range cloud {
			domainOf[id] = smallest
		}
	}
	return domainOf, used
}
