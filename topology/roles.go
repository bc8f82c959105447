package topology

import "slices"

// Gateways returns, in ascending order, the nodes that are marked as gateways,
// and those that an unmarked node names as its gateway.
func (g *Graph) Gateways() (gateways []int) {
	for id, d := range g.details {
		if d.IsGateway {
			gateways = append(gateways, id)
		} else if d.Gateway != NoNode {
			gateways = append(gateways, d.Gateway)
		}
	}
	slices.Sort(gateways)
	return slices.Compact(gateways)
}

// WithGateways returns the graph with some more nodes marked as gateways.
func (g *Graph) WithGateways(names ...string) (*Graph, error) {
	details := g.AllDetails()
	for _, name := range names {
		id, err := g.ID(name)
		if err != nil {
			return nil, err
		}
		details[id].IsGateway = true
	}
	return g.WithDetails(details)
}

// Servers says of each node whether routers can dial it for a tunnel. A tunnel is
// a VPN link between a server and a node that is not a server.
//
// If any node is marked as a server, only the marked ones are. Otherwise these are:
//   - a gateway that has a VPN link;
//   - a gateway with a cable to such a gateway, for which it may stand by;
//   - any node with VPN links to at least two nodes that are not gateways and have
//     fewer VPN links than it has.
func (g *Graph) Servers() []bool {
	servers, isGateway := make([]bool, g.Len()), make([]bool, g.Len())
	for id, d := range g.details {
		servers[id] = d.IsServer
	}
	if slices.Contains(servers, true) {
		return servers
	}
	for _, id := range g.Gateways() {
		isGateway[id] = true
	}
	vpn, wired := g.peersBy(VPN), g.peersBy(Wired)
	hasTunnels := func(id int) bool { return isGateway[id] && len(vpn[id]) > 0 }
	for id, peers := range vpn {
		routers := 0
		for _, peer := range peers {
			if !isGateway[peer] && len(vpn[peer]) < len(peers) {
				routers++
			}
		}
		servers[id] = routers >= 2 || hasTunnels(id) || isGateway[id] && slices.ContainsFunc(wired[id], hasTunnels)
	}
	return servers
}

// peersBy lists, for each node, those to which it has a link of a type.
func (g *Graph) peersBy(t LinkType) [][]int {
	peers := make([][]int, g.Len())
	for _, c := range g.connections {
		// Parallel links follow each other, so a repeated peer is the last in the list.
		if last := len(peers[c.A]) - 1; c.Type == t && (last < 0 || peers[c.A][last] != c.B) {
			peers[c.A], peers[c.B] = append(peers[c.A], c.B), append(peers[c.B], c.A)
		}
	}
	return peers
}

// Tunnel returns the two ends of a connection, if it is a tunnel. It takes the
// result of [Graph.Servers].
func (c Connection) Tunnel(servers []bool) (router, server int, is bool) {
	if servers[c.A] {
		c = c.Reversed()
	}
	return c.A, c.B, c.Type == VPN && !servers[c.A] && servers[c.B]
}
