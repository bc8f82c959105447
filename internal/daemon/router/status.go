package router

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"github.com/batlab/batlab/batman"
)

// Status is a router at one moment. Times are in seconds.
type Status struct {
	Variant string `json:"variant"`
	// Address is the one that the node's own OGMs carry.
	Address  netip.Addr `json:"address,omitzero"`
	Seq      batman.Seq `json:"seq"`
	Uptime   float64    `json:"uptime"`
	Settings Settings   `json:"settings"`

	Interfaces  []Interface        `json:"interfaces"`
	Neighbours  []NeighbourStatus  `json:"neighbours"`
	Originators []OriginatorStatus `json:"originators"`
	Announced   []netip.Prefix     `json:"announced"`

	Pending  int               `json:"pending"`
	Counters Counters          `json:"counters"`
	Drops    map[string]uint64 `json:"drops"`
}

// Settings are the constants that a simulation of the same network needs.
type Settings struct {
	batman.Params
	Interval float64 `json:"interval"`
	DelayMax float64 `json:"delay_max"`
	Forget   float64 `json:"forget"`
}

// NeighbourStatus is one link.
type NeighbourStatus struct {
	Address   netip.Addr `json:"address"`
	Interface string     `json:"interface"`
	// Quality is out of 255, and 0 while the link is not bidirectional.
	Quality   uint8   `json:"quality"`
	LastHeard float64 `json:"last_heard"`
}

// OriginatorStatus is one originator. With no route, it has no next hop.
type OriginatorStatus struct {
	Address   netip.Addr `json:"address"`
	NextHop   netip.Addr `json:"next_hop,omitzero"`
	Interface string     `json:"interface,omitzero"`
	// Score is that of [batman.Ranking].
	Score int        `json:"score"`
	Seq   batman.Seq `json:"seq"`
	TTL   uint8      `json:"ttl"`
	// LastHeard is the time since its last new number.
	LastHeard    float64         `json:"last_heard"`
	GatewayFlags uint8           `json:"gateway_flags"`
	Networks     []NetworkStatus `json:"networks"`
}

// NetworkStatus is an announced network that was accepted.
type NetworkStatus struct {
	Network netip.Prefix `json:"network"`
	// Chosen says that packets go toward this originator, of all that lead there.
	Chosen bool `json:"chosen"`
}

// Status returns a copy of what the router knows, in order of addresses.
func (r *Router) Status(now time.Duration) Status {
	c := r.config
	s := Status{
		Variant: c.Variant.Name(), Address: r.identity(), Seq: r.node.Seq(), Uptime: seconds(now),
		Settings:   Settings{c.Params, c.Interval.Seconds(), c.DelayMax.Seconds(), c.Forget.Seconds()},
		Interfaces: slices.Clone(r.interfaces), Neighbours: []NeighbourStatus{}, Originators: []OriginatorStatus{},
		Announced: append([]netip.Prefix{}, c.Announce...),
		Pending:   r.Pending(), Counters: r.counters, Drops: map[string]uint64{},
	}
	for l, slot := range r.slots {
		s.Neighbours = append(s.Neighbours,
			NeighbourStatus{l.sender, r.interfaces[l.iface].Name, r.node.LinkQuality(slot), seconds(now - r.neighbours[slot].heard)})
	}
	slices.SortFunc(s.Neighbours, func(a, b NeighbourStatus) int {
		return cmp.Or(a.Address.Compare(b.Address), cmp.Compare(a.Interface, b.Interface))
	})
	for _, p := range r.peers.byAddress {
		if entry, known := r.node.Originator(p.id); known {
			s.Originators = append(s.Originators, r.describe(p, entry, now))
		}
	}
	slices.SortFunc(s.Originators, func(a, b OriginatorStatus) int { return a.Address.Compare(b.Address) })
	for reason, name := range dropNames {
		s.Drops[name] = r.drops[reason]
	}
	return s
}

func (r *Router) describe(p *peer, entry batman.OriginatorEntry, now time.Duration) OriginatorStatus {
	o := OriginatorStatus{
		Address: p.address, Seq: entry.Seq, TTL: entry.TTL, LastHeard: seconds(now - p.advanced),
		GatewayFlags: p.gatewayFlags, Networks: []NetworkStatus{},
	}
	if p.routed {
		n := r.neighbours[r.node.NextHop(p.id)]
		o.NextHop, o.Interface, o.Score = n.sender, r.interfaces[n.iface].Name, r.score(p)
	}
	for _, network := range p.networks {
		o.Networks = append(o.Networks, NetworkStatus{network, r.destinations[network].claims[0] == p})
	}
	return o
}

func seconds(d time.Duration) float64 { return float64(d.Milliseconds()) / 1000 }
