package sim

import (
	"slices"

	"github.com/batlab/batlab/batman"
)

// Tunnels says what a router does when its tunnel to a server dies. Package
// topology says which links are tunnels.
type Tunnels string

// The zero Tunnels is Fixed.
const (
	// Fixed waits until the same tunnel works again.
	Fixed Tunnels = "fixed"
	// Redial gives the tunnel up and dials any server of the mesh, with the timing of fastd.
	Redial Tunnels = "redial"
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

// tunnelPlan is who can dial whom.
type tunnelPlan struct {
	// serversOf has, for each node, the servers of its mesh.
	serversOf [][]batman.NodeID
	// doors has, for each server, the interfaces on which it takes new tunnels, in turn.
	doors map[batman.NodeID][]uint8
	// spare marks, by node, the first of the interfaces that wait for a new tunnel.
	spare map[batman.NodeID]uint8
}

// endangers reports whether the dynamics can make a router give up a tunnel.
func (p *plan) endangers(tunnel wire) bool {
	return p.Dynamics.Churn != nil || slices.ContainsFunc(p.events, func(e plannedEvent) bool {
		onEnd := e.node == tunnel.ends[0] || e.node == tunnel.ends[1]
		return e.after != nil && e.ends() == tunnel.ends || onEnd && (e.Kind == UplinkDown || e.Kind == NodeStop && e.node != tunnel.router)
	})
}

func (p *plan) redials() bool { return p.Settings.Tunnels == Redial && !p.Dynamics.Static() }

func (p *plan) planTunnels(isServer []bool) {
	if p.Dynamics.Static() || !slices.Contains(isServer, true) {
		return
	}
	p.serversOf, p.doors, p.spare = make([][]batman.NodeID, len(isServer)), map[batman.NodeID][]uint8{}, map[batman.NodeID]uint8{}
	for _, island := range p.Topology.Adjacency().Islands() {
		var servers []batman.NodeID
		for _, id := range island {
			if isServer[id] {
				servers = append(servers, batman.NodeID(id))
			}
		}
		for _, id := range island {
			p.serversOf[id] = servers
		}
	}
	for id, is := range isServer {
		if is && p.redials() {
			p.planDoors(batman.NodeID(id))
		}
	}
}

// planDoors lets a server take new tunnels as it has those that it starts with:
// on the interface that most of them share, or each on a further one.
func (p *plan) planDoors(server batman.NodeID) {
	tunnels, callers := make([]int, len(p.interfaces[server])), 0
	for _, w := range p.physical {
		switch {
		case w.router == noNode:
		case w.server() == server:
			tunnels[w.interfaces[w.end(server)]]++
		case slices.Contains(p.serversOf[w.router], server) && p.endangers(w):
			callers++
		}
	}
	busiest, own := slices.Index(tunnels, slices.Max(tunnels)), p.interfaces[server]
	model, further := own[busiest], 0
	switch {
	case tunnels[busiest] == 0:
		model, further = batman.Interface{Medium: batman.VPN}, min(callers, 1)
		if p.Settings.UnnamedInterfaces == Separate {
			further = callers
		}
	case tunnels[busiest] == 1 && (slices.Contains(tunnels[busiest+1:], 1) || p.Settings.UnnamedInterfaces == Separate):
		further = callers
	}
	if room := p.interfaceLimit() - len(own); further > room {
		if further = room; !slices.Contains(p.crowded, p.Topology.Name(int(server))) {
			p.crowded = append(p.crowded, p.Topology.Name(int(server)))
		}
	}
	for i := range further {
		p.spare[server], p.doors[server] = uint8(len(own)), append(p.doors[server], uint8(len(own)+i))
	}
	if p.interfaces[server] = append(own, slices.Repeat([]batman.Interface{model}, further)...); further == 0 {
		p.doors[server] = []uint8{uint8(busiest)}
	}
}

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

func (w *world) beginTunnels() {
	w.diallers, w.dialled = w.diallers[:0], map[batman.NodeID]int{}
	for _, p := range w.pairs {
		if p.router != noNode && w.plan.redials() {
			w.diallers = append(w.diallers, dialler{router: p.router, tunnel: p})
		}
	}
}

// passes reports whether a tunnel would carry a handshake both ways.
func (w *world) passes(p *pair) bool {
	return p.blocked&^byHangUp == 0 && w.running[p.server()] && p.quality[0] > 0 && p.quality[1] > 0
}

// reviewTunnels starts the wait of each router whose tunnel has fallen silent, and
// ends that of each whose tunnel has come back in time.
func (w *world) reviewTunnels() {
	for i := range w.diallers {
		switch d := &w.diallers[i]; {
		case d.handshakes != nil:
		case w.passes(d.tunnel):
			d.due = 0
		case d.due == 0:
			d.due = w.now + staleTime
			w.schedule(d.due, tunnelTimer, i)
		}
	}
}

// dial is called when a dialler may be due.
func (w *world) dial(index int) {
	d := &w.diallers[index]
	if d.due != w.now {
		return
	}
	servers := w.plan.serversOf[d.router]
	if d.handshakes == nil {
		w.hangUp(d, servers)
	}
	for i, server := range servers {
		if d.handshakes[i] > w.now {
			continue
		}
		if d.handshakes[i] += handshakePeriod.draw(&w.chance.tunnels); w.answers(d, server) {
			w.connect(d, server)
			return
		}
	}
	d.due = slices.Min(d.handshakes)
	w.schedule(d.due, tunnelTimer, index)
}

// hangUp gives a tunnel up. The timer for each other server is then at any point
// of its period, and sends a handshake only when it fires for the second time.
func (w *world) hangUp(d *dialler, servers []batman.NodeID) {
	w.setEstablished(d.tunnel, false)
	for _, server := range servers {
		chance := &w.chance.tunnels
		wait := uniform{width: uint64(handshakePeriod.draw(chance))}.draw(chance) + handshakePeriod.draw(chance)
		if server == d.tunnel.server() {
			wait = firstHandshake.draw(chance)
		}
		d.handshakes = append(d.handshakes, w.now+wait)
	}
}

// tunnelBetween returns the one that a router has or has had to a server, or nil.
func (w *world) tunnelBetween(router, server batman.NodeID) *pair {
	for _, p := range w.byEnds[newWire(router, server).ends] {
		if p.router == router {
			return p
		}
	}
	return nil
}

// answers reports whether a dialler would get a tunnel to a server now.
func (w *world) answers(d *dialler, server batman.NodeID) bool {
	if !w.running[d.router] {
		return false
	}
	if known := w.tunnelBetween(d.router, server); known != nil {
		return known.blocked&byHangUp != 0 && w.passes(known)
	}
	return w.running[server] && !w.offline[d.router] && !w.offline[server]
}

// connect makes a tunnel. A new one is as good and as fast as the router's first,
// since the router's own line decides that.
func (w *world) connect(d *dialler, server batman.NodeID) {
	p := w.tunnelBetween(d.router, server)
	if p == nil {
		first := w.plan.wires(w.variant)[slices.IndexFunc(w.plan.wires(w.variant), func(t wire) bool { return t.router == d.router })]
		made, doors := newWire(d.router, server), w.plan.doors[server]
		made.router, made.vpn = d.router, true
		for _, ends := range [2][2]int{{made.end(d.router), first.end(d.router)}, {made.end(server), first.end(first.server())}} {
			made.quality[ends[0]], made.rate[ends[0]] = first.quality[ends[1]], first.rate[ends[1]]
		}
		made.interfaces[made.end(d.router)] = d.tunnel.interfaces[d.tunnel.end(d.router)]
		made.interfaces[made.end(server)] = doors[w.dialled[server]%len(doors)]
		w.dialled[server]++
		p = w.addPair(made)
	}
	d.tunnel, d.due, d.handshakes = p, 0, nil
	w.setEstablished(p, true)
}

func (w *world) setEstablished(tunnel *pair, established bool) {
	for end, id := range tunnel.ends {
		w.countTunnel(id, tunnel.interfaces[end], established)
	}
	w.block(tunnel, byHangUp, !established)
}

// setOffline cuts all VPN links of a node, or lets them work again.
func (w *world) setOffline(id batman.NodeID, offline bool) {
	w.offline[id] = offline
	for _, p := range w.pairs {
		if p.vpn && (p.ends[0] == id || p.ends[1] == id) {
			w.block(p, byUplink, w.offline[p.ends[0]] || w.offline[p.ends[1]])
		}
	}
}

// comingIslands returns the islands as they can be once routers have redialled.
func (w *world) comingIslands() [][]int {
	if !slices.ContainsFunc(w.diallers, func(d dialler) bool { return d.due != 0 }) {
		return w.meter.currentIslands()
	}
	adjacency := w.adjacency()
	for i := range w.diallers {
		d := &w.diallers[i]
		for _, server := range w.plan.serversOf[d.router] {
			if d.due != 0 && w.answers(d, server) {
				adjacency[d.router], adjacency[server] = append(adjacency[d.router], int(server)), append(adjacency[server], int(d.router))
			}
		}
	}
	return adjacency.Islands()
}
