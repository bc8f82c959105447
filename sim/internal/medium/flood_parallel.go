package medium

import (
	"cmp"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/network"
	"github.com/batlab/batlab/sim/internal/parallel"
	"github.com/batlab/batlab/sim/internal/routes"
)

// catchUpAll plays what was put off of some floods, on all of the run's cores.
// Floods share no state but counts, so the result is the same for any number.
func (d *unqueued) catchUpAll(ids []batman.NodeID) {
	// Handing the nodes to a further core costs about as much as a few floods.
	const leastWaiting = 256
	players, waiting := d.players, 0
	for _, id := range ids {
		waiting += len(d.floods[id].putOff)
	}
	if waiting < leastWaiting {
		players = players[:1]
	}
	for _, helper := range players[1:] {
		helper.follow(players[0])
	}
	parallel.For(len(players), len(ids), func(core, i int) { players[core].catchUp(ids[i]) })
	for _, helper := range players[1:] {
		helper.handBack(players[0])
	}
}

// follow makes a helper's run a copy of the main one. The copy shares the routing
// tables, but has its own output and its own counts, which start at 0.
func (p *floodPlayer) follow(main *floodPlayer) {
	if p.run == nil {
		nodes := len(main.run.Nodes)
		p.run = &Run{
			Network: &network.Network{Nodes: make([]*batman.Driver, nodes), Out: new(batman.Output)}, Routes: new(routes.Mirror),
			broadcasts: make([]int64, nodes), joined: make([]int64, nodes),
		}
	}
	r, own, ownNetwork := p.run, *p.run, *p.run.Network
	*r, *own.Network, *own.Routes = *main.run, *main.run.Network, main.run.Routes.Fork()
	r.Network, r.Routes, r.broadcasts, r.joined = own.Network, own.Routes, own.broadcasts, own.joined
	r.Nodes, r.Out = ownNetwork.Nodes, ownNetwork.Out
	r.Sent, r.Receptions = 0, 0
	for id, node := range main.run.Nodes {
		r.Nodes[id] = node.Twin(r.Nodes[id], r.Out)
	}
	clear(r.broadcasts)
	if p.putOffHere = 0; main.turns != nil {
		p.turns = main.turns.emptyCopy(p.turns)
	}
}

// handBack adds what a helper has counted to the main run.
func (p *floodPlayer) handBack(main *floodPlayer) {
	from, to := p.run, main.run
	to.Sent, to.Receptions, to.Failure = to.Sent+from.Sent, to.Receptions+from.Receptions, cmp.Or(to.Failure, from.Failure)
	to.Routes.Join(from.Routes)
	main.putOffHere += p.putOffHere
	for id, node := range to.Nodes {
		node.Rejoin(from.Nodes[id])
		to.broadcasts[id] += from.broadcasts[id]
		for i := 0; p.turns != nil && i < p.turns.kept; i++ {
			to.joined[id] += main.turns.join(batman.NodeID(id), p.turns.recent[id*p.turns.kept+i])
		}
	}
}

// playAhead plays, on all cores, the floods of the nodes that are about to send again.
// Each of those floods would otherwise be played on one core when its node sends.
func (d *unqueued) playAhead() {
	const batchesPerInterval = 8
	r := d.run
	if len(d.players) == 1 || r.Now < d.playedAhead {
		return
	}
	d.playedAhead, d.batch = r.Now+r.config.ShortestInterval/batchesPerInterval, d.batch[:0]
	for id, next := range r.NextOGM {
		if next < d.playedAhead {
			d.batch = append(d.batch, batman.NodeID(id))
		}
	}
	d.catchUpAll(d.batch)
}
