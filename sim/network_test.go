package sim

import (
	"context"
	"errors"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim/internal/medium"
	"github.com/batlab/batlab/sim/internal/recovery"
	"github.com/batlab/batlab/topology"
)

// meshOn returns an experiment with the preset mesh, on nodes named from "0".
func meshOn(t *testing.T, nodes int, pairs ...topology.Pair) Experiment {
	e := experiment(t, "line:1", Mesh(), "literal")
	named := make([]topology.Node, nodes)
	for id := range named {
		named[id].Name = strconv.Itoa(id)
	}
	var links []topology.Link
	for _, p := range pairs {
		links = append(links, topology.Link{From: p.A, To: p.B, Quality: p.AToB})
		if p.BToA > 0 {
			links = append(links, topology.Link{From: p.B, To: p.A, Quality: p.BToA})
		}
	}
	var err error
	e.Topology, err = topology.New(named, links)
	expect.NoError(t, err)
	return e
}

func pairOf(a, b int, there, back float64) topology.Pair {
	return topology.Pair{A: a, B: b, AToB: there, BToA: back}
}

func TestLossAndDeliveryOnTwoNodesByHand(t *testing.T) {
	e := meshOn(t, 2, pairOf(0, 1, 0.8, 0.5))
	e.Settings.Loss, e.Settings.Runs = 0.25, 400
	r := run(t, e).Results[0]
	// A frame arrives with 0.8 x 0.75 = 0.6 one way, and 0.5 x 0.75 = 0.375 the other.
	expectMean(t, r, "delivery", (0.6+0.375)/2, 1e-9)
	expectMean(t, r, "best_delivery", (0.6+0.375)/2, 1e-9)
	// Each node sends one OGM a second, and echoes those that it hears.
	expectMean(t, r, "ogms_per_node_second", (2+0.6+0.375)/2, 0.01)
	// A link is undetected if none of the last ten OGMs came back, with 0.6 x 0.375 each.
	expectMean(t, r, "undetected_links", 2*math.Pow(1-0.6*0.375, 10), 0.06)
}

func TestDeliveryOnThreeNodesByHand(t *testing.T) {
	line := run(t, meshOn(t, 3, pairOf(0, 1, 0.9, 0.8), pairOf(1, 2, 0.7, 1))).Results[0]
	expectMean(t, line, "delivery", (0.9+0.8+0.7+1+0.9*0.7+1*0.8)/6, 1e-9)

	// Node 0 hears every OGM of node 2 first on their link, and so sends over it,
	// with 0.5, where the way through node 1 has 0.9 x 0.9.
	e := meshOn(t, 3, pairOf(0, 1, 0.9, 1), pairOf(1, 2, 0.9, 1), pairOf(0, 2, 0.5, 1))
	e.Settings.LinkTimeout = 1000
	triangle := run(t, e).Results[0]
	expectMean(t, triangle, "delivery", (0.9+1+0.9+1+0.5+1)/6, 1e-9)
	expectMean(t, triangle, "best_delivery", (0.9+1+0.9+1+0.81+1)/6, 1e-9)
}

func TestOneWayLinksAndIslandsAreNotConnected(t *testing.T) {
	r := run(t, meshOn(t, 4, pairOf(0, 1, 1, 1), pairOf(1, 2, 1, 0))).Results[0]
	for key, want := range map[string]float64{"next_hops": 2, "missing_routes": 0, "undetected_links": 0, "delivery": 1} {
		expectMean(t, r, key, want, 0)
	}
}

func TestRoutesAreJudgedAgainstTheNetworkOfTheMoment(t *testing.T) {
	e := experiment(t, "ring:5", Mesh(), "literal")
	e.Dynamics.Events = []Event{{At: 100, Kind: LinkDown, Node: "0", Peer: "1"}}
	r := run(t, e).Results[0]
	// Of 20 routes, those between 0 and 1, 0 and 2, and 4 and 1 used the link.
	expectMean(t, r, "delivery", 14.0/20, 1e-9)
	expectMean(t, r, "route_errors", 6, 0)
	if got := r.Recoveries[0]; got.BrokenPairs.Mean != 6 || got.Time.Never != 1 || got.Time.When != nil {
		t.Errorf("a run that ends at the event has not recovered, but got %+v", got)
	}
}

