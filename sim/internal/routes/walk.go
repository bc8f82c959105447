package routes

import (
	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/network"
)

// Walk follows installed next hops, visiting each routing table once.
type Walk struct {
	values []float64
	path   []network.TableID
}

// NewWalk returns a walk for a network with some routing tables.
func NewWalk(tables int) Walk {
	return Walk{make([]float64, tables), make([]network.TableID, 0, tables)}
}

// PathValue is what a walk works out for each route. It is 0 for one that fails.
type PathValue uint8

// The values that a walk can work out.
const (
	// DeliveryChance is the chance that a packet arrives.
	DeliveryChance PathValue = iota
	// Working is 1 if all links on the way are open.
	Working
	// Bottleneck is the Mbit/s of the slowest link on the way. A relay that
	// sends on the wifi interface that it received on halves what lies beyond it.
	Bottleneck
)

// Follow returns, until the next call, a value for the route from each node.
func (r *Walk) Follow(n *network.Network, hops []Hop, destination batman.NodeID, kind PathValue) []float64 {
	const unvisited = -1
	values := r.values
	for table := range values {
		values[table] = unvisited
	}
	values[destination] = 1
	for start := range n.Nodes {
		path, at := r.path, network.TableID(start)
		for values[at] == unvisited {
			// A walk that comes back here is in a loop, and finds this 0.
			values[at] = 0
			if hops[at] != NoHop {
				path, at = append(path, at), hops[at].Table
			}
		}
		for i, value := len(path)-1, values[at]; i >= 0; i-- {
			switch p := &n.Ports[n.Owners[path[i]]][hops[path[i]].Slot]; {
			case kind == DeliveryChance || !p.Open:
				value *= p.Delivery
			case kind == Bottleneck && value > 0:
				value = ThroughputOver(n, p, hops, path[i], destination, value)
			}
			values[path[i]] = value
		}
	}
	return values[:len(n.Nodes)]
}

// ThroughputOver returns the bottleneck of a route, given that from its next hop on.
func ThroughputOver(n *network.Network, p *network.Port, hops []Hop, from network.TableID, destination batman.NodeID, onward float64) float64 {
	far := p.Pair.End(p.Peer)
	rate, arrival := p.Pair.Rate[1-far], p.Pair.Interfaces[far]
	if p.Peer == destination {
		return rate
	}
	next := n.Ports[p.Peer][hops[hops[from].Table].Slot].Pair
	if next.Interfaces[next.End(p.Peer)] == arrival && n.Interfaces[p.Peer][arrival].Medium == batman.Wifi {
		onward /= 2
	}
	return min(rate, onward)
}

// Way returns, until the next call, the tables that forward a node's packets to a
// destination, and the chance that a packet arrives with no retry. A route that
// fails ends at a table with no next hop, at a link that is down, or in a loop.
func (r *Walk) Way(n *network.Network, mirror *Mirror, from, destination batman.NodeID) (tables []network.TableID, firstTry float64) {
	hops := mirror.Toward(destination)
	tables, firstTry = r.path, 1
	for at := network.TableID(from); at != network.TableID(destination); at = hops[at].Table {
		if hops[at] == NoHop {
			return tables, 0
		}
		tables, firstTry = append(tables, at), firstTry*n.Ports[n.Owners[at]][hops[at].Slot].Chance
		if firstTry == 0 || mirror.cycles[destination] > 0 && onCycle(hops, at) {
			return tables, 0
		}
	}
	return tables, firstTry
}
