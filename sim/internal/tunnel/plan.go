// Package tunnel makes a router whose tunnel dies dial another server, as fastd does.
package tunnel

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/network"
)

// Plan is who can dial whom. With the zero Plan, no router dials.
type Plan struct {
	// ServersOf has, for each node, the servers of its mesh.
	ServersOf [][]batman.NodeID
	// entries has, for each server, the interfaces on which it takes new tunnels, in turn.
	entries map[batman.NodeID][]uint8
	redials bool
}

// NewPlan finds each node's servers. If routers redial, it adds to the wiring the
// interfaces that servers need for the tunnels that a run endangers.
func NewPlan(wiring *network.Wiring, redials bool, endangers func(network.Wire) bool) *Plan {
	isServer := wiring.IsServer
	if !slices.Contains(isServer, true) {
		return &Plan{}
	}
	p := &Plan{ServersOf: make([][]batman.NodeID, len(isServer)), entries: map[batman.NodeID][]uint8{}, redials: redials}
	for _, island := range wiring.Topology.Adjacency().Islands() {
		var servers []batman.NodeID
		for _, id := range island {
			if isServer[id] {
				servers = append(servers, batman.NodeID(id))
			}
		}
		for _, id := range island {
			p.ServersOf[id] = servers
		}
	}
	for id, is := range isServer {
		if is && redials {
			p.planEntries(wiring, batman.NodeID(id), endangers)
		}
	}
	return p
}

// planEntries decides on which interfaces a server takes new tunnels. If its present
// tunnels share an interface, new ones do too. If each has its own, the server gets a
// further one for each router that may dial it.
func (p *Plan) planEntries(wiring *network.Wiring, server batman.NodeID, endangers func(network.Wire) bool) {
	tunnels, callers := make([]int, len(wiring.Interfaces[server])), 0
	for _, w := range wiring.Physical {
		switch {
		case w.Router == network.NoNode:
		case w.Server() == server:
			tunnels[w.Interfaces[w.End(server)]]++
		case slices.Contains(p.ServersOf[w.Router], server) && endangers(w):
			callers++
		}
	}
	busiest, own := slices.Index(tunnels, slices.Max(tunnels)), wiring.Interfaces[server]
	model, further := own[busiest], 0
	switch {
	case tunnels[busiest] == 0:
		model, further = batman.Interface{Medium: batman.VPN}, min(callers, 1)
		if wiring.Separate {
			further = callers
		}
	case tunnels[busiest] == 1 && (slices.Contains(tunnels[busiest+1:], 1) || wiring.Separate):
		further = callers
	}
	if room := wiring.InterfaceLimit - len(own); further > room {
		if further = room; !slices.Contains(wiring.Crowded, wiring.Topology.Name(int(server))) {
			wiring.Crowded = append(wiring.Crowded, wiring.Topology.Name(int(server)))
		}
	}
	for i := range further {
		wiring.Spare[server], p.entries[server] = uint8(len(own)), append(p.entries[server], uint8(len(own)+i))
	}
	if wiring.Interfaces[server] = append(own, slices.Repeat([]batman.Interface{model}, further)...); further == 0 {
		p.entries[server] = []uint8{uint8(busiest)}
	}
}
