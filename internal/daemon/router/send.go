package router

import (
	"cmp"
	"slices"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
)

const (
	// secondaryTTL lets the OGM of a further interface be echoed, and go no further.
	secondaryTTL = 2
	// leastToShare is the number of rebroadcasts due at once from which they share datagrams.
	leastToShare = 4
)

// originate sends the node's OGM on all interfaces. As in batmand, an interface with
// another address also sends an OGM with that address, by which neighbours measure
// the link. The node's OGM announces such addresses as networks.
func (r *Router) originate() {
	r.node.Originate()
	if len(r.out.Sent) == 0 {
		return
	}
	own := r.out.Sent[0]
	identity := r.identity()
	primary := wire.OGM{Originator: identity, Previous: identity, Boot: r.boot, Seq: own.Seq, TTL: own.TTL, Quality: own.Quality, Flags: own.Flags}
	secondary := primary
	secondary.TTL = min(own.TTL, secondaryTTL)
	for _, network := range r.config.Announce {
		primary.Networks = primary.Networks.With(network)
	}
	for _, on := range r.interfaces {
		if on.Address.IsValid() && on.Address != identity {
			primary.Networks = primary.Networks.With(hostRoute(on.Address))
		}
	}
	for _, on := range r.interfaces {
		if on.Up && on.Address != identity {
			secondary.Originator, secondary.Previous = on.Address, on.Address
			r.pack(&secondary)
			r.flush(on)
		}
		if on.Up {
			r.pack(&primary)
			r.flush(on)
		}
	}
}

// relay queues the node's rebroadcast of m, with m's networks, boot and gateway fields.
func (r *Router) relay(from *neighbour, m *wire.OGM, relayed *batman.OGM) dropReason {
	room, echo := r.config.Pending, relayed.Flags&batman.Direct != 0
	if !echo || r.now <= from.echoDue {
		// Links depend on echoes, so a flood must leave room for one of each link.
		room -= room / 4
	}
	if r.Pending() >= room {
		return pendingLimit
	}
	out := *m
	out.Seq, out.TTL, out.Quality, out.Flags = relayed.Seq, relayed.TTL, relayed.Quality, relayed.Flags
	out.Networks = slices.Clone(m.Networks)
	if p := r.peers.byID[relayed.Previous]; p != nil {
		out.Previous = p.address
	}
	due := r.nextDeparture()
	if echo {
		from.echoDue = max(from.echoDue, due)
	}
	r.outbox.add(pending{due, from.link, out})
	return kept
}

// nextDeparture returns when a rebroadcast that is decided now leaves.
func (r *Router) nextDeparture() time.Duration {
	period := r.config.DelayMax
	if !r.config.Variant.Traits().Turns || period == 0 {
		return r.now + r.upTo(period)
	}
	return r.now + period - (r.now+period-r.firstTurn)%period
}

// rebroadcast sends on all interfaces. In a variant with turns, all OGMs share datagrams.
//
// Other variants allow for batmand. It stops reading a datagram after an echo or an OGM
// that it does not relay, and can miss an OGM that follows one with networks. So OGMs
// share a datagram only under load, only if they came from the same neighbour, and
// never with an echo.
func (r *Router) rebroadcast(due []pending) {
	turns := r.config.Variant.Traits().Turns
	share := r.config.Aggregate && r.format.Shares() && (turns || len(due) >= leastToShare)
	if !turns {
		slices.SortFunc(due, func(a, b pending) int {
			return cmp.Or(a.from.sender.Compare(b.from.sender), cmp.Compare(a.due, b.due))
		})
	}
	for iface, on := range r.interfaces {
		for i, p := range due {
			echo := p.ogm.Flags&batman.Direct != 0
			if !on.Up || iface != p.from.iface && !r.leavesItsLink(&p.ogm) {
				continue
			}
			if iface != p.from.iface {
				p.ogm.Flags &^= batman.Direct
			}
			if !turns && (echo || i > 0 && p.from != due[i-1].from) || len(r.datagram)+r.format.Size(&p.ogm) > wire.MaxDatagram {
				r.flush(on)
			}
			r.pack(&p.ogm)
			if !share || !turns && (echo || len(p.ogm.Networks) > 0) {
				r.flush(on)
			}
		}
		r.flush(on)
	}
}

// leavesItsLink reports whether a rebroadcast is more than an echo.
func (r *Router) leavesItsLink(m *wire.OGM) bool {
	ofSecondary := m.Flags&batman.Direct != 0 && m.TTL < secondaryTTL && r.config.TTL > secondaryTTL
	return !ofSecondary && !r.config.Variant.IsUnidirectional(m.Flags)
}

func (r *Router) pack(m *wire.OGM) {
	r.counters.OGMsSent++
	r.datagram = r.format.Append(r.datagram, m)
}

func (r *Router) flush(on Interface) {
	if len(r.datagram) == 0 {
		return
	}
	r.counters.DatagramsSent++
	if err := r.host.Broadcast(on, r.datagram); err != nil {
		// Only the failures number 1, 2, 4, 8 and so on are logged.
		if r.drops[sendFailed]++; r.drops[sendFailed]&(r.drops[sendFailed]-1) == 0 {
			r.log.Warn("cannot send", "interface", on.Name, "error", err, "failures", r.drops[sendFailed])
		}
	}
	r.datagram = r.datagram[:0]
}
