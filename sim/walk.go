package sim

import "github.com/batlab/batlab/batman"

// routeWalk follows installed next hops, visiting each node once.
type routeWalk struct {
	chances []float64
	path    []batman.NodeID
}

func newRouteWalk(size int) routeWalk {
	return routeWalk{make([]float64, size), make([]batman.NodeID, 0, size)}
}

// follow returns, until the next call, the chance that a packet from each node
// arrives. With perfect set, every open link counts as lossless, so the chance
// is 1 where the route works at all.
func (r *routeWalk) follow(n *network, hops []hop, destination batman.NodeID, perfect bool) []float64 {
	const unvisited = -1
	chances := r.chances
	for id := range chances {
		chances[id] = unvisited
	}
	chances[destination] = 1
	for start := range chances {
		path, at := r.path, batman.NodeID(start)
		for chances[at] == unvisited {
			// A walk that comes back here is in a loop, and finds this 0.
			chances[at] = 0
			if hops[at] != noHop {
				path, at = append(path, at), hops[at].node
			}
		}
		for i, chance := len(path)-1, chances[at]; i >= 0; i-- {
			if p := &n.ports[path[i]][hops[path[i]].slot]; !perfect || !p.open {
				chance *= p.chance
			}
			chances[path[i]] = chance
		}
	}
	return chances
}

// cycleFinder looks for a cycle in a graph where a node may have several next hops.
type cycleFinder struct {
	edges    [][2]int32 // ascending by their first node
	first    []int32
	incoming []int32
	free     []int32
}

func (c *cycleFinder) reset() { c.edges = c.edges[:0] }

func (c *cycleFinder) add(from, to int) { c.edges = append(c.edges, [2]int32{int32(from), int32(to)}) }

// found peels off the nodes that nothing points to. Only a cycle stops that.
func (c *cycleFinder) found(nodes int) bool {
	c.first = zeroed(c.first, nodes+1)
	c.incoming = zeroed(c.incoming, nodes)
	for _, e := range c.edges {
		c.first[e[0]+1]++
		c.incoming[e[1]]++
	}
	c.free = c.free[:0]
	for id := range nodes {
		c.first[id+1] += c.first[id]
		if c.incoming[id] == 0 {
			c.free = append(c.free, int32(id))
		}
	}
	for i := 0; i < len(c.free); i++ {
		for _, e := range c.edges[c.first[c.free[i]]:c.first[c.free[i]+1]] {
			if c.incoming[e[1]]--; c.incoming[e[1]] == 0 {
				c.free = append(c.free, e[1])
			}
		}
	}
	return len(c.free) < nodes
}
