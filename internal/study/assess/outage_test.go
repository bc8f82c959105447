package assess

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// The kernel leaves a silent next hop after five intervals, or else when it purges it.
const fiveIntervals, purgeTime = 24, 200

func TestAnOutageLastsUntilTheWayBackWorksToo(t *testing.T) {
	o := drawn(t, "gw1 -c- gw2", "gw1 -v- n -v- gw2", "n [gateway=gw1]")
	o.Outages, o.Tries = 4, []string{"interval=2", "unnamed-interfaces=separate"}
	a := run(t, o)
	outage := a.Outages[0]
	if len(a.Outages) != 1 || outage.String() != "the link gw1 to n" || outage.Routes != 1 || outage.Runs != 24 || outage.RunsBack != 24 || outage.Sampled {
		t.Fatalf("got %+v", a.Outages)
	}
	expectNear(t, "the outage", outage.Seconds.Mean, purgeTime, 4)
	expectNear(t, "the outage with an interface for each tunnel", outage.WithSeparateInterfaces.Seconds.Mean, fiveIntervals, 2)
	faster, separate := a.Tries[0].Outages[0], a.Tries[1].Outages[0]
	// In an odd run, the node takes the other gateway and is back at once.
	expectNear(t, "the outage at an interval of 2 s", faster.Seconds.Mean, purgeTime, 10)
	if faster.Limit != 600 || outage.Limit != 600 || faster.NotBack != 0 || separate.WithSeparateInterfaces != nil {
		t.Errorf("got %+v and %+v", faster, separate)
	}
	o.Values["interval"] = "10"
	expect(t, "the limit at an interval of 10 s", meshOf(t, o).outageLimit(), 800)
}

func TestAServerWithAnInterfaceForEachPeerIsLeftAfterFiveIntervals(t *testing.T) {
	statements := []string{"p0 -c- p1"}
	for i := range 12 {
		statements = append(statements, fmt.Sprintf("gw -- p%d [type=vpn source_interface=t%[1]d target_interface=vpn]", i))
	}
	o := drawn(t, statements...)
	o.Outages = 1
	outage := run(t, o).Outages[0]
	if expectNear(t, "the outage", outage.Seconds.Mean, fiveIntervals, 2); outage.String() != "the uplink of p0" || outage.WithSeparateInterfaces != nil {
		t.Errorf("got %+v", outage)
	}
}

func TestAGatewaysDeathTakesThePurgeTimeOrWithAStableClassTwiceThat(t *testing.T) {
	o := drawn(t, "gw1 -c- gw2 -c- gw3", "gw1 -v- a", "gw1 -v- b", "gw2 -v- c", "gw1 -c- stuck", "a [gateway=gw1 clients=2]", "b [gateway=gw1 clients=3]")
	o.GatewayFailures, o.Tries = 1, []string{"gw-sel-class=2", "tunnels=fixed"}
	a := run(t, o)
	f := a.GatewayFailures[0]
	if len(a.GatewayFailures) != 1 || f.Gateway.Name != "gw1" || f.Nodes != 2 || f.Clients != 5 || f.CutOff != 1 || f.WithSeparateInterfaces != nil {
		t.Errorf("got %+v", a.GatewayFailures)
	}
	expectNear(t, "the time without a gateway", f.Seconds.Mean, purgeTime, 4)
	expectNear(t, "the time with class 2", a.Tries[0].GatewayFailures[0].Seconds.Mean, 2*purgeTime, 4)
	if fixed := a.Tries[1].GatewayFailures[0]; fixed.Nodes != 0 || fixed.Seconds != nil || fixed.Limit != 600 {
		t.Errorf("with fixed tunnels: %+v", fixed)
	}
}

func TestAServerThatIsNoGatewayIsRedialled(t *testing.T) {
	o := drawn(t, "s1 -c- gw -c- s2", "a -v- s1 -v- b", "c -v- s2 -v- d")
	o.Outages, o.GatewayFailures = 1, 1
	a := run(t, o)
	// fastd needs 110 to 130 s, and the routes then five intervals at each of two hops.
	if outage := a.Outages[0]; outage.String() != "s1" || outage.Routes != 2 || outage.Seconds.Mean < 160 || outage.Seconds.Mean > 190 {
		t.Errorf("got %+v with %+v", outage, outage.Seconds)
	}
	expect(t, "the nodes that the only gateway cuts off", a.GatewayFailures[0].CutOff, 6)
}

