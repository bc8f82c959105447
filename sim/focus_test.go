package sim

import (
	"fmt"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

// focusedTown has three gateways in a line, which are its first nodes. The first has 40
// routers on tunnels, of which some are also neighbours over the air.
func focusedTown(t *testing.T, variant string) Experiment {
	statements := "gw1 -- gw2 -- gw3 [type=wired]"
	for i := range 40 {
		statements += fmt.Sprintf("; gw1 -- r%02d", i)
	}
	e := town(t, variant, statements+"; r00 -- r01 -- s [type=wifi]; gw3 -- z")
	e.Settings.Runs, e.Settings.Window, e.Settings.Warmup, e.Settings.Until = 1, 8, 70, 120
	return e
}

func TestAFocusFindsTheRoutesOfAWholeRunAndEstimatesItsTraffic(t *testing.T) {
	for _, variant := range []string{"adv-iv", "adv-v"} {
		e := focusedTown(t, variant)
		whole, _ := lastSample(t, e, "gw1")
		// The flood of the router r00 stands for those of all 42.
		e.Focus = &Focus{StandsFor: []float64{1, 1, 1, 42}, From: 50}
		focused, _ := lastSample(t, e, "gw1")
		for node := range e.Topology.Len() {
			for destination := range 4 {
				got, want := focused.Route(node, destination, nil), whole.Route(node, destination, nil)
				expect.Equal(t, fmt.Sprint(variant, ": the path from ", node, " to ", destination), got.Path, want.Path)
			}
		}
		expect.Equal(t, "next hops", focused.Metrics["next_hops"], 4.0*44)
		for key, tolerance := range map[string]float64{"frames_per_node_second": 0.2, "wire_bytes_per_node_second": 0.1} {
			expect.Near(t, variant+": "+key, focused.Metrics[key]/whole.Metrics[key], 1, tolerance)
		}
	}
}

func TestBeforeTheFloodsOfAFocusNodesOnlyMeasureTheirLinks(t *testing.T) {
	e := focusedTown(t, "adv-iv")
	e.Focus, e.Settings.Sample = &Focus{StandsFor: []float64{1}, From: 60}, 60
	series := run(t, e).Results[0].Series.Metrics
	expect.Equal(t, "undetected links and next hops at 60", []float64{series["undetected_links"][1].Mean, series["next_hops"][1].Mean}, []float64{0, 0})
	expect.Equal(t, "next hops at 120", series["next_hops"][2].Mean, 44.0)
}

func TestTheFloodOfAGatewayCanEndAtTheNext(t *testing.T) {
	e := focusedTown(t, "adv-iv")
	e.Focus = &Focus{StandsFor: []float64{1, 1, 1, 1}, NearestGateways: true}
	end, z := lastSample(t, e, "z")
	var works []bool
	for destination := range 4 {
		works = append(works, end.Route(z, destination, nil).Works)
	}
	expect.Equal(t, "the routes of z to gw1, gw2, gw3 and r00", works, []bool{false, false, true, true})
}

func TestAFocusTimesItsRoundTripsAndCountsChangesOfNextHop(t *testing.T) {
	e := town(t, "adv-v", "edge [type=wired]; a -- b; a -- c; a -- x [quality=0.9]; x -- b; a -- d",
		Event{At: 100, Kind: LinkDown, Node: "a", Peer: "b"}, Event{At: 100, Kind: LinkDown, Node: "a", Peer: "d"})
	e.Settings.Warmup, e.Settings.Until = 50, 400
	e.Focus = &Focus{StandsFor: []float64{1, 1, 1, 1}, RoundTrips: [][2]int{{1, 0}, {2, 0}, {3, 0}}}
	var end Snapshot
	var downtimes []Downtime
	expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{
		Sample: func(s Snapshot) { end = s }, Recovered: func(d []Downtime) { downtimes = d },
	}))
	// The way of c never broke, and d is cut off for good. V leaves a dead next hop after five OGMs.
	if len(downtimes) != 1 || downtimes[0].Node != 1 || !downtimes[0].Back || downtimes[0].FirstTry != 0.9 {
		t.Fatalf("got %+v", downtimes)
	}
	expectWithin(t, "the downtime", downtimes[0].Seconds, 20, 35)
	expect.Equal(t, "changes of b and c", []int{end.Route(1, 0, nil).Changes, end.Route(2, 0, nil).Changes}, []int{1, 0})
}
