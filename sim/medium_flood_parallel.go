package sim

import (
	"cmp"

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
	if p.run == nil {
		nodes := len(main.run.nodes)
		p.run = &liveRun{
			network: &network{nodes: make([]*batman.Driver, nodes), out: new(batman.Output)}, routes: new(routes),
			broadcasts: make([]int64, nodes), joined: make([]int64, nodes),
		}
	}
	r, own, ownNetwork := p.run, *p.run, *p.run.network
	*r, *own.network, *own.routes = *main.run, *main.run.network, main.run.routes.fork()
	r.network, r.routes, r.broadcasts, r.joined = own.network, own.routes, own.broadcasts, own.joined
	r.nodes, r.out = ownNetwork.nodes, ownNetwork.out
	r.sent, r.receptions = 0, 0
	for id, node := range main.run.nodes {
		r.nodes[id] = node.Twin(r.nodes[id], r.out)
	}
	clear(r.broadcasts)
	if p.shelvedHere = 0; main.turns != nil {
		p.turns = main.turns.emptyCopy(p.turns)
	}
}

// handBack adds what a helper has counted to the run's world.
func (p *floodPlayer) handBack(main *floodPlayer) {
	from, to := p.run, main.run
	to.sent, to.receptions, to.failure = to.sent+from.sent, to.receptions+from.receptions, cmp.Or(to.failure, from.failure)
	to.routes.join(from.routes)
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
	r := d.run
	if len(d.players) == 1 || r.now < d.playedAhead {
		return
	}
	d.playedAhead, d.batch = r.now+r.config.shortestInterval/batchesPerInterval, d.batch[:0]
	for id, next := range r.nextOGM {
		if next < d.playedAhead {
			d.batch = append(d.batch, batman.NodeID(id))
		}
	}
	d.catchUpAll(d.batch)
}
