package assess

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func village(t *testing.T) Options {
	file, err := os.Open("../../../examples/village.json")
	must(t, err)
	defer file.Close()
	g, _, err := topology.Read(file, topology.ReadOptions{})
	must(t, err)
	return Options{Map: g, Variant: Variants()[0], TQ: true}
}

// numbered returns options for a map of the nodes 0 to N-1.
func numbered(t *testing.T, size int, connections []topology.Connection, gateways ...string) Options {
	nodes := make([]topology.Node, size)
	for id := range nodes {
		nodes[id].Name = strconv.Itoa(id)
	}
	g, err := topology.FromConnections(nodes, connections)
	must(t, err)
	return Options{Map: g, Variant: Variants()[0], TQ: true, Gateways: gateways}
}

func perfect(a, b int) topology.Connection { return topology.Connection{A: a, B: b, AToB: 1, BToA: 1} }

func run(t *testing.T, o Options) *Assessment {
	t.Helper()
	a, err := Run(t.Context(), o)
	must(t, err)
	return a
}

func (a *Assessment) node(name string) Node {
	return a.Nodes[slices.IndexFunc(a.Nodes, func(n Node) bool { return n.Name == name })]
}

// naiveCutOff counts the nodes that are cut off when some links are taken away.
func naiveCutOff(t *testing.T, o Options, failed int, gone func(i int, c topology.Connection) bool) (count int) {
	var left []topology.Connection
	for i, c := range o.Map.Connections() {
		if !gone(i, c) {
			left = append(left, c)
		}
	}
	before, after := o.Map.Adjacency(), numbered(t, o.Map.Len(), left).Map.Adjacency()
	reaches := func(a topology.Adjacency, id, but int) bool {
		return slices.ContainsFunc(o.Gateways, func(name string) bool {
			gateway, _ := strconv.Atoi(name)
			return gateway != but && a.Distances(gateway)[id] != topology.Unreachable
		})
	}
	for id := range o.Map.Len() {
		if id != failed && reaches(before, id, -1) && !reaches(after, id, failed) {
			count++
		}
	}
	return count
}

func TestCutOffCountsEqualThoseOfRemovingEachNodeAndLinkInTurn(t *testing.T) {
	weak := 0
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		size, connections := 4+random.IntN(20), []topology.Connection{perfect(0, 1)}
		for range size + random.IntN(size/2) {
			if c := perfect(random.IntN(size), random.IntN(size)); c.A != c.B {
				c.BToA = float64(min(random.IntN(10), 1))
				c.A, c.B = min(c.A, c.B), max(c.A, c.B)
				connections = append(connections, c)
			}
		}
		o := numbered(t, size, connections, []string{"0", "2", "3"}[:1+random.IntN(3)]...)
		m, _, err := newMesh(o)
		must(t, err)
		got, want := map[element]int{}, map[element]int{}
		for _, point := range m.weakPoints() {
			e := nodeElement(point.Node.Index)
			if point.Peer != (Ref{}) {
				e.peer = point.Peer.Index
			}
			got[e] = point.NodesLost
		}
		for id := range size {
			if lost := naiveCutOff(t, o, id, func(_ int, c topology.Connection) bool { return c.A == id || c.B == id }); lost > 0 {
				want[nodeElement(id)] = lost
			}
		}
		for i, c := range o.Map.Connections() {
			if lost := naiveCutOff(t, o, -1, func(other int, _ topology.Connection) bool { return other == i }); lost > 0 {
				want[linkElement(c.A, c.B)] = lost
			}
		}
		if weak += len(want); !cmp.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
	if weak < 500 {
		t.Errorf("only %d weak points were met", weak)
	}
}

func TestWithNoGatewayTheLargestPartIsNotCutOff(t *testing.T) {
	a := run(t, numbered(t, 5, []topology.Connection{perfect(0, 1), perfect(1, 2), perfect(2, 3), perfect(3, 4)}))
	if worst := a.WeakPoints[0]; worst.Node.Name != "2" || worst.NodesLost != 2 || len(a.WeakPoints) != 7 {
		t.Errorf("the weak points are %+v", a.WeakPoints)
	}
	if end := a.node("0"); a.Destinations != 5 || end.Hops != 2.5 || end.NextHop != (Ref{}) {
		t.Errorf("%d destinations, and %+v", a.Destinations, end)
	}
}

func TestASimulatedLinkGivesBackTheTQOfTheMap(t *testing.T) {
	for _, tq := range [][2]float64{{0.3, 0.3}, {0.7, 0.4}, {0.15, 0.2}, {0.9, 1}} {
		o := numbered(t, 2, []topology.Connection{{A: 0, B: 1, AToB: tq[0], BToA: tq[1]}}, "1")
		o.Values = settings.Values{"runs": "60"}
		if got := run(t, o).node("0").Score / 255; math.Abs(got-tq[0]) > 0.03 {
			t.Errorf("%v comes back as %.3f", tq, got)
		}
	}
}

func TestRetriesHelpOnWifiOnly(t *testing.T) {
	for linkType, want := range map[topology.LinkType]float64{topology.Wifi: 0.75, topology.VPN: 0.5} {
		o := numbered(t, 2, []topology.Connection{{A: 0, B: 1, AToB: 0.5, BToA: 1, Type: linkType}}, "1")
		o.TQ, o.Values = false, settings.Values{"retries": "1"}
		if n := run(t, o).node("0"); n.FirstTry != 0.5 || n.Delivery != want {
			t.Errorf("%s: %+v", linkType, n.Figures)
		}
	}
}

