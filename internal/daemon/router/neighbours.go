package router

import (
	"net/netip"
	"time"

	"github.com/batlab/batlab/batman"
)

// link is a sender on one interface. A sender that two interfaces hear has two
// links, and so two slots with one id.
type link struct {
	iface  int // an index of Router.interfaces
	sender netip.Addr
}

type neighbour struct {
	link
	peer         *peer
	added, heard time.Duration
	// echoDue is when the latest of its echoes leaves the outbox.
	echoDue time.Duration
}

func (n neighbour) used() bool { return n.peer != nil }

// slotOf returns a link's slot, or NoSlot if it is new and there is no room.
func (r *Router) slotOf(l link) batman.Slot {
	if s, found := r.slots[l]; found {
		return s
	}
	if len(r.slots) >= r.config.Neighbours {
		return batman.NoSlot
	}
	p := r.peers.byAddress[l.sender]
	if p == nil {
		if p = r.peers.add(l.sender); p == nil {
			return batman.NoSlot
		}
	}
	s := r.node.AddNeighbour(batman.Neighbour{ID: p.id})
	if int(s) == len(r.neighbours) {
		r.neighbours = append(r.neighbours, neighbour{})
	}
	r.neighbours[s], r.slots[l] = neighbour{link: l, peer: p, added: r.now}, s
	p.slots++
	r.log.Info("neighbour heard", "address", l.sender, "interface", r.interfaces[l.iface].Name)
	return s
}

func (r *Router) dropNeighbour(s batman.Slot) {
	n := r.neighbours[s]
	r.log.Info("neighbour dropped", "address", n.sender, "interface", r.interfaces[n.iface].Name)
	r.node.RemoveNeighbour(s)
	r.reviewRerouted()
	r.neighbours[s] = neighbour{}
	delete(r.slots, n.link)
	n.peer.slots--
	r.review(n.peer)
}

// dropIdleNeighbours frees the slots of neighbours that have long been silent. If all
// slots are taken, it also frees those of senders that carry no route, and have not
// confirmed their link although they have had the time.
func (r *Router) dropIdleNeighbours() {
	var carries []bool
	if len(r.slots) >= r.config.Neighbours {
		carries = make([]bool, len(r.neighbours))
		for _, p := range r.peers.byAddress {
			if s := r.node.NextHop(p.id); s != batman.NoSlot {
				carries[s] = true
			}
		}
	}
	for i, n := range r.neighbours {
		s := batman.Slot(i)
		if !n.used() {
			continue
		}
		useless := carries != nil && !carries[s] && r.node.LinkQuality(s) == 0 && r.now-n.added >= quietRounds*r.config.Interval
		if useless || r.node.Silent(s) {
			r.dropNeighbour(s)
		}
	}
}