func TestTakingTheWayRoundAwayLeavesNothingToTime(t *testing.T) {
	o := drawn(t, "gw -c- a -c- b -c- gw")
	o.Outages, o.Tries = 1, []string{"remove-link=a,b"}
	if a := run(t, o); a.Outages[0].CutOff != 0 || a.Tries[0].Outages[0].Downtime != (Downtime{Limit: 600, CutOff: 1}) {
		t.Errorf("got %+v, and then %+v", a.Outages, a.Tries[0].Outages)
	}
}

func TestWithoutItsGatewayARouteIsTimedToTheNext(t *testing.T) {
	o := drawn(t, "gw1 -c- gw2", "gw1 -v- a", "gw2 -v- c", "a -w- b", "b -- c [quality=0.8]", "a [gateway=gw1]", "b [gateway=gw1]")
	o.Outages, o.Tries = 1, []string{"remove-node=gw1"}
	a := run(t, o)
	expectNear(t, "the first tries on the way round", a.Outages[0].FirstTry, 0.8, 0.001)
	if then := a.Tries[0].Outages[0]; then.RunsBack == 0 {
		t.Errorf("got %+v", then)
	}
}

func TestOneOfTwoParallelLinksFailsAlone(t *testing.T) {
	o := drawn(t, "gw -- a [type=wired source_interface=fast target_interface=fast]", "gw -- a [type=wifi source_interface=slow target_interface=slow quality=0.7]")
	o.Outages = 2
	a := run(t, o)
	if len(a.Outages) != 1 || a.Outages[0].String() != "the wired link a to gw on fast" || a.Outages[0].RunsBack == 0 {
		t.Errorf("got %+v", a.Outages)
	}
	o = drawn(t, "gw -- a [type=wifi quality=0.9]", "gw -- a [type=wifi quality=0.7]")
	o.Outages = 2
	if a = run(t, o); len(a.Outages) != 0 || !strings.Contains(a.Notes[0], "Merged 1 parallel link") {
		t.Errorf("links that nothing tells apart gave %+v and the notes %q", a.Outages, a.Notes)
	}
}