// The new way has to fill half of the window of 64 before it wins.
func TestRecoveryFromAFailedLinkTakesHalfAWindow(t *testing.T) {
	e := experiment(t, "ring:3", Mesh(), "literal")
	e.Settings.Until, e.Settings.Runs = 200, 20
	e.Dynamics.Events = []Event{{At: 150, Kind: LinkUp, Node: "0", Peer: "1"}, {At: 100, Kind: LinkDown, Node: "0", Peer: "1"}}
	r := run(t, e).Results[0]
	if down := r.Recoveries[0].Time; down.Never != 0 || down.When.Mean < 32 || down.When.Max > 35 {
		t.Errorf("recovery from the failure: %+v", down.When)
	}
	if up := r.Recoveries[1]; up.BrokenPairs.Max != 0 || up.Time.When.Max != 0 {
		t.Errorf("a returning link broke routes: %+v", up)
	}
}

func TestAShortOutageInALongRunShowsInMeanDelivery(t *testing.T) {
	e := experiment(t, "line:3", Mesh(), "literal")
	e.Settings.Until, e.Settings.Warmup = 1200, 200
	e.Dynamics.Events = []Event{{At: 601, Kind: LinkQuality, Node: "0", Peer: "1", Quality: &[2]float64{0.5, 0.5}}}
	e.Dynamics.Events = append(e.Dynamics.Events, Event{At: 607, Kind: LinkQuality, Node: "0", Peer: "1", Quality: &[2]float64{1, 1}})
	// For 6 of 1000 seconds, four of six pairs lose half of their packets.
	expectMean(t, run(t, e).Results[0], "delivery_mean", 1-0.006*4/6/2, 1e-4)
}

func TestForgettingEndsRoutesToAStoppedNode(t *testing.T) {
	e := experiment(t, "line:3", Mesh(), "literal")
	e.Dynamics.Events = []Event{{At: 20, Kind: NodeStop, Node: "2"}}
	for until, hops := range map[float64]float64{218: 4, 222: 2} {
		e.Settings.Until = until
		r := run(t, e).Results[0]
		expectMean(t, r, "next_hops", hops, 0)
		expectMean(t, r, "delivery", 1, 0)
	}
}

func TestAStartKeepsTheNumbersAndARestartResetsThem(t *testing.T) {
	for kind, want := range map[EventKind]float64{NodeStart: 90, NodeRestart: 40} {
		e := experiment(t, "line:2", Mesh(), "literal")
		e.Dynamics.Events = []Event{{At: 50, Kind: NodeStop, Node: "1"}, {At: 60, Kind: kind, Node: "1"}}
		var seq batman.Seq
		expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{
			Sample: func(s Snapshot) { seq = s.Nodes[1].Seq() },
			Step: func(s Step) {
				if s.Time > 50 && s.Time < 60 && (s.Node == 1 || s.OGM.Sender == 1) {
					t.Errorf("the stopped node took part in %+v", s)
				}
			},
		}))
		if math.Abs(float64(seq)-want) > 2 {
			t.Errorf("%s: the number is %d, want about %v", kind, seq, want)
		}
	}
}

func TestEventsCanMakeAndChangeALink(t *testing.T) {
	e := meshOn(t, 2)
	e.Settings.Runs = 3
	e.Dynamics.Events = []Event{
		{At: 10, Kind: LinkUp, Node: "1", Peer: "0"},
		{At: 50, Kind: LinkQuality, Node: "1", Peer: "0", Quality: &[2]float64{0.5, 1}},
	}
	r := run(t, e).Results[0]
	expectMean(t, r, "delivery", 0.75, 1e-9)
	if made := r.Recoveries[0]; made.BrokenPairs.Mean != 2 || made.Time.Never != 0 || made.Time.When.Max > 2.5 {
		t.Errorf("the new link: %+v", made)
	}
}

