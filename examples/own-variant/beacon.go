package main

import "github.com/batlab/batlab/batman"

// beacon routes by the newest sequence number, and then by the fewest hops.
// Frequent hellos tell a node which neighbours are still there. It takes every
// link to work both ways.
var beacon = batman.Definition{
	Name:     "beacon",
	Summary:  "the newest and shortest route, with hellos that detect dead links",
	Traits:   batman.Traits{WireBytes: 12, Metric: "hops"},
	Settings: []batman.Setting{missedHellos},
	Timers:   []batman.Timer{{Name: "hello", Period: func(_ batman.Params, interval float64) float64 { return interval / 2 }}},
	Kinds:    []string{"hello"},
	New:      func(p batman.Params) batman.Protocol { return &beaconNode{patience: uint8(missedHellos.In(p))} },
}.Variant()

// missedHellos becomes the flag --missed-hellos, and a key of scenarios and sweeps.
var missedHellos = batman.Setting{
	Name: "missed-hellos", Help: "hello periods after which a silent neighbour is dead",
	Default: 3, Min: 1, Max: 100, Whole: true,
}

// hello is the first of the Kinds. An OGM is of kind 0.
const hello = 1

// beaconNode is one node. All that changes is in its table, so that the engines
// can copy and compare it. Zero values mean that nothing is known.
type beaconNode struct {
	patience uint8
	batman.Table[own, link, route, offer]
}

//nolint:unused // the linter misses type arguments of an embedded field
type (
	// own is kept once.
	own struct{ hellos batman.Seq }
	// link is kept for each neighbour.
	link struct{ silence uint8 }
	// route is kept for each originator, beside its last number and next hop.
	route struct{ hops uint8 }
	// offer is kept for each originator and neighbour.
	offer struct{ hops uint8 }
)

// Traces print these words.
var (
	helloHeard = batman.Because("hello", "the sender is alive")
	ownOGM     = batman.Because("own", "dropped: own OGM")
	stranger   = batman.Because("stranger", "dropped: no recent hello from the sender")
	noBetter   = batman.Because("none", "dropped: neither newer nor shorter")
	adopted    = batman.Because("adopt", "newer or shorter: the sender is the next hop").With(batman.Ranks, 0)
)

// Originate is called once in each OGM interval.
func (n *beaconNode) Originate() { n.Broadcast(n.NextOGM()) }

// Tick sends a hello, and gives up the neighbours that have sent none for too long.
func (n *beaconNode) Tick(int) {
	n.Own().hellos = n.Seqs.Next(n.Own().hellos)
	n.Broadcast(batman.OGM{Kind: hello, Originator: n.ID(), Seq: n.Own().hellos, TTL: 1})
	for s := range n.Slots() {
		if n.LinkQuality(s) == 0 {
			continue
		}
		if n.Link(s).silence++; n.Link(s).silence > n.patience {
			n.giveUp(s)
		}
	}
}

// giveUp drops the routes through a neighbour. Their numbers and lengths stay,
// so that only a newer or a shorter route can replace them, and that has no loop.
func (n *beaconNode) giveUp(s batman.Slot) {
	n.SetLinkQuality(s, 0)
	for destination := range n.Nodes() {
		if r := n.Route(destination); r.NextHop() == s {
			n.SetNextHop(destination, r, batman.NoSlot)
		}
	}
}

// Receive handles a message from the neighbour in a slot.
func (n *beaconNode) Receive(from batman.Slot, quality uint8, m *batman.OGM) batman.Decision {
	switch {
	case m.Kind == hello:
		n.Link(from).silence = 0
		n.SetLinkQuality(from, batman.MaxQuality)
		return helloHeard
	case m.Originator == n.ID():
		return ownOGM
	case quality == 0:
		return stranger
	}

	r, hops := n.Route(m.Originator), uint8(m.Metric+1)
	n.Hops(m.Originator)[from].hops = hops
	newer := !r.Known() || n.Seqs.Newer(n.Seqs.Since(r.Seq, m.Seq))
	if !newer && (m.Seq != r.Seq || hops >= r.State.hops) {
		return noBetter
	}
	r.Seq, r.TTL, r.State.hops = m.Seq, m.TTL, hops
	n.Remember(r)
	n.SetNextHop(m.Originator, r, from)
	if m.TTL >= 2 {
		n.Broadcast(batman.OGM{Originator: m.Originator, Seq: m.Seq, TTL: m.TTL - 1, Metric: uint32(hops)})
	}
	return adopted
}

// Reselect is called when the engine has forgotten a neighbour.
func (n *beaconNode) Reselect(destination batman.NodeID) {
	r := n.Route(destination)
	if s := r.NextHop(); s != batman.NoSlot && n.Hops(destination)[s] == (offer{}) {
		n.SetNextHop(destination, r, batman.NoSlot)
	}
}

// Ranking is what routing tables and pages show.
func (n *beaconNode) Ranking(destination batman.NodeID, s batman.Slot) batman.Ranking {
	return batman.Ranking{Score: int(n.Hops(destination)[s].hops)}
}
