package batadv

import (
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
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
	expect.Equal(t, "failing, with no gateway at b and lone", routes.failingRoundTrips(n, selections), roundTripsOf(routerB, loneRouter))
	consulted := routes.consulted(roundTripPairs(selections))
	for a := range routes {
		if !consulted[a] || len(consulted) != len(routes) {
			t.Errorf("the round trip should consult just its four arrivals: %v", consulted)
		}
	}
	n.apply(sim.Event{Kind: sim.UplinkDown, Node: "a"})
	expect.Equal(t, "failing, with the way back dead", routes.failingRoundTrips(n, selections), roundTripsOf(routerA, routerB, loneRouter))
}

func roundTripsOf(routers ...int) map[pair]bool {
	trips := map[pair]bool{}
	for _, router := range routers {
		trips[roundTripOf(router)] = true
	}
	return trips
}

func TestEachRouterOfATownIsTimed(t *testing.T) {
	// Router a works from 4 s to 5 s, which is too short, and from 7 s on. Lone never comes back.
	o := newOutage(1, nil, roundTripsOf(routerA, loneRouter))
	for poll := 1; poll <= 150; poll++ {
		failing := roundTripsOf(loneRouter)
		failing[roundTripOf(routerA)] = poll < 40 || poll >= 50 && poll < 70
		o.poll(float64(poll)/10+0.004, failing)
	}
	expect.Equal(t, "the routers", o.byRouter(dialled(), nil).Routers, []RouterOutage{{"a", false, true, new(7.0)}, {"b", false, false, new(0.0)}, {"lone", false, true, nil}})
	expect.Equal(t, "the watch goes on", o.open(), true)
}
