package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
)

// tunnelPlan is who can dial whom.
type tunnelPlan struct {
	// serversOf has, for each node, the servers of its mesh.
	serversOf [][]batman.NodeID
	// doors has, for each server, the interfaces on which it takes new tunnels, in turn.
	doors   map[batman.NodeID][]uint8
	redials bool
}

// newTunnelPlan finds each node's servers. If routers redial, it adds to the wiring the
// interfaces that servers need for the tunnels that a run endangers.
func newTunnelPlan(wiring *wiring, redials bool, endangers func(wire) bool) *tunnelPlan {
	isServer := wiring.isServer
	p := &tunnelPlan{serversOf: make([][]batman.NodeID, len(isServer)), doors: map[batman.NodeID][]uint8{}, redials: redials}
	if !slices.Contains(isServer, true) {
		return p
	}
	for _, island := range wiring.topology.Adjacency().Islands() {
		var servers []batman.NodeID
		for _, id := range island {
			if isServer[id] {
				servers = append(servers, batman.NodeID(id))
			}
		}
		for _, id := range island {
			p.serversOf[id] = servers
		}
	}
	for id, is := range isServer {
		if is && redials {
			p.planDoors(wiring, batman.NodeID(id), endangers)
		}
	}
	return p
}

// planDoors lets a server take new tunnels as it has those that it starts with:
// on the interface that most of them share, or each on a further one.
func (p *tunnelPlan) planDoors(wiring *wiring, server batman.NodeID, endangers func(wire) bool) {
	tunnels, callers := make([]int, len(wiring.interfaces[server])), 0
	for _, w := range wiring.physical {
		switch {
		case w.router == noNode:
		case w.server() == server:
			tunnels[w.interfaces[w.end(server)]]++
		case slices.Contains(p.serversOf[w.router], server) && endangers(w):
			callers++
		}
	}
	busiest, own := slices.Index(tunnels, slices.Max(tunnels)), wiring.interfaces[server]
	model, further := own[busiest], 0
	switch {
	case tunnels[busiest] == 0:
		model, further = batman.Interface{Medium: batman.VPN}, min(callers, 1)
		if wiring.separate {
			further = callers
		}
	case tunnels[busiest] == 1 && (slices.Contains(tunnels[busiest+1:], 1) || wiring.separate):
		further = callers
	}
	if room := wiring.interfaceLimit - len(own); further > room {
		if further = room; !slices.Contains(wiring.crowded, wiring.topology.Name(int(server))) {
			wiring.crowded = append(wiring.crowded, wiring.topology.Name(int(server)))
		}
	}
	for i := range further {
		wiring.spare[server], p.doors[server] = uint8(len(own)), append(p.doors[server], uint8(len(own)+i))
	}
	if wiring.interfaces[server] = append(own, slices.Repeat([]batman.Interface{model}, further)...); further == 0 {
		p.doors[server] = []uint8{uint8(busiest)}
	}
}
