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
