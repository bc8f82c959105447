package sim

import "github.com/batlab/batlab/batman"

// routeWalk follows installed next hops, visiting each routing table once.
type routeWalk struct {
	values []float64
	path   []tableID
}

func newRouteWalk(tables int) routeWalk {
	return routeWalk{make([]float64, tables), make([]tableID, 0, tables)}
}

// pathValue is what a walk works out for each route. It is 0 for one that fails.
type pathValue uint8

const (
	// deliveryChance is the chance that a packet arrives.
	deliveryChance pathValue = iota
	// working is 1 if all links on the way are open.
	working
	// bottleneck is the Mbit/s of the slowest link on the way. A relay that
	// sends on the wifi interface that it received on halves what lies beyond it.
	bottleneck
)

// follow returns, until the next call, a value for the route from each node.
func (r *routeWalk) follow(n *network, hops []hop, destination batman.NodeID, kind pathValue) []float64 {
	const unvisited = -1
	values := r.values
	for table := range values {
		values[table] = unvisited
	}
	values[destination] = 1
	for start := range n.nodes {
		path, at := r.path, tableID(start)
		for values[at] == unvisited {
			// A walk that comes back here is in a loop, and finds this 0.
			values[at] = 0
			if hops[at] != noHop {
				path, at = append(path, at), hops[at].table
			}
		}
		for i, value := len(path)-1, values[at]; i >= 0; i-- {
			switch p := &n.ports[n.owners[path[i]]][hops[path[i]].slot]; {
			case kind == deliveryChance || !p.open:
				value *= p.delivery
			case kind == bottleneck && value > 0:
				value = throughputOver(n, p, hops, path[i], destination, value)
			}
			values[path[i]] = value
		}
	}
	return values[:len(n.nodes)]
}

// throughputOver returns the bottleneck of a route, given that from its next hop on.
func throughputOver(n *network, p *port, hops []hop, from tableID, destination batman.NodeID, onward float64) float64 {
	far := p.pair.end(p.peer)
	rate, arrival := p.pair.rate[1-far], p.pair.interfaces[far]
	if p.peer == destination {
		return rate
	}
	next := n.ports[p.peer][hops[hops[from].table].slot].pair
	if next.interfaces[next.end(p.peer)] == arrival && n.interfaces[p.peer][arrival].Medium == batman.Wifi {
		onward /= 2
	}
	return min(rate, onward)
}

// way returns, until the next call, the tables that forward a node's packets to a
// destination, and the chance that a packet arrives with no retry. A route that
// fails ends at a table with no next hop, at a link that is down, or in a loop.
func (r *routeWalk) way(n *network, mirror *routes, from, destination batman.NodeID) (tables []tableID, firstTry float64) {
	hops := mirror.toward(destination)
	tables, firstTry = r.path, 1
	for at := tableID(from); at != tableID(destination); at = hops[at].table {
		if hops[at] == noHop {
			return tables, 0
		}
		tables, firstTry = append(tables, at), firstTry*n.ports[n.owners[at]][hops[at].slot].chance
		if firstTry == 0 || mirror.cycles[destination] > 0 && onCycle(hops, at) {
			return tables, 0
		}
	}
	return tables, firstTry
}
