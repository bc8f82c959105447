package router

import (
	"bytes"
	"cmp"
	"net/netip"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
)

// destination is an originator's address or an announced network.
type destination struct {
	// claims are the originators that lead there. All have a next hop, and
	// packets go toward the first.
	claims []*peer
	hop    Hop
}

// reroute follows a change of an originator's next hop.
func (r *Router) reroute(p *peer) {
	switch {
	case r.node.NextHop(p.id) == batman.NoSlot:
		r.withdraw(p)
	case !p.routed:
		p.routed = true
		r.claim(hostRoute(p.address), p)
	default:
		r.install(hostRoute(p.address))
	}
	for _, network := range p.networks {
		r.install(network)
	}
}

func (r *Router) withdraw(p *peer) {
	if p.routed {
		p.routed = false
		r.adopt(p, nil)
		r.release(hostRoute(p.address), p)
	}
}

// adopt replaces the networks of an originator.
func (r *Router) adopt(p *peer, announced wire.Networks) {
	if bytes.Equal(announced, p.announced) {
		return
	}
	p.announced = append(p.announced[:0], announced...)
	former, wanted := p.networks, r.acceptable(p, announced)
	p.networks = nil
	for _, network := range former {
		if slices.Contains(wanted, network) {
			p.networks = append(p.networks, network)
		} else {
			r.networks--
			r.release(network, p)
		}
	}
	for _, network := range wanted {
		switch {
		case slices.Contains(p.networks, network):
		case r.networks >= r.config.Networks:
			r.drops[networkLimit]++
			// No list of networks is one byte long, so the next OGM's list differs from
			// this, and its networks get another chance.
			p.announced = append(p.announced[:0], 0)
		default:
			r.networks++
			p.networks = append(p.networks, network)
			r.claim(network, p)
		}
	}
}

func (r *Router) acceptable(p *peer, announced wire.Networks) (networks []netip.Prefix) {
	for network := range announced.All() {
		switch {
		case !routable(network):
			r.drops[badNetwork]++
		case likeDefault(network) && !r.config.AcceptDefault:
			r.drops[defaultRoute]++
		case network != hostRoute(p.address) && !r.leadsTo(network):
			networks = append(networks, network)
		}
	}
	return networks
}

// leadsTo reports whether this node announces a network itself. A route to
// another that does too could send packets back and forth.
func (r *Router) leadsTo(network netip.Prefix) bool {
	return slices.Contains(r.config.Announce, network) || network.IsSingleIP() && r.isOwn(network.Addr())
}

func (r *Router) claim(network netip.Prefix, p *peer) {
	if r.destinations[network] == nil {
		r.destinations[network] = &destination{}
	}
	d := r.destinations[network]
	d.claims = append(d.claims, p)
	r.install(network)
}

func (r *Router) release(network netip.Prefix, p *peer) {
	d := r.destinations[network]
	d.claims = slices.DeleteFunc(d.claims, func(claim *peer) bool { return claim == p })
	r.install(network)
	if len(d.claims) == 0 {
		delete(r.destinations, network)
	}
}

// install tells the host the hop of the first claim that has one. A claim can lack
// a hop for a moment, when one call of the node has ended several routes.
func (r *Router) install(network netip.Prefix) {
	d, hop := r.destinations[network], Hop{}
	for _, p := range d.claims {
		if s := r.node.NextHop(p.id); s != batman.NoSlot {
			n := &r.neighbours[s]
			hop = Hop{r.interfaces[n.iface].Index, r.interfaces[n.iface].Address, n.sender}
			break
		}
	}
	if hop != d.hop {
		d.hop = hop
		r.host.SetRoute(network, hop)
	}
}

// rankClaims chooses among the originators that lead to the same destination.
// In this order, it prefers a route that works, one that is not merely overheard,
// the originator that has the address itself, the higher score, and fewer hops.
func (r *Router) rankClaims() {
	for network, d := range r.destinations {
		if len(d.claims) < 2 {
			continue
		}
		slices.SortStableFunc(d.claims, func(a, b *peer) int {
			first, _ := r.node.Originator(a.id)
			second, _ := r.node.Originator(b.id)
			return cmp.Or(
				prefer(r.works(a), r.works(b)),
				prefer(!r.overheard(a), !r.overheard(b)),
				prefer(network == hostRoute(a.address), network == hostRoute(b.address)),
				cmp.Compare(r.score(b), r.score(a)),
				cmp.Compare(second.TTL, first.TTL),
			)
		})
		r.install(network)
	}
}

// works reports whether the route to an originator seems to work. New OGMs do not
// show that alone, as they keep coming over a link that has failed one way.
func (r *Router) works(p *peer) bool {
	return !r.quiet(p) && r.score(p) > 0 && r.node.LinkQuality(r.node.NextHop(p.id)) > 0
}

// overheard reports whether a route leads to a further interface of a node, and was
// learnt from the echo that a third node sent. Such a route may be a loop: if two
// neighbours hear that interface but cannot reach it, each routes through the other.
func (r *Router) overheard(p *peer) bool {
	entry, _ := r.node.Originator(p.id)
	return entry.TTL <= secondaryTTL && r.config.TTL > secondaryTTL && r.neighbours[r.node.NextHop(p.id)].peer != p
}

func prefer(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// score is the variant's ranking of a routed originator's next hop.
func (r *Router) score(p *peer) int { return r.node.Ranking(p.id, r.node.NextHop(p.id)).Score }
