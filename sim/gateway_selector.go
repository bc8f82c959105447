package sim

import (
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

const (
	// assumedBandwidth is the Mbit/s of a gateway for which the topology gives none.
	assumedBandwidth = 1000
	// electionStep is how often the kernel looks whether a selection is due.
	electionStep = ticksPerUnit
)

// gateways lets each node that is no gateway select one, by its variant's rules.
type gateways struct {
	net   *network
	rules batman.GatewayRules
	ids   []batman.NodeID
	// place has each node's index in ids, or -1.
	place      []int
	bandwidths []int
	clients    []client // by node
	// heldUntil is the time until which nodes keep the gateway that the topology gives them.
	heldUntil tick
	// listed is for how long a silent gateway stays selected, or 0 for ever.
	listed tick
}

// client is what one node knows of the gateways.
type client struct {
	// selected and stated are indexes of gateways, or -1.
	selected, stated int
	outbid           bool
	heard            []heardSpan
}

// heardSpan is when a gateway was first and last heard of. It is zero for an unknown one.
type heardSpan struct{ first, last tick }

// newGateways returns a selector among the gateways of some ids. Nodes keep the one that
// the topology gives them until heldUntil, and one that is silent for as long as listed.
func newGateways(n *network, ids []int, heldUntil, listed tick) *gateways {
	g := &gateways{net: n, rules: n.variant.Definition().Gateways(n.params), heldUntil: heldUntil, listed: listed, place: slices.Repeat([]int{-1}, len(n.nodes))}
	for i, id := range ids {
		mbit := float64(assumedBandwidth)
		if stated := n.wiring.topology.Details(id).Settings.GatewayBandwidth; stated.Stated {
			mbit = stated.Value
		}
		g.ids, g.place[id], g.bandwidths = append(g.ids, batman.NodeID(id)), i, append(g.bandwidths, int(math.Round(1000*mbit)))
	}
	for id := range n.nodes {
		c := client{stated: -1, heard: make([]heardSpan, len(g.ids))}
		if stated := n.wiring.topology.Details(id).Gateway; stated != topology.NoNode && g.place[id] < 0 {
			c.stated = g.place[stated]
		}
		g.clients = append(g.clients, c)
	}
	return g
}

func (g *gateways) begin() {
	for id := range g.clients {
		g.restart(batman.NodeID(id))
		g.clients[id].selected = g.clients[id].stated
	}
}

func (g *gateways) restart(id batman.NodeID) {
	c := &g.clients[id]
	c.selected, c.outbid = -1, false
	clear(c.heard)
}

func (g *gateways) isHeld(c *client, now tick) bool {
	return now < g.heldUntil && c.stated >= 0 && c.selected == c.stated
}

// view returns what a node knows of the gateway of an index.
func (g *gateways) view(id batman.NodeID, index int) batman.Gateway {
	node, gateway := g.net.nodes[id], g.ids[index]
	next := node.NextHop(gateway)
	if next == batman.NoSlot {
		return batman.Gateway{}
	}
	return batman.Gateway{Routed: true, Score: node.Ranking(gateway, next).Score, Bandwidth: g.bandwidths[index]}
}

// hear is called when a node has ranked an OGM of a gateway.
func (g *gateways) hear(id, gateway batman.NodeID, now tick) {
	c, index := &g.clients[id], g.place[gateway]
	if c.heard[index].last = now; c.heard[index].first == 0 {
		c.heard[index].first = now
	}
	if c.selected >= 0 && c.selected != index && !c.outbid && !g.isHeld(c, now) {
		c.outbid = g.rules.Outbids(g.view(id, index), g.view(id, c.selected))
	}
}

// elect lets the nodes select anew that have a reason to.
func (g *gateways) elect(now tick) {
	for id := range g.clients {
		c := &g.clients[id]
		if g.place[id] >= 0 || !g.net.running[id] || g.isHeld(c, now) {
			continue
		}
		if c.selected < 0 || c.outbid || c.heard[c.selected].last == 0 || g.listed > 0 && now-c.heard[c.selected].last > g.listed {
			c.selected, c.outbid = g.best(batman.NodeID(id)), false
		}
	}
}

// best returns the gateway of the highest merit, or -1. Among equals the kernel
// takes the one that it has heard of last.
func (g *gateways) best(id batman.NodeID) int {
	best, top, heard := -1, uint64(0), g.clients[id].heard
	for index := range g.ids {
		view := g.view(id, index)
		if merit := g.rules.Merit(view); view.Routed && (merit > top || merit == top && best >= 0 && heard[index].first > heard[best].first) {
			best, top = index, merit
		}
	}
	return best
}

// selection returns the gateway that a node has selected, or noNode.
func (g *gateways) selection(id batman.NodeID) batman.NodeID {
	if g == nil || g.clients[id].selected < 0 {
		return noNode
	}
	return g.ids[g.clients[id].selected]
}

// isGateway reports whether a node is among those to select from.
func (g *gateways) isGateway(id batman.NodeID) bool { return g.place[id] >= 0 }