func TestANodeKeepsItsGatewayOrChoosesTheBest(t *testing.T) {
	o := numbered(t, 4, []topology.Connection{perfect(0, 1), perfect(1, 2), perfect(2, 3)}, "0")
	details := []topology.Details{o.Map.Details(0), o.Map.Details(1), o.Map.Details(2), o.Map.Details(3)}
	details[1].Gateway = 3
	var err error
	o.Map, err = o.Map.WithDetails(details)
	must(t, err)
	o.Tries = []string{"remove-node=3"}
	a := run(t, o)
	if kept, chosen := a.node("1"), a.node("2"); kept.Gateway.ID != "3" || kept.GatewayChosen || chosen.Gateway.ID != "3" || !chosen.GatewayChosen {
		t.Errorf("%+v and %+v", kept, chosen)
	}
	if trial := a.Tries[0]; trial.Summary.Unreachable != 0 || trial.Gains[0].Node.ID != "1" || trial.Losses[0].Node.ID != "2" {
		t.Errorf("without that gateway: %+v", trial)
	}
}

func TestReportedNextHopsChangeNothingButTheTrust(t *testing.T) {
	o := village(t)
	o.Outages = 1
	honest := run(t, o)
	var details []topology.Details
	for id := range o.Map.Len() {
		d := o.Map.Details(id)
		d.NextHop = id
		details = append(details, d)
	}
	var err error
	o.Map, err = o.Map.WithDetails(details)
	must(t, err)
	o.Jobs = 1
	misled := run(t, o)
	if honest.Trust.All != (Agreement{11, 11}) || misled.Trust.All != (Agreement{11, 0}) || misled.Trust.WithChoice.Reported != 6 {
		t.Errorf("the trust is %+v and %+v", honest.Trust, misled.Trust)
	}
	for i := range misled.Nodes {
		misled.Nodes[i].ReportedNextHop = honest.Nodes[i].ReportedNextHop
	}
	if misled.Trust = honest.Trust; !cmp.Equal(honest, misled) {
		t.Error(cmp.Diff(honest, misled))
	}
}

// The short cuts of an assessment must give what the whole simulation does.
func TestAFewFloodsStandForAll(t *testing.T) {
	g, err := topology.Generate("random:60", 3)
	must(t, err)
	for _, v := range Variants() {
		m, _, err := newMesh(Options{Map: g, Variant: v, Gateways: []string{"7"}, Values: settings.Values{"loss": "0.1", "runs": "2"}})
		must(t, err)
		followed, standsFor := m.sample(0, m.gateways)
		f, err := new(simulator).focus(m, followed, standsFor)
		must(t, err)
		few, err := sim.Run(t.Context(), f.Experiment)
		must(t, err)
		f.Focus = nil
		all, err := sim.Run(t.Context(), f.Experiment)
		must(t, err)
		for key, tolerance := range map[string]float64{"wire_bytes_per_node_second": 0.05, "frames_per_node_second": 0.15} {
			if got, want := few.Results[0].Metrics[key].Mean, all.Results[0].Metrics[key].Mean; math.Abs(got/want-1) > tolerance {
				t.Errorf("%s, %s: %v with %d floods, and %v with all", v.Name(), key, got, len(followed), want)
			}
		}
	}
}

func TestTheOutageOfARingIsThatOfTheWholeSimulation(t *testing.T) {
	g, err := topology.Generate("ring:9", 1)
	must(t, err)
	o := Options{Map: g, Variant: Variants()[1], Gateways: []string{"0"}, Outages: 1}
	// V leaves a silent next hop when it is five numbers behind.
	outage := run(t, o).Outages[0]
	if outage.Routes != 4 || outage.NotBack != 0 || outage.Seconds.Mean < 20 || outage.Longest.Mean > 30 || outage.Seconds.CI95 == nil {
		t.Errorf("%+v, %+v, %+v", outage, outage.Seconds, outage.Longest)
	}
}

func TestAnInterruptEndsTheWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o, last := village(t), 0.0
	o.Outages, o.Progress = 2, func(done float64) {
		if last = done; done > 0.6 {
			cancel()
		}
	}
	if _, err := Run(ctx, o); !errors.Is(err, context.Canceled) || last <= 0.6 {
		t.Errorf("got %v at %v", err, last)
	}
}

func TestSplittingAMeshIsNoGain(t *testing.T) {
	var line []topology.Connection
	for id := range 9 {
		line = append(line, topology.Connection{A: id, B: id + 1, AToB: 0.9, BToA: 0.9})
	}
	for _, gateways := range [][]string{nil, {"0"}} {
		o := numbered(t, 10, line, gateways...)
		o.Tries = []string{"remove-node=6", "remove-link=5,6"}
		a := run(t, o)
		for i, trial := range a.Tries {
			if len(trial.Gains) > 0 || trial.CutOff != 3+i || len(trial.Losses) < trial.CutOff {
				t.Errorf("gateways %v, %s: %d cut off, gains %v, losses %v", gateways, trial.Change, trial.CutOff, trial.Gains, trial.Losses)
			}
		}
	}
}

func TestAShiftThatTheRunsDisagreeOnIsNone(t *testing.T) {
	node := func(firstTries ...float64) []Node {
		n := Node{Figures: Figures{Working: 1}}
		for _, chance := range firstTries {
			n.FirstTry += chance / float64(len(firstTries))
			n.ByRun = append(n.ByRun, Figures{Working: 1, FirstTry: chance})
		}
		return []Node{n}
	}
	before := node(0.5, 0.5, 0.5, 0.5)
	if gains, _ := shifts(before, node(0.9, 0.4, 0.9, 0.6)); len(gains) != 0 {
		t.Errorf("scattered runs gave %v", gains)
	}
	if gains, _ := shifts(before, node(0.72, 0.68, 0.71, 0.69)); len(gains) != 1 {
		t.Errorf("runs that agree gave %v", gains)
	}
}
