package router

import (
	"net/netip"
	"slices"

	"github.com/batlab/batlab/batman"
)

// Interface is a network interface at one moment.
type Interface struct {
	Name string `json:"name"`
	// Index is the kernel's, or 0 if the interface is gone.
	Index int `json:"-"`
	// Address and Broadcast are zero while it has no address.
	Address   netip.Addr `json:"address,omitzero"`
	Broadcast netip.Addr `json:"broadcast,omitzero"`
	// Up says that it has an address and a carrier.
	Up bool `json:"up"`
}

// SetInterfaces tells the router the present state of its interfaces, always
// in the same order. The neighbours of one that has changed are dropped.
func (r *Router) SetInterfaces(interfaces []Interface) {
	for i, now := range interfaces {
		if i < len(r.interfaces) && now == r.interfaces[i] {
			continue
		}
		r.log.Info("interface", "name", now.Name, "address", now.Address, "up", now.Up)
		for s, n := range r.neighbours {
			if n.used() && n.iface == i {
				r.dropNeighbour(batman.Slot(s))
			}
		}
	}
	r.interfaces = slices.Clone(interfaces)
	for _, own := range interfaces {
		if p := r.peers.byAddress[own.Address]; p != nil {
			r.dropPeer(p)
		}
	}
}

// identity is the address that the node's own OGMs carry through the mesh. It
// stays while its interface is down, so that routes to it can move to another.
func (r *Router) identity() netip.Addr {
	for _, own := range r.interfaces {
		if own.Address.IsValid() {
			return own.Address
		}
	}
	return netip.Addr{}
}

func (r *Router) isOwn(address netip.Addr) bool {
	return slices.ContainsFunc(r.interfaces, func(own Interface) bool { return own.Address == address })
}

// isNode reports whether an address could be that of a node of this mesh.
func (r *Router) isNode(address netip.Addr) bool {
	return isHost(address) && !slices.ContainsFunc(r.interfaces, func(own Interface) bool { return own.Broadcast == address })
}
