package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
)

// The timing of fastd, in seconds.
var (
	// staleTime is for how long a silent peer is kept.
	staleTime = ticks(90)
	// handshakePeriod is that of the timer which a router keeps for each server.
	handshakePeriod = between(17.5, 22.5)
	// firstHandshake is how soon the server that was just given up is tried again.
	firstHandshake = between(0, 3)
)

// dialler keeps up one tunnel of a router.
type dialler struct {
	router batman.NodeID
	// tunnel is the present one, or the last while the router is dialling.
	tunnel *pair
	// due is when the dialler acts next, and 0 while its tunnel works.
	due tick
	// handshakes has, while the router is dialling, when it tries each server next.
	handshakes []tick
}

// diallers keeps up the tunnels of all routers that redial.
type diallers struct {
	run  *liveRun
	plan *tunnelPlan
	wake func(at tick, index int)
	list []dialler
	// dialled counts the new tunnels of each server.
	dialled map[batman.NodeID]int
}

// newDiallers returns diallers that ask, through wake, for calls of Dial.
func newDiallers(run *liveRun, plan *tunnelPlan, wake func(at tick, index int)) *diallers {
	return &diallers{run: run, plan: plan, wake: wake, dialled: map[batman.NodeID]int{}}
}

// reset gives each tunnel that a run starts with its dialler.
func (ds *diallers) reset() {
	ds.list = ds.list[:0]
	clear(ds.dialled)
	for _, p := range ds.run.pairs {
		if p.router != noNode && ds.plan.redials {
			ds.list = append(ds.list, dialler{router: p.router, tunnel: p})
		}
	}
}

// passes reports whether a tunnel would carry a handshake both ways.
func (ds *diallers) passes(p *pair) bool {
	return p.blocked&^byHangUp == 0 && ds.run.running[p.server()] && p.quality[0] > 0 && p.quality[1] > 0
}

// review starts the wait of each router whose tunnel has fallen silent, and
// ends that of each whose tunnel has come back in time.
func (ds *diallers) review() {
	for i := range ds.list {
		switch d := &ds.list[i]; {
		case d.handshakes != nil:
		case ds.passes(d.tunnel):
			d.due = 0
		case d.due == 0:
			d.due = ds.run.now + staleTime
			ds.wake(d.due, i)
		}
	}
}

// dial is called when a dialler may be due.
func (ds *diallers) dial(index int) {
	d := &ds.list[index]
	if d.due != ds.run.now {
		return
	}
	servers := ds.plan.serversOf[d.router]
	if d.handshakes == nil {
		ds.hangUp(d, servers)
	}
	for i, server := range servers {
		if d.handshakes[i] > ds.run.now {
			continue
		}
		if d.handshakes[i] += handshakePeriod.draw(&ds.run.chance.tunnels); ds.answers(d, server) {
			ds.connect(d, server)
			return
		}
	}
	d.due = slices.Min(d.handshakes)
	ds.wake(d.due, index)
}

// hangUp gives a tunnel up. The timer for each other server is then at any point
// of its period, and sends a handshake only when it fires for the second time.
func (ds *diallers) hangUp(d *dialler, servers []batman.NodeID) {
	ds.setEstablished(d.tunnel, false)
	for _, server := range servers {
		chance := &ds.run.chance.tunnels
		wait := upTo(handshakePeriod.draw(chance)).draw(chance) + handshakePeriod.draw(chance)
		if server == d.tunnel.server() {
			wait = firstHandshake.draw(chance)
		}
		d.handshakes = append(d.handshakes, ds.run.now+wait)
	}
}

// tunnelBetween returns the one that a router has or has had to a server, or nil.
func (ds *diallers) tunnelBetween(router, server batman.NodeID) *pair {
	for _, p := range ds.run.byEnds[newWire(router, server).ends] {
		if p.router == router {
			return p
		}
	}
	return nil
}

// answers reports whether a dialler would get a tunnel to a server now.
func (ds *diallers) answers(d *dialler, server batman.NodeID) bool {
	if !ds.run.running[d.router] {
		return false
	}
	if known := ds.tunnelBetween(d.router, server); known != nil {
		return known.blocked&byHangUp != 0 && ds.passes(known)
	}
	return ds.run.running[server] && !ds.run.offline[d.router] && !ds.run.offline[server]
}

// connect makes a tunnel. A new one is as good and as fast as the router's first,
// since the router's own line decides that.
func (ds *diallers) connect(d *dialler, server batman.NodeID) {
	p := ds.tunnelBetween(d.router, server)
	if p == nil {
		wires := ds.run.wiring.wires(ds.run.variant)
		first := wires[slices.IndexFunc(wires, func(t wire) bool { return t.router == d.router })]
		made, doors := newWire(d.router, server), ds.plan.doors[server]
		made.router, made.vpn = d.router, true
		for _, ends := range [2][2]int{{made.end(d.router), first.end(d.router)}, {made.end(server), first.end(first.server())}} {
			made.quality[ends[0]], made.rate[ends[0]] = first.quality[ends[1]], first.rate[ends[1]]
		}
		made.interfaces[made.end(d.router)] = d.tunnel.interfaces[d.tunnel.end(d.router)]
		made.interfaces[made.end(server)] = doors[ds.dialled[server]%len(doors)]
		ds.dialled[server]++
		p = ds.run.addPair(made)
	}
	d.tunnel, d.due, d.handshakes = p, 0, nil
	ds.setEstablished(p, true)
}

func (ds *diallers) setEstablished(tunnel *pair, established bool) {
	for end, id := range tunnel.ends {
		ds.run.countTunnel(id, tunnel.interfaces[end], established)
	}
	ds.run.block(tunnel, byHangUp, !established)
}

// anyWaiting reports whether a router is without a working tunnel.
func (ds *diallers) anyWaiting() bool {
	return slices.ContainsFunc(ds.list, func(d dialler) bool { return d.due != 0 })
}

// comingIslands returns the islands as they can be once routers have redialled.
func (ds *diallers) comingIslands() [][]int {
	adjacency := ds.run.adjacency()
	for i := range ds.list {
		d := &ds.list[i]
		for _, server := range ds.plan.serversOf[d.router] {
			if d.due != 0 && ds.answers(d, server) {
				adjacency[d.router], adjacency[server] = append(adjacency[d.router], int(server)), append(adjacency[server], int(d.router))
			}
		}
	}
	return adjacency.Islands()
}
