package sim

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim/internal/network"
	"github.com/batlab/batlab/topology"
)

// wired returns an experiment on the nodes 0 to N-1 that connections name.
func wired(t *testing.T, variant string, connections ...topology.Connection) Experiment {
	e := experiment(t, "line:2", Mesh(), variant)
	var nodes []topology.Node
	for i := range connections {
		c := &connections[i]
		c.AToB, c.BToA = 1, 1
		for len(nodes) <= max(c.A, c.B) {
			nodes = append(nodes, topology.Node{Name: strconv.Itoa(len(nodes))})
		}
	}
	var err error
	e.Topology, err = topology.FromConnections(nodes, connections)
	expect.NoError(t, err)
	e.Settings.Warmup, e.Settings.Until = 100, 500
	return e
}

func TestTrafficIsCountedOnEachInterfaceFromTheWarmUpOn(t *testing.T) {
	// Each node sends three OGMs a second, and the middle one has two interfaces.
	e := wired(t, "iv", topology.Connection{A: 0, B: 1, Type: topology.Wifi}, topology.Connection{A: 1, B: 2, Type: topology.VPN})
	e.Settings.FirstMin, e.Settings.FirstMax = 20, 21
	r := run(t, e).Results[0]
	expectMean(t, r, "frames_per_node_second", 4, 0.03)
	expectMean(t, r, "wire_bytes_per_node_second", 4*60, 2)
	if wifi := r.Traffic["wifi"].WireBytes.Mean; math.Abs(wifi-2*60) > 1 || len(r.Traffic) != 2 {
		t.Errorf("the traffic is %+v", r.Traffic)
	}
}

func TestELPAndItsProbesAreOnTheWire(t *testing.T) {
	const ogm, twoELPs, fourProbes = 14 + 20 + 100, 2 * (14 + 20), 4 * (14 + 200)
	for linkType, want := range map[topology.LinkType]float64{topology.Wired: ogm + twoELPs, topology.Wifi: ogm + twoELPs + fourProbes} {
		e := wired(t, "adv-v", topology.Connection{A: 0, B: 1, Type: linkType})
		e.Settings.Own = e.Settings.Own.With("tvlv-bytes", 100)
		expectMean(t, run(t, e).Results[0], "wire_bytes_per_node_second", want, want/100)
	}
}

func TestNoFrameIsLargerThanItsLimit(t *testing.T) {
	for _, variant := range []string{"adv-iv", "adv-v"} {
		e := experiment(t, "star:150", Mesh(), variant)
		// Two OGMs fit in a frame, and the leaves of V send little else.
		e.Settings.Own = e.Settings.Own.With("tvlv-bytes", 200).With("elp-interval", 2)
		e.Settings.Until, e.Settings.Warmup = 14, 12
		w := newWorld(planOf(t, e), e.Variants[0])
		expect.NoError(t, w.run(t.Context(), 0, newRecord(w.plan), Observer{}))
		busy := w.SentOn(0, 0)
		if variant == "adv-iv" {
			busy = w.SentOn(1, 0)
		}
		if size := busy.Bytes / busy.Frames; size < 400 || size > 14+2*224 {
			t.Errorf("%s: a frame of a busy node has %v bytes", variant, size)
		}
	}
}

func TestABroadcastReachesOnlyTheNeighboursOfItsInterface(t *testing.T) {
	e := wired(t, "adv-v", topology.Connection{A: 0, B: 1, InterfaceA: "a"}, topology.Connection{A: 0, B: 2, InterfaceA: "b"})
	e.Settings.Until, e.Settings.Warmup = 5, 0
	heard := 0
	expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{Step: func(s Step) {
		if s.Kind == Handled && s.OGM.Sender == 0 {
			if heard++; batman.NodeID(s.OGM.Interface)+1 != s.Node {
				t.Fatalf("node %d heard %+v", s.Node, s.OGM)
			}
		}
	}}))
	if heard == 0 {
		t.Error("nothing was heard")
	}
}

