package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/graph"
)

// loopFinder looks for a cycle among the routes that have changed since it last did.
type loopFinder struct {
	net    *network
	routes *routes
	// ties says that a node may have best next hops beside the installed one.
	ties    bool
	touched []nodeRoute
	// best keeps those, by destination and node. It is nil without ties.
	best   [][]int
	slots  []batman.Slot
	cycles graph.CycleFinder
}

type nodeRoute struct{ node, destination batman.NodeID }

// reset prepares the finder for a run, and returns it.
func (f *loopFinder) reset(n *network, mirror *routes) *loopFinder {
	f.net, f.routes, f.ties, f.touched = n, mirror, n.variant.Traits().Ties, f.touched[:0]
	if f.ties && f.best == nil {
		f.best = make([][]int, len(n.nodes)*len(n.nodes))
	}
	for i := range f.best {
		f.best[i] = f.best[i][:0]
	}
	return f
}

// touch notes a route whose best next hops may have changed.
func (f *loopFinder) touch(node, destination batman.NodeID) {
	f.touched = append(f.touched, nodeRoute{node, destination})
}

// touchTies is for a call of a node that may have changed any of its ties.
func (f *loopFinder) touchTies(node batman.NodeID) {
	for destination := 0; f.ties && destination < len(f.net.nodes); destination++ {
		f.touch(node, batman.NodeID(destination))
	}
}

// find returns the nodes of a cycle in order, or nil if no change has closed one.
func (f *loopFinder) find() (destination batman.NodeID, cycle []int) {
	suspects := f.touched
	f.touched = f.touched[:0]
	if f.ties {
		suspects = slices.DeleteFunc(suspects, func(r nodeRoute) bool { return !f.gainsHop(r) })
	}
	for _, r := range suspects {
		if cycle := f.cycleFrom(r); cycle != nil {
			return r.destination, cycle
		}
	}
	return noNode, nil
}

// gainsHop reads a route's best next hops again. Only a new one can close a cycle.
func (f *loopFinder) gainsHop(r nodeRoute) (gains bool) {
	best, ports := &f.best[int(r.destination)*len(f.net.nodes)+int(r.node)], f.net.ports[r.node]
	f.slots = f.routes.bestSlots(f.net, f.slots[:0], int(r.node), r.destination)
	for _, s := range f.slots {
		gains = gains || !slices.Contains(*best, int(ports[s].peer))
	}
	*best = (*best)[:0]
	for _, s := range f.slots {
		*best = append(*best, int(ports[s].peer))
	}
	return gains
}

// cycleFrom returns the nodes of a cycle that a changed route may have closed.
func (f *loopFinder) cycleFrom(r nodeRoute) []int {
	size := len(f.net.nodes)
	if f.ties {
		return f.cycles.From(int(r.node), f.best[int(r.destination)*size:][:size])
	}
	// A cycle of interfaces' tables counts only if the packets of some node get into it.
	hops := f.routes.toward(r.destination)
	for source := 0; source < size && f.routes.cycles[r.destination] > 0; source++ {
		var path []tableID
		for at := tableID(source); at != noHop.table; at = hops[at].table {
			if start := slices.Index(path, at); start >= 0 {
				return f.net.ownersOf(path[start:])
			}
			path = append(path, at)
		}
	}
	return nil
}
