package router

import (
	"errors"
	"net/netip"
	"slices"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
)

// Datagram is what arrived at the protocol's port.
type Datagram struct {
	// Interface is the index of the interface.
	Interface int
	From, To  netip.Addr
	Data      []byte
}

// Receive handles any datagram, and does not keep it.
func (r *Router) Receive(now time.Duration, d Datagram) {
	r.now = now
	r.counters.DatagramsReceived++
	iface := slices.IndexFunc(r.interfaces, func(own Interface) bool { return own.Up && own.Index == d.Interface })
	if reason := r.screen(iface, d); reason != kept {
		r.drops[reason]++
		return
	}
	for i := range r.decoded {
		r.counters.OGMsReceived++
		if reason := r.handle(link{iface, d.From}, &r.decoded[i]); reason != kept {
			r.drops[reason]++
		}
	}
}

// screen applies Rules 5.2.1 to 5.2.3, and decodes a datagram that passes.
func (r *Router) screen(iface int, d Datagram) dropReason {
	switch {
	case iface < 0:
		return otherInterface
	case d.To != r.interfaces[iface].Broadcast && d.To != LimitedBroadcast:
		// Routers forward no broadcast, so only a neighbour can send one.
		return notBroadcast
	case r.isOwn(d.From):
		return ownFrame
	case !r.isNode(d.From):
		return badSender
	}
	var err error
	r.decoded, err = r.format.Decode(r.decoded[:0], d.Data)
	switch {
	case errors.Is(err, wire.ErrVersion):
		return foreignVersion
	case err != nil:
		return malformed
	}
	return kept
}

func (r *Router) handle(from link, m *wire.OGM) dropReason {
	switch {
	case int(m.Seq) >= r.config.SeqRange:
		return badSequence
	case !r.isNode(m.Originator):
		return badOriginator
	}
	slot := r.slotOf(from)
	if slot == batman.NoSlot {
		return neighbourLimit
	}
	r.neighbours[slot].heard = r.now
	r.in = batman.OGM{Sender: r.neighbours[slot].peer.id, Seq: m.Seq, TTL: m.TTL, Quality: m.Quality, Flags: m.Flags}
	if m.Previous.IsValid() {
		r.in.Previous = r.idOf(m.Previous)
	}
	if r.isOwn(m.Originator) {
		// Only an echo of this interface's own address confirms this link.
		if m.Originator != r.interfaces[from.iface].Address {
			r.in.Flags &^= batman.Direct
		}
		if r.in.Originator = self; m.Boot == r.boot {
			r.in.Boot = r.node.Boot()
		}
		r.node.Receive(slot, &r.in)
		return kept
	}
	if r.config.Variant.IsUnidirectional(m.Flags) {
		// Rule 5.2.5 needs no entry, but the node notes that the sender is alive.
		r.in.Originator = unknownPeer
		r.node.Receive(slot, &r.in)
		return unidirectional
	}
	p := r.peers.byAddress[m.Originator]
	if p == nil && !r.tableFull() {
		p = r.peers.add(m.Originator)
	}
	if p == nil {
		return originatorLimit
	}
	return r.handOver(slot, p, m)
}

func (r *Router) idOf(address netip.Addr) batman.NodeID {
	if r.isOwn(address) {
		return self
	}
	if p := r.peers.byAddress[address]; p != nil {
		return p.id
	}
	return unknownPeer
}

// handOver hands another node's OGM to the variant, and acts on its decision.
func (r *Router) handOver(slot batman.Slot, p *peer, m *wire.OGM) dropReason {
	_, wasKnown := r.node.Originator(p.id)
	restarted := wasKnown && !r.config.Variant.Traits().ResumesCounts && r.hasRestarted(p, m.Seq)
	if restarted {
		r.node.Forget(p.id)
	}
	var newBoot bool
	if r.in.Boot, newBoot = p.boots.number(m.Boot); restarted || newBoot {
		r.counters.Restarts++
		r.log.Debug("originator has restarted", "address", p.address)
	}
	r.in.Originator = p.id
	decision := r.node.Receive(slot, &r.in)

	entry, known := r.node.Originator(p.id)
	if known && (!wasKnown || entry.Seq != p.seq || newBoot) {
		p.seq, p.advanced, p.sawStale = entry.Seq, r.now, false
	}
	if decision.Rerouted() || restarted || !known {
		r.review(p)
	}
	if decision.Ranked() && p.routed && m.Seq == entry.Seq {
		p.gatewayFlags = m.GatewayFlags
		r.adopt(p, m.Networks)
	}
	if len(r.out.Sent) > 0 {
		return r.relay(&r.neighbours[slot], m, &r.out.Sent[0])
	}
	return kept
}

// hasRestarted reports whether an originator has begun to count from the start again.
// The sign is that it has long sent no new number, and two old ones in rising order.
func (r *Router) hasRestarted(p *peer, seq batman.Seq) bool {
	if seq == p.seq || r.ahead(seq, p.seq) {
		return false
	}
	rising := p.sawStale && r.ahead(seq, p.stale)
	p.stale, p.sawStale = seq, true
	return rising && r.quiet(p)
}

func (r *Router) ahead(a, b batman.Seq) bool {
	steps := (int(a) - int(b) + r.config.SeqRange) % r.config.SeqRange
	return steps > 0 && 2*steps <= r.config.SeqRange
}
