package router

import (
	"net/netip"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
)

const (
	// self is the id of all own addresses.
	self batman.NodeID = iota
	// unknownPeer is the id of a previous sender that is no peer.
	unknownPeer
	firstPeer
)

// peer is an address that has an id: an originator, a neighbour, or both. It
// keeps the id for as long as the node has an entry or a slot for it.
type peer struct {
	address netip.Addr
	id      batman.NodeID
	slots   int
	boots   boots
	origin
}

// origin is what is kept of an originator beside the node's entry.
type origin struct {
	routed bool
	// seq is the last number, and advanced is when that changed.
	seq      batman.Seq
	advanced time.Duration
	// sawStale says that a number behind seq has come since then, and stale is the latest such.
	stale    batman.Seq
	sawStale bool

	announced    wire.Networks
	networks     []netip.Prefix // those of announced that were accepted
	gatewayFlags uint8
}

// peers maps addresses to ids and back.
type peers struct {
	byAddress map[netip.Addr]*peer
	byID      []*peer
	free      []batman.NodeID
}

func newPeers(room int) peers {
	t := peers{byAddress: map[netip.Addr]*peer{}, byID: make([]*peer, int(firstPeer)+room)}
	for id := batman.NodeID(len(t.byID) - 1); id >= firstPeer; id-- {
		t.free = append(t.free, id)
	}
	return t
}

// add returns nil if no id is free.
func (t *peers) add(address netip.Addr) *peer {
	last := len(t.free) - 1
	if last < 0 {
		return nil
	}
	p := &peer{address: address, id: t.free[last]}
	t.byAddress[address], t.byID[p.id], t.free = p, p, t.free[:last]
	return p
}

func (t *peers) remove(p *peer) {
	delete(t.byAddress, p.address)
	t.byID[p.id], t.free = nil, append(t.free, p.id)
}

// tableFull reports whether new originators are refused. The ids that are left are kept for neighbours.
func (r *Router) tableFull() bool { return len(r.peers.byAddress) >= r.config.Originators }

func (r *Router) quiet(p *peer) bool { return r.now-p.advanced >= quietRounds*r.config.Interval }

// review brings a peer's routes up to date with the node's entry for it, and frees
// its id if it is neither an originator nor a neighbour any more.
func (r *Router) review(p *peer) {
	if _, known := r.node.Originator(p.id); known {
		r.reroute(p)
		return
	}
	r.withdraw(p)
	p.origin = origin{}
	if p.slots == 0 {
		r.node.Forget(p.id)
		r.peers.remove(p)
	}
}

// reviewRerouted reviews the peers whose routes the latest call of the node has changed.
func (r *Router) reviewRerouted() {
	for _, id := range r.out.Rerouted {
		if p := r.peers.byID[id]; p != nil {
			r.review(p)
		}
	}
}

// dropPeer drops an address both as an originator and as a neighbour.
func (r *Router) dropPeer(p *peer) {
	r.node.Forget(p.id)
	r.review(p)
	for s, n := range r.neighbours {
		if n.peer == p {
			r.dropNeighbour(batman.Slot(s))
		}
	}
}

// dropIdleOriginators makes room in a full table. It drops only quiet originators that have no route.
func (r *Router) dropIdleOriginators() {
	if !r.tableFull() {
		return
	}
	for _, p := range r.peers.byID {
		if p != nil && p.slots == 0 && !p.routed && r.quiet(p) {
			r.dropPeer(p)
		}
	}
}

// dropDeadRoutes forgets the originators whose next hop has echoed nothing for a
// whole window. If a link fails one way and the originator's OGMs still come first
// over it, IV would otherwise keep that hop for good, at its last score.
func (r *Router) dropDeadRoutes() {
	if t := r.config.Variant.Traits(); !t.Quality || t.ResumesCounts {
		return
	}
	for _, p := range r.peers.byID {
		if p != nil && p.routed && !r.quiet(p) && r.node.LinkQuality(r.node.NextHop(p.id)) == 0 {
			r.node.Forget(p.id)
			r.review(p)
		}
	}
}
