package sim

import (
	"cmp"
	"slices"

	"github.com/batlab/batlab/batman"
)

// catchUpAll plays what was put off of some floods, on all of the run's cores.
// Floods share no state but counts, so the result is the same for any number.
func (d *unqueued) catchUpAll(ids []batman.NodeID) {
	// Handing the nodes to a further core costs about as much as a few floods.
	const leastWaiting = 256
	players, waiting := d.players, 0
	for _, id := range ids {
		waiting += len(d.floods[id].shelf)
	}
	if waiting < leastWaiting {
		players = players[:1]
	}
	for _, helper := range players[1:] {
		helper.follow(players[0])
	}
	inParallel(len(players), len(ids), func(core, i int) { players[core].catchUp(ids[i]) })
	for _, helper := range players[1:] {
		helper.handBack(players[0])
	}
}

// follow makes a helper's world a copy of the run's, with twins for nodes and
// with all counts at 0.
func (p *floodPlayer) follow(main *floodPlayer) {
	if p.w == nil {
		nodes := len(main.w.nodes)
		p.w = &world{
			network: &network{nodes: make([]*batman.Driver, nodes), out: new(batman.Output)}, routes: new(routes),
			broadcasts: make([]int64, nodes), joined: make([]int64, nodes),
		}
	}
	w, own, ownNetwork := p.w, *p.w, *p.w.network
	*w, *own.network, *own.routes = *main.w, *main.w.network, *main.w.routes
	w.network, w.routes, w.broadcasts, w.joined = own.network, own.routes, own.broadcasts, own.joined
	w.nodes, w.out = ownNetwork.nodes, ownNetwork.out
	w.sent, w.receptions, w.routes.changes, w.routes.edges = 0, 0, 0, nil
	for id, node := range main.w.nodes {
		w.nodes[id] = node.Twin(w.nodes[id], w.out)
	}
	clear(w.broadcasts)
	if p.shelvedHere = 0; main.turns != nil {
		p.turns = main.turns.emptyCopy(p.turns)
	}
}

// handBack adds what a helper has counted to the run's world.
func (p *floodPlayer) handBack(main *floodPlayer) {
	from, to := p.w, main.w
	to.sent, to.receptions, to.failure = to.sent+from.sent, to.receptions+from.receptions, cmp.Or(to.failure, from.failure)
	to.routes.changes, to.routes.edges = to.routes.changes+from.routes.changes, slices.Concat(to.routes.edges, from.routes.edges)
	main.shelvedHere += p.shelvedHere
	for id, node := range to.nodes {
		node.Rejoin(from.nodes[id])
		to.broadcasts[id] += from.broadcasts[id]
		for i := 0; p.turns != nil && i < p.turns.kept; i++ {
			to.joined[id] += main.turns.join(batman.NodeID(id), p.turns.recent[id*p.turns.kept+i])
		}
	}
}

// playAhead catches up with the floods of the nodes that send next, together.
// Little is then left of each for the moment when its node does.
func (d *unqueued) playAhead() {
	const batchesPerInterval = 8
	w := d.w
	if len(d.players) == 1 || w.now < d.playedAhead {
		return
	}
	d.playedAhead, d.batch = w.now+ticks(w.plan.Settings.IntervalMin)/batchesPerInterval, d.batch[:0]
	for id, next := range w.nextOGM {
		if next < d.playedAhead {
			d.batch = append(d.batch, batman.NodeID(id))
		}
	}
	d.catchUpAll(d.batch)
}