func TestThroughputIsTheBottleneckHalvedOnTheSameRadio(t *testing.T) {
	for second, far := range map[string]float64{"radio": 20, "other": 40} {
		e := wired(t, "iv",
			topology.Connection{A: 0, B: 1, Type: topology.Wifi, InterfaceB: "radio", RateA: 40},
			topology.Connection{A: 1, B: 2, Type: topology.Wifi, InterfaceA: second, RateA: 40})
		expectMean(t, run(t, e).Results[0], "throughput_mean", (4*40+2*far)/6, 1e-6)
	}
}

func TestAnEventCutsAllParallelLinksAndVTakesTheFasterOne(t *testing.T) {
	e := wired(t, "adv-v", topology.Connection{A: 0, B: 1, Type: topology.Wifi, RateA: 10}, topology.Connection{A: 0, B: 1, Type: topology.Wired, RateA: 70})
	expectMean(t, run(t, e).Results[0], "throughput_mean", 70, 0)
	e.Dynamics.Events = []Event{{At: 50, Kind: LinkDown, Node: "1", Peer: "0"}}
	expectMean(t, run(t, e).Results[0], "throughput_mean", 0, 0)
}

func TestInterfacesBeyondTheLimitShareOneForEachMediumWithANote(t *testing.T) {
	var connections []topology.Connection
	for i := range batman.ManyInterfaces + 1 {
		connections = append(connections, topology.Connection{A: 0, B: i + 1, InterfaceA: strconv.Itoa(i), Type: topology.LinkTypes()[i%2]})
	}
	e := wired(t, "adv-iv", connections...)
	if interfaces := planOf(t, e).wiring.Interfaces[0]; len(interfaces) != batman.ManyInterfaces-network.MediumCount+2 {
		t.Errorf("the hub has %d interfaces", len(interfaces))
	}
	if notes := e.Notes(); len(notes) != 1 || !strings.HasPrefix(notes[0], "A node can have 255 interfaces here. On 0, the further") {
		t.Errorf("the notes are %q", notes)
	}
	if notes := wired(t, "adv-iv", connections[1:]...).Notes(); notes != nil {
		t.Errorf("at the limit, the notes are %q", notes)
	}
}

func TestADummyPrimaryRoutesLikeAFirstInterfaceWithNoLinks(t *testing.T) {
	scores := func(change func(*Experiment)) (sum float64) {
		e := wired(t, "adv-iv", topology.Connection{A: 0, B: 1, InterfaceA: "b", InterfaceB: "b"}, topology.Connection{A: 1, B: 2, InterfaceA: "b", InterfaceB: "b"})
		e.Settings.Loss, e.Settings.Runs, e.Routes = 0.2, 20, &RouteSelection{}
		change(&e)
		for _, route := range run(t, e).Results[0].Routes {
			sum += route.Score / 6
		}
		return sum
	}
	dummy := scores(func(e *Experiment) { e.Settings.Own = e.Settings.Own.With("dummy-primary", 1) })
	stated := scores(func(e *Experiment) {
		e.Interfaces = map[InterfaceName]batman.Interface{{"0", "a"}: {}, {"1", "a"}: {}, {"2", "a"}: {}}
	})
	if dummy < 100 || math.Abs(dummy-stated) > 4 {
		t.Errorf("the mean TQ is %v, against %v", dummy, stated)
	}
}

func TestTheSampleAtTheWarmUpCounts(t *testing.T) {
	e := experiment(t, "line:2", Mesh(), "iv")
	e.Settings.Warmup, e.Routes = e.Settings.Until, &RouteSelection{Nodes: []string{"1"}}
	r := run(t, e).Results[0]
	if expectMean(t, r, "delivery_mean", 1, 0); len(r.Routes) != 1 || r.Routes[0].Present != 1 || r.Routes[0].Hops["0"] != 1 {
		t.Errorf("the routes are %+v", r.Routes)
	}
}
