package batadv

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/sim"
)

func TestARoundTripNeedsBothWays(t *testing.T) {
	radioA, radioB, tapB, southTap := port{routerA, 1}, port{routerB, 1}, port{routerB, 2}, port{south, 2}
	southCable, northCable, northTap, tapA := port{south, 1}, port{north, 1}, port{north, 2}, port{routerA, 2}
	routes := tables{
		{port{routerA, ownPackets}, south}: {radioA, radioB},
		{radioB, south}:                    {tapB, southTap},
		{port{south, ownPackets}, routerA}: {southCable, northCable},
		{northCable, routerA}:              {northTap, tapA},
	}
	n, selections := dialled(), map[int]selection{routerA: {south, routerB}}
	want := &RoundTrip{Gateway: "south", Out: []string{"b"}, Back: []string{"north"}}
	if diff := cmp.Diff(want, newRouterStates(n, selections, routes)[routerA].trip); diff != "" {
		t.Error(diff)
	}
	consulted := routes.consulted(roundTripPairs(selections))
	for a := range routes {
		if !consulted[a] || len(consulted) != len(routes) {
			t.Errorf("the round trip should consult just its four arrivals: %v", consulted)
		}
	}
	n.apply(sim.Event{Kind: sim.UplinkDown, Node: "a"})
	if got := newRouterStates(n, selections, routes)[routerA]; got != (routerState{server: north, gateway: south}) {
		t.Errorf("the way back should be dead, though a still has its session: %+v", got)
	}
}

func TestFailoverTimesEachRouter(t *testing.T) {
	n := dialled()
	n.Interval = 1
	toNorth, toSouth := &RoundTrip{Gateway: "north"}, &RoundTrip{Gateway: "south"}
	before := routerStates{routerA: {north, north, toNorth}, routerB: {south, south, toSouth}, loneRouter: {north, north, toNorth}}
	// Router a loses its tunnel at 2 s and has another at 3 s. It works from 4 s to
	// 5 s, which is too short, and from 7 s on. Lone never comes back.
	at := func(poll int) routerStates {
		a := routerState{north, north, nil}
		switch {
		case poll >= 70 || poll >= 40 && poll < 50:
			a = routerState{south, south, toSouth}
		case poll >= 50:
			a = routerState{south, south, nil}
		case poll >= 30:
			a.server = south
		case poll >= 20:
			a.server = nobody
		}
		return routerStates{routerA: a, routerB: before[routerB], loneRouter: {north, north, nil}}
	}
	f := newFailover(n, before, at(0))
	for poll := 1; poll <= 150; poll++ {
		f.poll(float64(poll)/10+0.004, at(poll))
	}
	want := &Failure{Delay: 3, Watched: 15, Routers: []RouterOutage{
		{Node: "a", Before: toNorth, Broken: true, Time: new(7.0), Down: 6, Servers: []Change{{2, ""}, {3, "south"}}, Gateways: []Change{{4, "south"}}},
		{Node: "b", Before: toSouth, Time: new(0.0)},
		{Node: "lone", Before: toNorth, Broken: true, Down: 15},
	}}
	if diff := cmp.Diff(want, f.result(3)); diff != "" || f.over() {
		t.Errorf("the watch should go on for lone: %s", diff)
	}
}