// linkShare returns the share of samples and pairs in which a link is up.
func linkShare(t *testing.T, e Experiment, pairs int, each func(Snapshot)) float64 {
	up, samples := 0, 0
	expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{Sample: func(s Snapshot) {
		up, samples = up+len(s.Links)/2, samples+1
		each(s)
	}}))
	return float64(up) / float64(samples*pairs)
}

func TestChurnKeepsLinksUpForTheirShareOfTheTime(t *testing.T) {
	e := experiment(t, "ring:10", Mesh(), "literal")
	e.Settings.Until, e.Dynamics.Churn = 4000, &Churn{MeanUp: 30, MeanDown: 10, From: 20}
	share := linkShare(t, e, 10, func(s Snapshot) {
		if s.Time <= 20 && len(s.Links) != 20 {
			t.Errorf("a link is down at %v", s.Time)
		}
	})
	if math.Abs(share-0.75) > 0.04 {
		t.Errorf("links were up for %v of the time, want 0.75", share)
	}
}

func TestMovingNodesKeepToAreaSpeedAndRange(t *testing.T) {
	e := experiment(t, "line:12", Mesh(), "literal")
	m := &Movement{Width: 500, Height: 200, Range: 60, SpeedMin: 2, SpeedMax: 6, Pause: 1}
	e.Settings.Until, e.Settings.Sample, e.Settings.Forget, e.Dynamics.Movement = 2000, 1, 10, m
	var before []topology.Point
	share := linkShare(t, e, 66, func(s Snapshot) {
		inRange := 0
		for a, p := range s.Positions {
			if p.X < 0 || p.X > m.Width || p.Y < 0 || p.Y > m.Height || before != nil && p.Distance(before[a]) > m.SpeedMax+1e-9 {
				t.Fatalf("at %v, node %d is at %v", s.Time, a, p)
			}
			for b, q := range s.Positions {
				if a != b && p.Distance(q) <= m.Range {
					inRange++
				}
			}
		}
		if before = s.Positions; inRange != len(s.Links) {
			t.Fatalf("at %v, %d are in range and %d are linked", s.Time, inRange, len(s.Links))
		}
		if s.Time == 2000 && s.Nodes[0].Slots() == 11 {
			t.Error("node 0 has kept a slot for every node that it met")
		}
	})
	if share == 0 {
		t.Error("the nodes never met")
	}
}

func TestReusedMemoryLeaksNothingIntoTheNextRun(t *testing.T) {
	movement := &Movement{Nodes: []string{"0", "4"}, Width: 2, Height: 2, Range: 1, SpeedMin: 0.01, SpeedMax: 0.05}
	events := []Event{{At: 50, Kind: NodeStop, Node: "1"}, {At: 60, Kind: LinkQuality, Node: "7", Peer: "8", Quality: &[2]float64{0.3, 0}}}
	for _, d := range []Dynamics{{}, {Events: events, Churn: &Churn{MeanUp: 100, MeanDown: 20}}, {Events: events, Movement: movement}} {
		for _, s := range []Settings{Paper(), Mesh()} {
			for _, v := range batman.Variants() {
				e := experiment(t, "grid:3x3", s, v.Name())
				e.Dynamics = d
				p, err := newPlan(e)
				expect.NoError(t, err)
				used, again, fresh := newWorld(p, v), newRecord(p), newRecord(p)
				expect.NoError(t, errors.Join(used.run(t.Context(), 0, again, Observer{}), used.run(t.Context(), 1, again, Observer{})))
				expect.NoError(t, newWorld(p, v).run(t.Context(), 1, fresh, Observer{}))
				if diff := cmp.Diff(fresh, again, cmp.AllowUnexported(record{}, recovery.Result{}, recovery.TripsResult{}, medium.Volume{})); diff != "" {
					t.Errorf("%s, %s, %+v:\n%s", v.Name(), s.Preset, d, diff)
				}
			}
		}
	}
}

