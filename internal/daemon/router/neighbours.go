package router

import (
	"net/netip"
	"time"

	"github.com/batlab/batlab/batman"
)

// link is a sender on one interface. A sender that two interfaces hear has two
// links, and so two slots with one id.
type link struct {
	port   int // the interface's place in the list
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
	r.log.Info("neighbour heard", "address", l.sender, "interface", r.interfaces[l.port].Name)
	return s
}

func (r *Router) dropNeighbour(s batman.Slot) {
	n := r.neighbours[s]
	r.log.Info("neighbour dropped", "address", n.sender, "interface", r.interfaces[n.port].Name)
	r.node.RemoveNeighbour(s)
	r.reviewRerouted()
	r.neighbours[s] = neighbour{}
	delete(r.slots, n.link)
	n.peer.slots--
	r.review(n.peer)
}

// dropIdleNeighbours frees the slots of the forgotten. If none is free, it also
// frees those of senders that have had time to confirm their link and carry no route.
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
