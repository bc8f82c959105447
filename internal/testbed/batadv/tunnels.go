package batadv

import "slices"

// tunnel is the way between the fastd of a router and that of a server.
type tunnel struct{ router, server int }

// nobody takes the place of an index where there is none.
const nobody = -1

func (c Case) isTap(p port) bool { return c.Nodes[p.node].Interfaces[p.index].Tunnel }

// tapOf returns a node's tunnel interface, whose index is nobody if there is none.
func (c Case) tapOf(node int) port {
	return port{node, slices.IndexFunc(c.Nodes[node].Interfaces, func(i Interface) bool { return i.Tunnel })}
}

// nodesWhere returns the indexes of the nodes that pass a test.
func (c Case) nodesWhere(passes func(node int) bool) (nodes []int) {
	for node := range c.Nodes {
		if passes(node) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func (c Case) servers() []int {
	return c.nodesWhere(func(node int) bool { return c.Nodes[node].Server })
}

// uplinkRouters returns the routers that run fastd.
func (c Case) uplinkRouters() []int {
	return c.nodesWhere(func(node int) bool { return c.tapOf(node).index != nobody && !c.Nodes[node].Server })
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