func TestImpossibleDynamicsAreRefused(t *testing.T) {
	walk := func(nodes ...string) *Movement {
		return &Movement{Nodes: nodes, Width: 9, Height: 9, Range: 3, SpeedMin: 1, SpeedMax: 1}
	}
	for want, d := range map[string]Dynamics{
		"outside the run":           {Events: []Event{{At: 101, Kind: NodeStop, Node: "0"}}},
		`no node "x"`:               {Events: []Event{{Kind: NodeStop, Node: "x"}}},
		"have no link":              {Events: []Event{{Kind: LinkDown, Node: "0", Peer: "2"}}},
		"needs a quality":           {Events: []Event{{Kind: LinkQuality, Node: "0", Peer: "1"}}},
		"unknown kind":              {Events: []Event{{Kind: "flood", Node: "0"}}},
		"mean-down 0":               {Churn: &Churn{MeanUp: 5}},
		"speed-min 0":               {Movement: &Movement{Width: 9, Height: 9, Range: 3, SpeedMax: 1}},
		"neither moves nor has a":   {Movement: walk("0")},
		"distance decides the link": {Movement: walk(), Events: []Event{{Kind: LinkDown, Node: "0", Peer: "1"}}},
	} {
		e := meshOn(t, 3, pairOf(0, 1, 1, 1))
		e.Dynamics = d
		if err := e.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Where numbers wrap faster than a flood dies down, it can grow for minutes.
func TestAnInterruptEndsARunInTheMiddleOfAFlood(t *testing.T) {
	const nodes = 60 // each of which hears the 256 broadcasts between two looks at the context
	e := experiment(t, "complete:60", Mesh(), "literal")
	e.Settings.FirstMax, e.Settings.Until = 0, 0.5
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	late := 0
	err := Observe(ctx, e, e.Variants[0], 0, Observer{Step: func(s Step) {
		if s.Time > 0.01 {
			interrupt()
			late++
		}
	}})
	if !errors.Is(err, context.Canceled) || late > nodes*256 {
		t.Errorf("error %v, after %d more steps", err, late)
	}
}

// The routes come back for 3 s at 52, and for good at 60. A useless link keeps
// the nodes connected meanwhile.
func TestARouteThatWorksOnlyForMomentsHasNotRecovered(t *testing.T) {
	e := experiment(t, "line:3", Mesh(), "literal")
	e.Dynamics.Events = []Event{{At: 40, Kind: LinkUp, Node: "0", Peer: "2", Quality: &[2]float64{1e-9, 1e-9}}}
	for i, at := range []float64{50, 52, 55, 60} {
		e.Dynamics.Events = append(e.Dynamics.Events, Event{At: at, Kind: []EventKind{LinkDown, LinkUp}[i%2], Node: "0", Peer: "1"})
	}
	if got := run(t, e).Results[0].Recoveries[1].Time.When.Mean; got != 10 {
		t.Errorf("recovered after %v, want 10", got)
	}
}

func TestAnOutageCoversOnlyRoutesThatWorkedAndEndsWhenTheirNodesAreCutOff(t *testing.T) {
	e := experiment(t, "ring:5", Mesh(), "literal")
	e.Dynamics.Events = []Event{
		{At: 80, Kind: LinkDown, Node: "0", Peer: "1"}, {At: 81, Kind: LinkUp, Node: "2", Peer: "3"}, {At: 83, Kind: LinkDown, Node: "2", Peer: "3"},
	}
	// The six routes over the first link are still broken at 81, and each joins
	// two nodes that the second failure parts.
	r := run(t, e).Results[0].Recoveries
	expect.Equal(t, "broken pairs", []float64{r[0].BrokenPairs.Mean, r[1].BrokenPairs.Mean, r[2].BrokenPairs.Mean}, []float64{6, 0, 0})
	expect.Equal(t, "the first outage", r[0].Time.When.Mean, 3.0)
}
