package routes

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/graph"
	"github.com/batlab/batlab/sim/internal/network"
)

// LoopFinder looks for a cycle among the routes that have changed since it last did.
type LoopFinder struct {
	net    *network.Network
	routes *Mirror
	// Ties says that a node may have best next hops beside the installed one.
	Ties    bool
	touched []nodeRoute
	// best keeps those, by destination and node. It is nil without ties.
	best   [][]int
	slots  []batman.Slot
	cycles graph.CycleFinder
}

type nodeRoute struct{ node, destination batman.NodeID }

// Reset prepares the finder for a run, and returns it.
func (f *LoopFinder) Reset(n *network.Network, mirror *Mirror) *LoopFinder {
	f.net, f.routes, f.Ties, f.touched = n, mirror, n.Variant.Traits().Ties, f.touched[:0]
	if f.Ties && f.best == nil {
		f.best = make([][]int, len(n.Nodes)*len(n.Nodes))
	}
	for i := range f.best {
		f.best[i] = f.best[i][:0]
	}
	return f
}

// Touch notes a route whose best next hops may have changed.
func (f *LoopFinder) Touch(node, destination batman.NodeID) {
	f.touched = append(f.touched, nodeRoute{node, destination})
}

// TouchTies is for a call of a node that may have changed any of its ties.
func (f *LoopFinder) TouchTies(node batman.NodeID) {
	for destination := 0; f.Ties && destination < len(f.net.Nodes); destination++ {
		f.Touch(node, batman.NodeID(destination))
	}
}

// Find returns the nodes of a cycle in order, or nil if no change has closed one.
func (f *LoopFinder) Find() (destination batman.NodeID, cycle []int) {
	suspects := f.touched
	f.touched = f.touched[:0]
	if f.Ties {
		suspects = slices.DeleteFunc(suspects, func(r nodeRoute) bool { return !f.gainsHop(r) })
	}
	for _, r := range suspects {
		if cycle := f.cycleFrom(r); cycle != nil {
			return r.destination, cycle
		}
	}
	return network.NoNode, nil
}

// gainsHop reads a route's best next hops again. Only a new one can close a cycle.
func (f *LoopFinder) gainsHop(r nodeRoute) (gains bool) {
	best, ports := &f.best[int(r.destination)*len(f.net.Nodes)+int(r.node)], f.net.Ports[r.node]
	f.slots = f.routes.BestSlots(f.net, f.slots[:0], int(r.node), r.destination)
	for _, s := range f.slots {
		gains = gains || !slices.Contains(*best, int(ports[s].Peer))
	}
	*best = (*best)[:0]
	for _, s := range f.slots {
		*best = append(*best, int(ports[s].Peer))
	}
	return gains
}

// cycleFrom returns the nodes of a cycle that a changed route may have closed.
func (f *LoopFinder) cycleFrom(r nodeRoute) []int {
	size := len(f.net.Nodes)
	if f.Ties {
		return f.cycles.From(int(r.node), f.best[int(r.destination)*size:][:size])
	}
	// A cycle of interfaces' tables counts only if the packets of some node get into it.
	hops := f.routes.Toward(r.destination)
	for source := 0; source < size && f.routes.cycles[r.destination] > 0; source++ {
		var path []network.TableID
		for at := network.TableID(source); at != NoHop.Table; at = hops[at].Table {
			if start := slices.Index(path, at); start >= 0 {
				return f.net.OwnersOf(path[start:])
			}
			path = append(path, at)
		}
	}
	return nil
}
