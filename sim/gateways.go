package sim

import (
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// noNode stands for a node that is not known.
const noNode = batman.NodeID(batman.MaxNodes)

const (
	// assumedBandwidth is the Mbit/s of a gateway for which the topology gives none.
	assumedBandwidth = 1000
	// electionStep is how often the kernel looks whether a selection is due.
	electionStep = ticksPerUnit
)

// gateways lets each node that is no gateway select one, by its variant's rules.
type gateways struct {
	w     *world
	rules batman.GatewayRules
	ids   []batman.NodeID
	// place has each node's index in ids, or -1.
	place      []int
	bandwidths []int
	clients    []client // by node
	// heldUntil is the time until which nodes keep the gateway that the topology gives them.
	heldUntil tick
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

// selectsGateways reports whether the nodes of a variant have gateways to select from.
func (p *plan) selectsGateways(v batman.Variant) bool {
	return v.Definition().Gateways != nil && len(p.gateways) > 0
}

func (p *plan) planGateways() {
	p.gateways = slices.DeleteFunc(p.Topology.Gateways(), func(id int) bool { return id >= p.destinations() })
}

func newGateways(w *world) *gateways {
	p := w.plan
	g := &gateways{w: w, rules: w.variant.Definition().Gateways(p.Settings.Params), place: slices.Repeat([]int{-1}, len(w.nodes))}
	for i, id := range p.gateways {
		mbit := float64(assumedBandwidth)
		if stated := p.Topology.Details(id).Settings.GatewayBandwidth; stated.Stated {
			mbit = stated.Value
		}
		g.ids, g.place[id], g.bandwidths = append(g.ids, batman.NodeID(id)), i, append(g.bandwidths, int(math.Round(1000*mbit)))
	}
	for id := range w.nodes {
		c := client{stated: -1, heard: make([]heardSpan, len(g.ids))}
		if stated := p.Topology.Details(id).Gateway; stated != topology.NoNode && g.place[id] < 0 {
			c.stated = g.place[stated]
		}
		g.clients = append(g.clients, c)
	}
	// While links are first measured, any gateway may seem best. Nodes are let go
	// in time for the first event, so that it meets the gateways that they stay with.
	const settlingRounds = 2
	g.heldUntil = max(p.warmup, tick(p.Settings.Window)*p.longestInterval)
	if len(p.events) > 0 {
		g.heldUntil = min(g.heldUntil, ticks(p.events[0].At)-settlingRounds*p.longestInterval)
	}
	return g
}

func (g *gateways) begin() {
	for id := range g.clients {
		g.restart(batman.NodeID(id))
		g.clients[id].selected = g.clients[id].stated
	}
	g.w.schedule(electionStep, gatewayTimer, 0)
}

func (g *gateways) restart(id batman.NodeID) {
	c := &g.clients[id]
	c.selected, c.outbid = -1, false
	clear(c.heard)
}

func (g *gateways) isHeld(c *client) bool {
	return g.w.now < g.heldUntil && c.stated >= 0 && c.selected == c.stated
}

// view returns what a node knows of the gateway of an index.
func (g *gateways) view(id batman.NodeID, index int) batman.Gateway {
	node, gateway := g.w.nodes[id], g.ids[index]
	next := node.NextHop(gateway)
	if next == batman.NoSlot {
		return batman.Gateway{}
	}
	return batman.Gateway{Routed: true, Score: node.Ranking(gateway, next).Score, Bandwidth: g.bandwidths[index]}
}

// hear is called when a node has ranked an OGM of a gateway.
func (g *gateways) hear(id, gateway batman.NodeID) {
	c, index := &g.clients[id], g.place[gateway]
	if c.heard[index].last = g.w.now; c.heard[index].first == 0 {
		c.heard[index].first = g.w.now
	}
	if c.selected >= 0 && c.selected != index && !c.outbid && !g.isHeld(c) {
		c.outbid = g.rules.Outbids(g.view(id, index), g.view(id, c.selected))
	}
}

// elect lets the nodes select anew that have a reason to.
func (g *gateways) elect() {
	w := g.w
	w.schedule(w.now+electionStep, gatewayTimer, 0)
	// The kernel lists a silent originator for twice as long as its next hops.
	listed := 2 * ticks(w.plan.Settings.Forget)
	for id := range g.clients {
		c := &g.clients[id]
		if g.place[id] >= 0 || !w.running[id] || g.isHeld(c) {
			continue
		}
		if c.selected < 0 || c.outbid || c.heard[c.selected].last == 0 || listed > 0 && w.now-c.heard[c.selected].last > listed {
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

// selectedGateway returns the gateway that a node has selected, or noNode.
func (w *world) selectedGateway(id batman.NodeID) batman.NodeID {
	if w.gateways == nil || w.gateways.clients[id].selected < 0 {
		return noNode
	}
	return w.gateways.ids[w.gateways.clients[id].selected]
}
