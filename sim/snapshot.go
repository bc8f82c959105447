package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/network"
	"github.com/batlab/batlab/sim/internal/routes"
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
	if gateway := s.world.Gateways.Selection(batman.NodeID(node)); gateway != network.NoNode {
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
	hops := w.Routes.Toward(to)
	tables, firstTry := w.walk.Way(w.Network, w.Routes, batman.NodeID(node), to)
	*r = Route{Path: r.Path[:0], Links: r.Links[:0], Works: firstTry > 0, FirstTry: firstTry, Changes: w.ChangesOf(node, destination)}
	if hops[node] != routes.NoHop {
		r.Score = w.Nodes[node].Ranking(to, batman.Slot(hops[node].Slot)).Score
	}
	delivery := 1.0
	for _, table := range tables {
		p := &w.Ports[w.Owners[table]][hops[table].Slot]
		r.Path, r.Links, delivery = append(r.Path, int(p.Peer)), append(r.Links, p.Pair.Connection), delivery*p.Delivery
	}
	if r.Works {
		r.Delivery = delivery
		for _, table := range slices.Backward(tables) {
			r.Throughput = routes.ThroughputOver(w.Network, &w.Ports[w.Owners[table]][hops[table].Slot], hops, table, to, r.Throughput)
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
	traffic, seconds := make([]InterfaceTraffic, len(w.Interfaces[id])), (w.Now - w.plan.warmup).Time()
	for i, iface := range w.Interfaces[id] {
		if traffic[i].Type = network.LinkTypes[iface.Medium].LinkType; seconds > 0 {
			traffic[i].Sent = w.PaidOn(id, i).Bytes / seconds
		}
	}
	for _, p := range w.Ports[id] {
		if p.Pair != nil && seconds > 0 && p.Pair.Quality[p.Pair.End(p.Peer)] > 0 {
			traffic[p.Pair.Interfaces[p.Pair.End(id)]].Heard += w.SentOn(p.Peer, int(p.Pair.Interfaces[p.Pair.End(p.Peer)])).Bytes / seconds
		}
	}
	return traffic
}
