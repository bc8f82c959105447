package batadv

import "github.com/batlab/batlab/internal/base/stats"

// routerState is one reading of a router's tunnel server, its gateway and its way there and back.
type routerState struct {
	server, gateway int
	// trip is nil if the round trip does not work.
	trip *RoundTrip
}

// routerStates has the state of each running router.
type routerStates map[int]routerState

// roundTripPairs returns the pairs whose routes make up the routers' round trips.
func roundTripPairs(selections map[int]selection) []pair {
	var pairs []pair
	for router, s := range selections {
		pairs = append(pairs, pair{router, s.gateway}, pair{s.gateway, router})
	}
	return pairs
}

func newRouterStates(n *network, selections map[int]selection, t tables) routerStates {
	all := routerStates{}
	for _, router := range n.runningRouters() {
		s := routerState{server: n.serverOf(router), gateway: nobody}
		if selected, has := selections[router]; has {
			s.gateway, s.trip = selected.gateway, t.roundTrip(n, router, selected.gateway)
		}
		all[router] = s
	}
	return all
}

func (t tables) roundTrip(n *network, router, gateway int) *RoundTrip {
	out, back := t.workingPath(n, pair{router, gateway}), t.workingPath(n, pair{gateway, router})
	if out == nil || back == nil {
		return nil
	}
	relays := func(path []hop) (names []string) {
		for _, h := range path[1:] {
			names = append(names, n.Nodes[h.from.node].Name)
		}
		return names
	}
	return &RoundTrip{n.Nodes[gateway].Name, relays(out), relays(back)}
}

// roundTripOf stands for a router's round trip in an outage. It names no gateway,
// as that may change.
func roundTripOf(router int) pair { return pair{router, nobody} }

func (all routerStates) failing() map[pair]bool {
	failing := map[pair]bool{}
	for router, s := range all {
		if s.trip == nil {
			failing[roundTripOf(router)] = true
		}
	}
	return failing
}

// failover follows the routers of a town from its failure on.
type failover struct {
	network *network
	outage  *outage
	routers map[int]*RouterOutage
	// last is the latest reading, and lastAt its time.
	last   routerStates
	lastAt float64
}

func newFailover(n *network, before, after routerStates) *failover {
	f := &failover{network: n, outage: newOutage(n.Interval, before.failing(), after.failing()), routers: map[int]*RouterOutage{}, last: before}
	for router := range after {
		f.routers[router] = &RouterOutage{Node: n.Nodes[router].Name, Before: before[router].trip}
	}
	f.poll(0, after)
	return f
}

func (f *failover) poll(now float64, all routerStates) {
	f.outage.poll(now, all.failing())
	at := f.outage.timeOfPoll(f.outage.polls)
	for router, s := range all {
		r, last := f.routers[router], f.last[router]
		if last.trip == nil {
			r.Down = stats.Round(r.Down + at - f.lastAt)
		}
		if s.server != last.server {
			r.Servers = append(r.Servers, f.change(at, s.server))
		}
		if s.gateway != last.gateway {
			r.Gateways = append(r.Gateways, f.change(at, s.gateway))
		}
	}
	f.last, f.lastAt = all, at
}

func (f *failover) change(at float64, server int) Change {
	if server == nobody {
		return Change{At: at}
	}
	return Change{at, f.network.Nodes[server].Name}
}

// over reports whether there is nothing left to wait for.
func (f *failover) over() bool {
	return !f.outage.open() && f.lastAt >= alertIntervals*f.network.Interval
}

func (f *failover) result(delay float64) *Failure {
	failure := &Failure{Delay: stats.Round(delay), Watched: f.lastAt}
	for _, router := range f.network.runningRouters() {
		r := *f.routers[router]
		_, r.Broken = f.outage.broken[roundTripOf(router)]
		r.Time = f.outage.timeToMend(roundTripOf(router))
		failure.Routers = append(failure.Routers, r)
	}
	return failure
}
