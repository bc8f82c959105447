package sim

import (
	"fmt"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

func TestARouteHasItsPathLinksAndChances(t *testing.T) {
	e := town(t, "iv", "a -- b [type=wifi quality=0.9 bandwidth_mbit=20]; b -- c [type=wired quality=0.8 bandwidth_mbit=50]; c -- d [type=wired]")
	e.Settings.Retries, e.Settings.Until = 1, 400
	end, _ := lastSample(t, e, "a")
	r := end.Route(0, 2, nil)
	expect.Equal(t, "path and links", [][]int{r.Path, r.Links}, [][]int{{1, 2}, {0, 1}})
	expect.Near(t, "first try", r.FirstTry, 0.9*0.8, 1e-12)
	expect.Near(t, "delivery, with a retry over the air", r.Delivery, 0.99*0.8, 1e-12)
	expect.Equal(t, "throughput", r.Throughput, 20.0)
	expect.Equal(t, "the score of a perfect link", end.Route(3, 2, nil).Score, batman.MaxQuality)
	expect.Equal(t, "the gateway", end.Gateway(0), topology.NoNode)

	e.Dynamics.Events = []Event{{At: 400, Kind: LinkDown, Node: "b", Peer: "c"}}
	end, _ = lastSample(t, e, "a")
	r = end.Route(0, 3, nil)
	expect.Equal(t, "a broken route", r, Route{Path: []int{1, 2}, Links: []int{0, 1}, Score: r.Score})
}

func TestSharesOfNextHopsCoverTheSamplesFromTheWarmUpOn(t *testing.T) {
	// Of the samples at 20, 30, 40 and 50, b has a route in the last three. It goes through c in the last.
	e := experiment(t, "line:2", Mesh(), "literal")
	e.Topology, e.Routes = readDOT(t, "a -- c; b"), &RouteSelection{Nodes: []string{"b"}, Destinations: []string{"a"}}
	e.Settings.Window, e.Settings.Warmup, e.Settings.Sample, e.Settings.Until, e.Settings.Runs = 2, 20, 10, 50, 3
	e.Dynamics.Events = []Event{
		{At: 21, Kind: LinkUp, Node: "a", Peer: "b"}, {At: 41, Kind: LinkDown, Node: "a", Peer: "b"}, {At: 41, Kind: LinkUp, Node: "c", Peer: "b"},
	}
	got := run(t, e).Results[0].Routes
	expectWithin(t, "the score", got[0].Score, 1, 2)
	expect.Equal(t, "shares", got, []RouteShares{
		{Node: "b", Destination: "a", Present: 0.75, Hops: map[string]float64{"a": 0.666666667, "c": 0.333333333}, Score: got[0].Score},
	})
}

func TestWatchSeesEachRunAsObserveDoes(t *testing.T) {
	e := experiment(t, "ring:4", Paper(), "literal", "alternative")
	e.Settings.Runs, e.Settings.Loss, e.Jobs = 3, 0.2, 1
	watched, replayed := map[string]float64{}, map[string]float64{}
	into := func(sent map[string]float64, v batman.Variant, run int) Observer {
		return Observer{Sample: func(s Snapshot) { sent[fmt.Sprint(v.Name(), run)] = s.Metrics["ogms_sent"] }}
	}
	e.Watch = func(v batman.Variant, run int) Observer { return into(watched, v, run) }
	run(t, e)
	for _, v := range e.Variants {
		for number := range 3 {
			expect.NoError(t, Observe(t.Context(), e, v, number, into(replayed, v, number)))
		}
	}
	expect.Equal(t, "OGMs by run", watched, replayed)
	for _, number := range []int{-1, 3} {
		expect.Error(t, Observe(t.Context(), e, e.Variants[0], number, Observer{}), "use 0 to 2")
	}
}
