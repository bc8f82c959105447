package assess

import (
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

func TestTheTrafficOfOneTunnelIsThatOfFourFramesAnInterval(t *testing.T) {
	traffic := run(t, drawn(t, "gw -v- a")).Traffic
	// Each end sends its own OGM and that of its interface, and echoes the other's two.
	// A frame has 14 bytes of Ethernet and 24 of OGM, and the first kind 44 of TVLVs.
	const bytesPerSecond = (2*(14+24+44) + 2*(14+24)) / 5.0
	expectNear(t, "the kbit/s sent", traffic.TypicalUplink.SentKbit, 0.384, 0.01)
	expectNear(t, "the kbit/s heard", traffic.TypicalUplink.HeardKbit, 0.384, 0.01)
	expectNear(t, "the GB in 30 days", traffic.MedianUplinkGB, 2*bytesPerSecond*2_592_000/1e9, 0.006)
	expectNear(t, "the kbit/s of both ends", traffic.ByType[0].TotalKbit, 0.768, 0.02)
	expect(t, "whether it is estimated", traffic.Estimated, false)
}

func TestAServerPaysForEachTunnelAndIsNoTypicalRouter(t *testing.T) {
	a := run(t, drawn(t, slices.Concat(routers("gw1", "a", 6, ""), routers("gw2", "b", 2, ""), []string{"gw1 -c- gw2", "gw2 -v- a0", "b0 -w- far"})...))
	sum, most := 0.0, a.node("a0").UplinkGB
	for _, n := range a.Nodes {
		if !n.IsGateway {
			sum += n.UplinkGB
		}
	}
	expectNear(t, "the servers' uplinks", a.node("gw1").UplinkGB+a.node("gw2").UplinkGB, sum, 0.01)
	typical, vpn, wired := a.Traffic.TypicalUplink, a.Traffic.ByType[1], a.Traffic.ByType[2]
	expectNear(t, "the GB of the typical kbit/s", (typical.SentKbit+typical.HeardKbit)*0.324, a.Traffic.MedianUplinkGB, 0.001)
	expectNear(t, "the typical tunnel interface", vpn.SentKbit+vpn.HeardKbit, typical.SentKbit+typical.HeardKbit, 0.001)
	expectNear(t, "the typical uplink", typical.GB, a.node("a3").UplinkGB, 0.1*typical.GB)
	if a.Traffic.BusiestServer.Node.Name != "gw1" || a.Traffic.MostUplinkGB != most || vpn.Interfaces != 10 || wired.SentKbit == 0 || a.node("far").UplinkGB != 0 {
		t.Errorf("got %+v", a.Traffic)
	}
}

func TestSeparateMeshesGetSeparateFigures(t *testing.T) {
	north, south := routers("gw1", "a", 12, "domain=north clients=2"), routers("gw2", "b", 3, "domain=south")
	o := drawn(t, slices.Concat(north, south, []string{"gw1 -v- gw2", "gw1 [domain=n]", "gw2 [domain=s]", "lone", "x -w- y"})...)
	a := run(t, o)
	if len(a.Meshes) != 3 {
		t.Fatalf("got %+v", a.Meshes)
	}
	first, second, stray := a.Meshes[0], a.Meshes[1], a.Meshes[2]
	if first.Nodes != 13 || first.Clients != 24 || first.Domain != "north" || first.Hub.Name != "gw1" || first.Servers != 1 ||
		names(second.Gateways) != "gw2" || second.Summary.Nodes != 3 || len(stray.Gateways) != 0 || stray.Summary.Unreachable != 2 {
		t.Errorf("got %+v", a.Meshes)
	}
	alone := run(t, drawn(t, south...)).Traffic.MedianUplinkGB
	expectNear(t, "an uplink of the small mesh", second.Traffic.MedianUplinkGB, alone, 0.03*alone)
	if p := a.WeakPoints[1]; p.Node.Name != "gw2" || p.Mesh != 1 || *a.node("b0").Mesh != 1 {
		t.Errorf("got %+v", p)
	}
}

func TestServersThatTheMapMayHaveLeftUnlinkedAreDoubted(t *testing.T) {
	for more, want := range map[string]int{"": 1, "gw1 -c- gw2": 0, "gw1 [domain=x]; a [domain=x]": 0} {
		a := run(t, drawn(t, "gw1 -v- a", "gw2 -v- b -v- c", more))
		if expect(t, "the notes with "+more, len(a.Notes), want); !strings.HasPrefix(a.Meshes[0].Hub.Name, "gw") {
			t.Errorf("the mesh is named after %v", a.Meshes[0].Hub)
		}
	}
}

// The short cuts of an assessment must give what the whole simulation does.
func TestAFewFloodsStandForAll(t *testing.T) {
	g, err := topology.Generate("random:40", 3)
	must(t, err)
	g, _, err = g.Adjust(topology.Adjustments{Overrides: []topology.Override{{Setting: "interval", At: "3", Value: 1}, {Setting: "tvlv-bytes", At: "4", Value: 300}}})
	must(t, err)
	for _, v := range Variants() {
		m := meshOf(t, Options{Map: g, Variant: v, Gateways: []string{"7"}, Values: settings.Values{"loss": "0.1", "runs": "1"}})
		followed, standsFor := m.sample(0, m.gateways)
		f, err := new(simulator).focus(m, m.connections, followed, standsFor)
		must(t, err)
		few, err := sim.Run(t.Context(), f.Experiment)
		must(t, err)
		f.Focus = nil
		all, err := sim.Run(t.Context(), f.Experiment)
		must(t, err)
		expect(t, "the floods played", len(followed), 10)
		for key, tolerance := range map[string]float64{"wire_bytes_per_node_second": 0.05, "frames_per_node_second": 0.15} {
			expectNear(t, v.Name()+": "+key, few.Results[0].Metrics[key].Mean/all.Results[0].Metrics[key].Mean, 1, tolerance)
		}
	}
}

func TestALargeMapWithNoGatewayIsJudgedTowardASample(t *testing.T) {
	for spec, want := range map[string]int{"ring:300": 300, "ring:400": 100, "complete:120": 8} {
		g, err := topology.Generate(spec, 1)
		must(t, err)
		expect(t, "the destinations of "+spec, len(meshOf(t, Options{Map: g, Variant: Variants()[0]}).destinations()), want)
	}
}

func TestFloodsStartInTimeToCrossTheLongestMesh(t *testing.T) {
	// The furthest node is 4 hops from a hub, which leaves 18 rounds of 5 s before 380 s.
	m := meshOf(t, drawn(t, append(routers("gw", "r", 8, ""), "a -- b -- c -- d -- e", "y -- a -- z")...))
	expect(t, "the start of the floods", m.floodsFrom(), 290)
}
