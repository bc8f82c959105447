package batadv

import "slices"

// tunnel is the way between the fastd of a router and that of a server.
type tunnel struct{ router, server int }

// nobody takes the place of a node's index where there is none.
const nobody = -1

func (c Case) isTap(p port) bool { return c.Nodes[p.node].Interfaces[p.index].Tunnel }

func (c Case) tapOf(node int) (tap port, tapped bool) {
	index := slices.IndexFunc(c.Nodes[node].Interfaces, func(i Interface) bool { return i.Tunnel })
	return port{node, index}, index >= 0
}

func (c Case) servers() []int {
	var servers []int
	for node, n := range c.Nodes {
		if n.Server {
			servers = append(servers, node)
		}
	}
	return servers
}

// uplinkRouters returns the routers that run fastd.
func (c Case) uplinkRouters() []int {
	var routers []int
	for node, n := range c.Nodes {
		if _, tapped := c.tapOf(node); tapped && !n.Server {
			routers = append(routers, node)
		}
	}
	return routers
}

func (c Case) tunnelBetween(a, b int) tunnel {
	if c.Nodes[a].Server {
		return tunnel{b, a}
	}
	return tunnel{a, b}
}

// firstTunnels returns the tunnels that the case lists as links.
func (c Case) firstTunnels() []tunnel {
	var tunnels []tunnel
	for _, l := range c.Links {
		if a, b := c.portOf(l.A), c.portOf(l.B); c.isTap(a) {
			tunnels = append(tunnels, c.tunnelBetween(a.node, b.node))
		}
	}
	return tunnels
}

// established reports whether both ends take a tunnel for connected. They go on
// doing so for a while once it is blocked.
func (n *network) established(t tunnel) bool {
	return n.sessions[pair{t.router, t.server}] && n.sessions[pair{t.server, t.router}]
}

func (n *network) blocked(t tunnel) bool {
	return n.cut[t] || !n.running[t.router] || !n.running[t.server]
}
