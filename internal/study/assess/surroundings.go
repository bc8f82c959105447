package assess

import (
	"cmp"
	"maps"
	"slices"

	"github.com/batlab/batlab/internal/base/graph"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/topology"
)

// mostTimed is the most routes that one failure is timed on.
const mostTimed = 40

// timed returns an even sample of the routes whose outage is measured. Between all
// pairs, it keeps to the destinations that the element carries most.
func (b busyElement) timed(m *mesh) []*route {
	const mostDestinations = 4
	routes := slices.DeleteFunc(slices.Clone(b.routes), func(r *route) bool { return r.node == m.removed || m.allPairs && r.destination == m.removed })
	if m.allPairs {
		carried := map[int]int{}
		for _, r := range routes {
			carried[r.destination]++
		}
		destinations := slices.SortedFunc(maps.Keys(carried), func(a, b int) int { return cmp.Or(carried[b]-carried[a], a-b) })
		destinations = destinations[:min(len(destinations), mostDestinations)]
		routes = slices.DeleteFunc(routes, func(r *route) bool { return !slices.Contains(destinations, r.destination) })
	}
	sample := make([]*route, min(len(routes), mostTimed))
	for i := range sample {
		sample[i] = routes[i*len(routes)/len(sample)]
	}
	return sample
}

// surroundings is the part of a mesh that bears on some routes when an element fails.
type surroundings struct {
	connections []topology.Connection
	// routers are those of the routes, and then the others, the nearest first.
	routers  []int
	gateways []int
}

// around keeps the nodes that the routes pass through, before the failure or on a
// shortest way round, those nearest to them by other links than tunnels, and the
// backbone of their mesh.
func (m *mesh) around(e element, routes []*route) (s surroundings) {
	const mostNearby = 100
	onWay := nodesOf(routes)
	left := adjacencyOf(m.graph.Len(), slices.DeleteFunc(slices.Clone(m.connections), e.takesDown))
	distances := map[int][]int{}
	for _, r := range routes {
		if distances[r.destination] == nil {
			distances[r.destination] = distancesTo(left, append(m.gatewaysOf(r.node), r.destination))
		}
		onWay = slices.Concat(onWay, r.path, shortestWay(left, distances[r.destination], r.node))
	}
	onWay = append(onWay, e.node, max(e.node, e.link.ends[1]))

	local := adjacencyOf(m.graph.Len(), slices.DeleteFunc(slices.Clone(m.connections), func(c topology.Connection) bool {
		return c.Type == topology.VPN || m.isHub(c.A) || m.isHub(c.B)
	}))
	local, kept := append(local, onWay), slices.Repeat([]int{topology.Unreachable}, len(local)+1)
	near := graph.BreadthFirst(local, len(local)-1, kept, topology.Unreachable, nil, len(onWay)+mostNearby)
	s.routers = slices.DeleteFunc(near[1:], m.isHub)
	for _, id := range m.backbone(m.hubsNear(e.node, onWay), left) {
		kept[id] = 0
	}
	s.gateways = slices.DeleteFunc(m.gatewaysOf(e.node), func(id int) bool { return kept[id] == topology.Unreachable })
	s.connections = slices.DeleteFunc(slices.Clone(m.connections), func(c topology.Connection) bool {
		return kept[c.A] == topology.Unreachable || kept[c.B] == topology.Unreachable
	})
	return s
}

// hubsNear returns the servers and gateways among some nodes, and the others of a node's
// mesh. Of many, it takes the nearest few, as a router fares alike with whichever it dials.
func (m *mesh) hubsNear(node int, among []int) []int {
	distances := m.adjacency.Distances(node)
	hubs := lists.Filter(m.islands[m.islandOf[node]], m.isHub)
	slices.SortStableFunc(hubs, func(a, b int) int { return distances[a] - distances[b] })
	gateways, servers := 0, 0
	hubs = slices.DeleteFunc(hubs, func(id int) bool {
		if m.isGateway(id) {
			gateways++
		}
		if m.isServer[id] {
			servers++
		}
		return (!m.isGateway(id) || gateways > manyHubs) && (!m.isServer[id] || servers > manyHubs) && !slices.Contains(among, id)
	})
	slices.Sort(hubs)
	return hubs
}

// backbone returns some servers and gateways, and the nodes that join
// them before and after a failure. It adds two routers of each server, by which
// the simulator tells whether tunnels share an interface there.
func (m *mesh) backbone(hubs []int, afterFailure topology.Adjacency) (nodes []int) {
	for _, adjacency := range []topology.Adjacency{m.adjacency, afterFailure} {
		if centre := slices.IndexFunc(hubs, func(id int) bool { return len(adjacency[id]) > 0 }); centre >= 0 {
			distances := adjacency.Distances(hubs[centre])
			for _, hub := range hubs {
				nodes = append(nodes, shortestWay(adjacency, distances, hub)...)
			}
		}
	}
	for _, hub := range hubs {
		routers := lists.Filter(m.adjacency[hub], func(id int) bool { return slices.Contains(m.tunnels[id], hub) })
		nodes = append(append(nodes, hub), routers[:min(2, len(routers))]...)
	}
	return nodes
}

// distancesTo returns each node's hops to the nearest of some, plus one.
func distancesTo(adjacency topology.Adjacency, targets []int) []int {
	return append(slices.Clip(adjacency), targets).Distances(len(adjacency))
}

// shortestWay returns the nodes after the first, down to the least distance that can be reached.
func shortestWay(adjacency topology.Adjacency, distances []int, at int) (way []int) {
	for {
		nearer := slices.IndexFunc(adjacency[at], func(id int) bool { return distances[id] < distances[at] })
		if nearer < 0 {
			return way
		}
		at = adjacency[at][nearer]
		way = append(way, at)
	}
}
