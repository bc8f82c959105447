// Package gateway lets nodes select a gateway at the times at which the kernel's
// batman-adv does.
package gateway

import (
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/network"
	"github.com/batlab/batlab/topology"
)

const (
	// assumedBandwidth is the Mbit/s of a gateway for which the topology gives none.
	assumedBandwidth = 1000
	// ElectionStep is how often the kernel looks whether a selection is due.
	ElectionStep = clock.TicksPerUnit
)

// Selector lets each node that is no gateway select one, by its variant's rules.
type Selector struct {
	net   *network.Network
	rules batman.GatewayRules
	// IDs are those of the gateways.
	IDs []batman.NodeID
	// place has each node's index in IDs, or -1.
	place      []int
	bandwidths []int
	clients    []client // by node
	// heldUntil is the time until which nodes keep the gateway that the topology gives them.
	heldUntil clock.Tick
	// listed is for how long a silent gateway stays selected, or 0 for ever.
	listed clock.Tick
}

// client is what one node knows of the gateways.
type client struct {
	// selected and stated are indexes of gateways, or -1.
	selected, stated int
	outbid           bool
	heard            []heardSpan
}

// heardSpan is when a gateway was first and last heard of. It is zero for an unknown one.
type heardSpan struct{ first, last clock.Tick }

// NewSelector returns a selector among the gateways of some ids. Nodes keep the one that
// the topology gives them until heldUntil, and one that is silent for as long as listed.
func NewSelector(n *network.Network, ids []int, heldUntil, listed clock.Tick) *Selector {
	g := &Selector{net: n, rules: n.Variant.Definition().Gateways(n.Params), heldUntil: heldUntil, listed: listed, place: slices.Repeat([]int{-1}, len(n.Nodes))}
	for i, id := range ids {
		mbit := float64(assumedBandwidth)
		if stated := n.Wiring.Topology.Details(id).Settings.GatewayBandwidth; stated.Stated {
			mbit = stated.Value
		}
		g.IDs, g.place[id], g.bandwidths = append(g.IDs, batman.NodeID(id)), i, append(g.bandwidths, int(math.Round(1000*mbit)))
	}
	for id := range n.Nodes {
		c := client{stated: -1, heard: make([]heardSpan, len(g.IDs))}
		if stated := n.Wiring.Topology.Details(id).Gateway; stated != topology.NoNode && g.place[id] < 0 {
			c.stated = g.place[stated]
		}
		g.clients = append(g.clients, c)
	}
	return g
}

// Begin gives each node the gateway that the topology names for it.
func (g *Selector) Begin() {
	for id := range g.clients {
		g.Restart(batman.NodeID(id))
		g.clients[id].selected = g.clients[id].stated
	}
}

// Restart makes a node forget all gateways.
func (g *Selector) Restart(id batman.NodeID) {
	c := &g.clients[id]
	c.selected, c.outbid = -1, false
	clear(c.heard)
}

func (g *Selector) isHeld(c *client, now clock.Tick) bool {
	return now < g.heldUntil && c.stated >= 0 && c.selected == c.stated
}

// view returns what a node knows of the gateway of an index.
func (g *Selector) view(id batman.NodeID, index int) batman.Gateway {
	node, gateway := g.net.Nodes[id], g.IDs[index]
	next := node.NextHop(gateway)
	if next == batman.NoSlot {
		return batman.Gateway{}
	}
	return batman.Gateway{Routed: true, Score: node.Ranking(gateway, next).Score, Bandwidth: g.bandwidths[index]}
}

// Hear is called when a node has ranked an OGM of a gateway.
func (g *Selector) Hear(id, gateway batman.NodeID, now clock.Tick) {
	c, index := &g.clients[id], g.place[gateway]
	if c.heard[index].last = now; c.heard[index].first == 0 {
		c.heard[index].first = now
	}
	if c.selected >= 0 && c.selected != index && !c.outbid && !g.isHeld(c, now) {
		c.outbid = g.rules.Outbids(g.view(id, index), g.view(id, c.selected))
	}
}

// Elect lets a node select anew if it has no gateway, or if its own has fallen silent
// or was outbid. It is called every ElectionStep.
func (g *Selector) Elect(now clock.Tick) {
	for id := range g.clients {
		c := &g.clients[id]
		if g.place[id] >= 0 || !g.net.Running[id] || g.isHeld(c, now) {
			continue
		}
		if c.selected < 0 || c.outbid || c.heard[c.selected].last == 0 || g.listed > 0 && now-c.heard[c.selected].last > g.listed {
			c.selected, c.outbid = g.best(batman.NodeID(id)), false
		}
	}
}

// best returns the gateway of the highest merit, or -1. Among equals the kernel
// takes the one that it has heard of last.
func (g *Selector) best(id batman.NodeID) int {
	best, top, heard := -1, uint64(0), g.clients[id].heard
	for index := range g.IDs {
		view := g.view(id, index)
		if merit := g.rules.Merit(view); view.Routed && (merit > top || merit == top && best >= 0 && heard[index].first > heard[best].first) {
			best, top = index, merit
		}
	}
	return best
}

// Selection returns the gateway that a node has selected, or NoNode.
func (g *Selector) Selection(id batman.NodeID) batman.NodeID {
	if g == nil || g.clients[id].selected < 0 {
		return network.NoNode
	}
	return g.IDs[g.clients[id].selected]
}

// IsGateway reports whether a node is among those to select from.
func (g *Selector) IsGateway(id batman.NodeID) bool { return g.place[id] >= 0 }
