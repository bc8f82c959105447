package tunnel

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/medium"
	"github.com/batlab/batlab/sim/internal/network"
)

// The timing of fastd, in seconds.
var (
	// staleTime is for how long a silent peer is kept.
	staleTime = clock.Ticks(90)
	// handshakePeriod is that of the timer which a router keeps for each server.
	handshakePeriod = clock.Between(17.5, 22.5)
	// firstHandshake is how soon the server that was just given up is tried again.
	firstHandshake = clock.Between(0, 3)
)

// dialler keeps up one tunnel of a router.
type dialler struct {
	router batman.NodeID
	// tunnel is the present one, or the last while the router is dialling.
	tunnel *network.Pair
	// due is when the dialler acts next, and 0 while its tunnel works.
	due clock.Tick
	// handshakes has, while the router is dialling, when it tries each server next.
	handshakes []clock.Tick
}

// Diallers keeps up the tunnels of all routers that redial.
type Diallers struct {
	run  *medium.Run
	plan *Plan
	wake func(at clock.Tick, index int)
	list []dialler
	// dialled counts the new tunnels of each server.
	dialled map[batman.NodeID]int
}

// NewDiallers returns diallers that ask, through wake, for calls of Dial.
func NewDiallers(run *medium.Run, plan *Plan, wake func(at clock.Tick, index int)) *Diallers {
	return &Diallers{run: run, plan: plan, wake: wake, dialled: map[batman.NodeID]int{}}
}

// Reset gives each tunnel that a run starts with its dialler.
func (ds *Diallers) Reset() {
	ds.list = ds.list[:0]
	clear(ds.dialled)
	for _, p := range ds.run.Pairs {
		if p.Router != network.NoNode && ds.plan.redials {
			ds.list = append(ds.list, dialler{router: p.Router, tunnel: p})
		}
	}
}

// passes reports whether a tunnel would carry a handshake both ways.
func (ds *Diallers) passes(p *network.Pair) bool {
	return p.Blocked&^network.ByHangUp == 0 && ds.run.Running[p.Server()] && p.Quality[0] > 0 && p.Quality[1] > 0
}

// Review starts the wait of each router whose tunnel has fallen silent, and
// ends that of each whose tunnel has come back in time.
func (ds *Diallers) Review() {
	for i := range ds.list {
		switch d := &ds.list[i]; {
		case d.handshakes != nil:
		case ds.passes(d.tunnel):
			d.due = 0
		case d.due == 0:
			d.due = ds.run.Now + staleTime
			ds.wake(d.due, i)
		}
	}
}

// Dial is called when a dialler may be due.
func (ds *Diallers) Dial(index int) {
	d := &ds.list[index]
	if d.due != ds.run.Now {
		return
	}
	servers := ds.plan.ServersOf[d.router]
	if d.handshakes == nil {
		ds.hangUp(d, servers)
	}
	for i, server := range servers {
		if d.handshakes[i] > ds.run.Now {
			continue
		}
		if d.handshakes[i] += handshakePeriod.Draw(&ds.run.Chance.Tunnels); ds.answers(d, server) {
			ds.connect(d, server)
			return
		}
	}
	d.due = slices.Min(d.handshakes)
	ds.wake(d.due, index)
}

// hangUp gives a tunnel up, and draws when the router first tries each server. For the
// server just given up that is soon. For each other one, fastd has a timer that is at
// any point of its period, and sends a handshake when that fires for the second time.
func (ds *Diallers) hangUp(d *dialler, servers []batman.NodeID) {
	ds.setEstablished(d.tunnel, false)
	for _, server := range servers {
		chance := &ds.run.Chance.Tunnels
		wait := clock.UpTo(handshakePeriod.Draw(chance)).Draw(chance) + handshakePeriod.Draw(chance)
		if server == d.tunnel.Server() {
			wait = firstHandshake.Draw(chance)
		}
		d.handshakes = append(d.handshakes, ds.run.Now+wait)
	}
}

// tunnelBetween returns the one that a router has or has had to a server, or nil.
func (ds *Diallers) tunnelBetween(router, server batman.NodeID) *network.Pair {
	for _, p := range ds.run.ByEnds[network.NewWire(router, server).Ends] {
		if p.Router == router {
			return p
		}
	}
	return nil
}

// answers reports whether a dialler would get a tunnel to a server now.
func (ds *Diallers) answers(d *dialler, server batman.NodeID) bool {
	if !ds.run.Running[d.router] {
		return false
	}
	if known := ds.tunnelBetween(d.router, server); known != nil {
		return known.Blocked&network.ByHangUp != 0 && ds.passes(known)
	}
	return ds.run.Running[server] && !ds.run.Offline[d.router] && !ds.run.Offline[server]
}

// connect makes a tunnel. A new one is as good and as fast as the router's first,
// since the router's own line decides that.
func (ds *Diallers) connect(d *dialler, server batman.NodeID) {
	p := ds.tunnelBetween(d.router, server)
	if p == nil {
		wires := ds.run.Wiring.Wires(ds.run.Variant)
		first := wires[slices.IndexFunc(wires, func(t network.Wire) bool { return t.Router == d.router })]
		made, entries := network.NewWire(d.router, server), ds.plan.entries[server]
		made.Router, made.VPN = d.router, true
		for _, ends := range [2][2]int{{made.End(d.router), first.End(d.router)}, {made.End(server), first.End(first.Server())}} {
			made.Quality[ends[0]], made.Rate[ends[0]] = first.Quality[ends[1]], first.Rate[ends[1]]
		}
		made.Interfaces[made.End(d.router)] = d.tunnel.Interfaces[d.tunnel.End(d.router)]
		made.Interfaces[made.End(server)] = entries[ds.dialled[server]%len(entries)]
		ds.dialled[server]++
		p = ds.run.AddPair(made)
	}
	d.tunnel, d.due, d.handshakes = p, 0, nil
	ds.setEstablished(p, true)
}

func (ds *Diallers) setEstablished(tunnel *network.Pair, established bool) {
	for end, id := range tunnel.Ends {
		ds.run.CountTunnel(id, tunnel.Interfaces[end], established)
	}
	ds.run.Block(tunnel, network.ByHangUp, !established)
}

// AnyWaiting reports whether a router is without a working tunnel.
func (ds *Diallers) AnyWaiting() bool {
	return slices.ContainsFunc(ds.list, func(d dialler) bool { return d.due != 0 })
}

// ComingIslands returns the islands as they can be once routers have redialled.
func (ds *Diallers) ComingIslands() [][]int {
	adjacency := ds.run.Adjacency()
	for i := range ds.list {
		d := &ds.list[i]
		for _, server := range ds.plan.ServersOf[d.router] {
			if d.due != 0 && ds.answers(d, server) {
				adjacency[d.router], adjacency[server] = append(adjacency[d.router], int(server)), append(adjacency[server], int(d.router))
			}
		}
	}
	return adjacency.Islands()
}