func TestEachMeshHasItsBusiestPointsAndNoneRepeatsAnother(t *testing.T) {
	o := drawn(t, "gw1 -- a -- b -- c -- d -- e -- f -- gw1", "c -- leaf", "gw2 -- x -- y -- gw2")
	var got []string
	m := meshOf(t, o)
	w, err := new(simulator).ways(t.Context(), m)
	must(t, err)
	for _, most := range []int{1, 9} {
		for _, b := range m.busiest(w, most) {
			got = append(got, fmt.Sprint(m.named(b.element), " ", len(b.routes)))
		}
	}
	want := []string{"the link a to gw1 4", "the link gw2 to x 1", "the link a to gw1 4", "the link f to gw1 3", "the link gw2 to x 1", "the link gw2 to y 1"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if gateways := m.busiestGateways(w, 1); len(gateways) != 2 {
		t.Errorf("got %v", gateways)
	}
}

func TestAnOutageIsThatOfTheWholeSimulation(t *testing.T) {
	o := drawn(t, slices.Concat(routers("gw1", "a", 5, ""), routers("gw2", "b", 5, ""),
		[]string{"gw1 -c- gw2", "a0 -w- m -w- n -w- o -w- p -w- b0", "m -w- q"})...)
	o.Outages, o.GatewayFailures = 1, 1
	a := run(t, o)
	details := o.Map.AllDetails()
	for _, n := range a.Nodes {
		if details[n.Node.Index].IsGateway = n.IsGateway; !n.IsGateway {
			details[n.Node.Index].Gateway = n.Gateway.Index
		}
	}
	g, err := o.Map.WithDetails(details)
	must(t, err)
	gateway := a.GatewayFailures[0]
	for event, want := range map[sim.Event]Downtime{a.Outages[0].Failure(): a.Outages[0].Downtime, {Kind: sim.NodeStop, Node: gateway.Gateway.Name}: gateway.Downtime} {
		e := sim.Experiment{Topology: g, Variants: []batman.Variant{o.Variant}, Settings: sim.Gluon()}
		event.At, e.Settings.Until, e.Settings.Runs = 400, 700, 8
		e.Dynamics.Events = []sim.Event{event}
		whole, err := sim.Run(t.Context(), e)
		must(t, err)
		got := whole.Results[0].Recoveries[0].Gateways
		expectNear(t, "the mean after "+event.String(), got.Mean.Mean, want.Seconds.Mean, 0.1*want.Seconds.Mean)
		expectNear(t, "the last after "+event.String(), got.Time.When.Mean, want.Longest.Mean, 0.1*want.Longest.Mean)
	}
}

func TestBetweenAllPairsBothWaysOfARouteAreTimed(t *testing.T) {
	g, err := topology.Generate("ring:15", 1)
	must(t, err)
	outage := run(t, Options{Map: g, Variant: Variants()[1], Outages: 1}).Outages[0]
	// V leaves a silent next hop when it is five numbers behind.
	if expectNear(t, "the outage", outage.Seconds.Mean, fiveIntervals, 3); outage.Routes != 56 || !outage.Sampled || outage.NotBack != 0 {
		t.Errorf("got %+v", outage)
	}
}

func TestALargeMeshIsTimedOnASampleWithItsWaysRound(t *testing.T) {
	statements := slices.Concat(routers("gw1", "a", 100, ""), routers("gw2", "b", 9, ""), []string{"gw1 -c- core -c- gw2", "a99 -w- m -w- n -w- b8", "n -w- o", "x -w- gw3"})
	m := meshOf(t, drawn(t, statements...))
	kept := func(e element, routes []*route) (nodes []string) {
		for _, c := range m.around(e, routes).connections {
			nodes = append(nodes, m.graph.Name(c.A), m.graph.Name(c.B))
		}
		return slices.Compact(slices.Sorted(slices.Values(nodes)))
	}
	gw1, a99 := m.id(t, "gw1"), m.id(t, "a99")
	got := kept(uplinkElement(a99), []*route{{m.id(t, "m"), gw1, []int{a99, gw1}}})
	expect(t, "the nodes that are kept", strings.Join(got, " "), "a0 a1 a99 b0 b1 b8 core gw1 gw2 m n o")

	busy := busyElement{element: nodeElement(gw1)}
	for i := range 100 {
		busy.routes = append(busy.routes, &route{m.id(t, fmt.Sprint("a", i)), gw1, []int{gw1}})
	}
	if sample := busy.timed(m); len(sample) != 40 || sample[1] != busy.routes[2] || sample[39] != busy.routes[97] {
		t.Errorf("the sample has %d routes", len(sample))
	}
}

func TestAWayRoundIsKeptHoweverLong(t *testing.T) {
	g, err := topology.Generate("ring:300", 1)
	must(t, err)
	m := meshOf(t, Options{Map: g, Variant: Variants()[0]})
	part := m.around(linkElement(linkOf(perfect(0, 1))), []*route{{1, 0, []int{0}}})
	expect(t, "the links that are kept", len(part.connections), 300)
}

func TestTheLongestIsAMaximumAndEachFigureCountsItsRuns(t *testing.T) {
	back := func(seconds ...float64) (run []sim.Downtime) {
		for _, s := range seconds {
			run = append(run, sim.Downtime{Seconds: s, Back: s > 0, FirstTry: min(s, 0.6)})
		}
		return run
	}
	got := sumUp([][]sim.Downtime{back(10, 30), nil, back(58, 0), back(0), back(601), nil}, 600)
	want := Downtime{
		Seconds: &sim.Summary{Mean: 39, Max: 58}, Longest: &sim.Summary{Mean: 44, Max: 58},
		NotBack: 0.5, NotBackRange: [2]float64{0, 1}, FirstTry: 0.4, Limit: 600, Runs: 6, RunsBroken: 4, RunsBack: 2,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	for d, want := range map[Downtime]bool{got: true, {}: false, {RunsBroken: 1, NotBack: 0.2, FirstTry: 0.1}: false, {RunsBroken: 1, FirstTry: 0.09}: true} {
		expect(t, fmt.Sprintf("whether %+v lasts", d), d.Lasts(), want)
	}
	// The standard error is 5, and Student's factor for four runs 3.1824.
	got = sumUp([][]sim.Downtime{back(5), back(5), back(5), back(25)}, 600)
	expect(t, "the interval", *got.Seconds.CI95, [2]float64{0, 25.9122})
}

func TestMoreRunsArePlayedWhereFewHaveTheRoute(t *testing.T) {
	o := drawn(t, "gw -c- a", "gw -- b [quality=0.5]", "a -c- b")
	m := meshOf(t, o)
	unused := linkElement(linkOf(m.between([2]int{m.id(t, "b"), m.id(t, "gw")})[0]))
	d, err := new(simulator).downtime(t.Context(), m, busyElement{unused, []*route{{m.id(t, "b"), m.id(t, "gw"), nil}}})
	if err != nil || d.Runs != 96 || d.RunsBroken != 0 || d.Seconds != nil {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestTheOtherFigureIsGivenOnlyIfItClearlyDiffers(t *testing.T) {
	timed := func(mean, reach float64) Downtime {
		return Downtime{Seconds: &sim.Summary{Mean: mean, CI95: &[2]float64{mean - reach, mean + reach}}}
	}
	for i, c := range []struct {
		a, b Downtime
		want bool
	}{
		{timed(200, 5), timed(24, 1), true}, {timed(24, 1), timed(200, 5), true}, {timed(200, 1), timed(155, 1), false},
		{timed(200, 60), timed(100, 60), false}, {timed(100, 60), timed(200, 60), false},
		{Downtime{NotBack: 1}, timed(24, 1), true}, {Downtime{NotBack: 1}, Downtime{NotBack: 1}, false},
		{Downtime{Seconds: &sim.Summary{Mean: 200}}, timed(24, 1), true},
	} {
		expect(t, fmt.Sprint("case ", i), c.a.differsFrom(c.b, 0.25), c.want)
	}
}

// Ten gateways stand in a line, each with three routers.
func TestAMeshOfManyGatewaysIsPlayedNearEachOne(t *testing.T) {
	var statements []string
	for i := range 10 {
		statements = append(statements, fmt.Sprintf("gw%d -c- gw%d", i, max(i-1, 1-i)))
		for _, router := range "abc" {
			statements = append(statements, fmt.Sprintf("gw%d -v- %c%d", i, router, i))
		}
	}
	o := drawn(t, statements...)
	o.GatewayFailures = 1
	a, m := run(t, o), meshOf(t, o)
	expect(t, "the way of a9", names(a.node("a9").Path), "gw9")
	expect(t, "the hubs near gw0, with gw9 on a way", names(m.refs(m.hubsNear(m.id(t, "gw0"), []int{m.id(t, "gw9")}))), "gw0 gw1 gw2 gw3 gw4 gw5 gw9")
	expectNear(t, "the outage of a gateway", a.GatewayFailures[0].Seconds.Mean, 200, 15)

	whole := drawn(t, append(statements, "a0 [gateway=gw9]")...)
	b := run(t, whole)
	expect(t, "the hops of a router that names a far gateway", len(b.node("a0").Path), 10)
	expectNear(t, "a typical uplink, beside that with all floods", a.Traffic.MedianUplinkGB, b.Traffic.MedianUplinkGB, 0.05*b.Traffic.MedianUplinkGB)
}

func TestOnlyAMeshOfManyEqualGatewaysThatNoNodeNamesIsPlayedNearEachOne(t *testing.T) {
	for _, c := range []struct {
		gateways int
		details  string
		want     bool
	}{{7, "", true}, {6, "", false}, {7, "a [gateway=gw1]", false}, {7, "gw1 [gw_bandwidth_mbit=10]", false}} {
		statements := []string{"gw0 -v- a", c.details}
		for i := range c.gateways - 1 {
			statements = append(statements, fmt.Sprintf("gw%d -c- gw%d", i, i+1))
		}
		expect(t, fmt.Sprint(c.gateways, " gateways ", c.details), meshOf(t, drawn(t, statements...)).usesNearestGateways, c.want)
	}
}

func TestBetweenAllPairsAnOutageIsTimedTowardTheFourBusiestDestinations(t *testing.T) {
	g, err := topology.Generate("ring:15", 1)
	must(t, err)
	busy := busyElement{element: nodeElement(0)}
	for destination, routes := range []int{1: 1, 2: 3, 3: 2, 4: 5, 5: 2, 6: 4} {
		for i := range routes {
			busy.routes = append(busy.routes, &route{node: 14 - i, destination: destination})
		}
	}
	timed := map[int]int{}
	for _, r := range busy.timed(meshOf(t, Options{Map: g, Variant: Variants()[0]})) {
		timed[r.destination]++
	}
	if diff := cmp.Diff(map[int]int{2: 3, 3: 2, 4: 5, 6: 4}, timed); diff != "" {
		t.Error(diff)
	}
}
