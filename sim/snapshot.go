package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// Route is where a node's packets to one destination go, at one moment.
type Route struct {
	// Path has the nodes after the first. It ends early if the route does not work.
	Path []int
	// Links has the link to each of them, as an index of [topology.Graph.Connections],
	// or -1 for one that the run has made.
	Links []int
	Works bool
	// Score is the [batman.Ranking.Score] of the next hop.
	Score int
	// FirstTry is the chance that a packet arrives with no retry on any link.
	// Delivery is the chance with [Settings.Retries].
	FirstTry, Delivery float64
	// Throughput is the Mbit/s at the bottleneck, as in the metric throughput_mean.
	Throughput float64
	// Changes counts how often the next hop has changed since the warm-up, in an
	// experiment with a [Focus].
	Changes int
}

// Gateway returns the one that a node has selected, or [topology.NoNode].
func (s Snapshot) Gateway(node int) int {
	if gateway := s.world.gateways.selection(batman.NodeID(node)); gateway != noNode {
		return int(gateway)
	}
	return topology.NoNode
}

// Route follows a node's packets. It reuses the memory of path.
func (s Snapshot) Route(node, destination int, path []int) Route {
	r := Route{Path: path}
	s.Follow(node, destination, &r)
	return r
}

// Follow is Route, and reuses all the memory of an earlier route.
func (s Snapshot) Follow(node, destination int, r *Route) {
	w, to := s.world, batman.NodeID(destination)
	hops := w.routes.toward(to)
	tables, firstTry := w.walk.way(w.network, w.routes, batman.NodeID(node), to)
	*r = Route{Path: r.Path[:0], Links: r.Links[:0], Works: firstTry > 0, FirstTry: firstTry, Changes: w.changesOf(node, destination)}
	if hops[node] != noHop {
		r.Score = w.nodes[node].Ranking(to, batman.Slot(hops[node].slot)).Score
	}
	delivery := 1.0
	for _, table := range tables {
		p := &w.ports[w.owners[table]][hops[table].slot]
		r.Path, r.Links, delivery = append(r.Path, int(p.peer)), append(r.Links, p.pair.connection), delivery*p.delivery
	}
	if r.Works {
		r.Delivery = delivery
		for _, table := range slices.Backward(tables) {
			r.Throughput = throughputOver(w.network, &w.ports[w.owners[table]][hops[table].slot], hops, table, to, r.Throughput)
		}
	}
}

// InterfaceTraffic is the routing messages on one interface since the warm-up,
// in bytes a second with all headers down to Ethernet.
type InterfaceTraffic struct {
	Type topology.LinkType
	// Sent has a copy for each tunnel. Heard is what its neighbours have sent toward it, lost frames included.
	Sent, Heard float64
}

// Traffic returns that of each interface of a node.
func (s Snapshot) Traffic(node int) []InterfaceTraffic {
	w, id := s.world, batman.NodeID(node)
	traffic, seconds := make([]InterfaceTraffic, len(w.interfaces[id])), (w.now - w.plan.warmup).time()
	for i, iface := range w.interfaces[id] {
		if traffic[i].Type = linkTypes[iface.Medium].LinkType; seconds > 0 {
			traffic[i].Sent = w.paidOn(id, i).bytes / seconds
		}
	}
	for _, p := range w.ports[id] {
		if p.pair != nil && seconds > 0 && p.pair.quality[p.pair.end(p.peer)] > 0 {
			traffic[p.pair.interfaces[p.pair.end(id)]].Heard += w.sentOn(p.peer, int(p.pair.interfaces[p.pair.end(p.peer)])).bytes / seconds
		}
	}
	return traffic
}
