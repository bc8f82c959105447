package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

// town returns an experiment with Gluon's settings on a network of DOT statements.
// Edges are tunnels unless they say otherwise, and nodes named gw1 to gw3 are gateways.
func town(t *testing.T, variant, statements string, events ...Event) Experiment {
	t.Helper()
	for _, gateway := range []string{"gw1", "gw2", "gw3"} {
		if strings.Contains(statements, gateway) {
			statements += "; " + gateway + " [is_gateway=true]"
		}
	}
	e := experiment(t, "line:2", Gluon(), variant)
	e.Topology = readDOT(t, "edge [type=vpn]; "+statements)
	e.Settings.Until, e.Settings.Runs, e.Dynamics.Events = 900, 10, events
	return e
}

const twoServers = "gw1 -- gw2 [type=wired]; gw1 -- a; gw2 -- b; a [gateway=gw1]"

// tunnelsOf returns when the node a had a working link to which other, in one run.
func tunnelsOf(t *testing.T, e Experiment, run int) (times []float64, peers []string) {
	e.Settings.Sample = 0.5
	expect.NoError(t, Observe(t.Context(), e, e.Variants[0], run, Observer{Sample: func(s Snapshot) {
		var linked []string
		for _, l := range s.Links {
			if e.Topology.Name(l.From) == "a" {
				linked = append(linked, e.Topology.Name(l.To))
			}
		}
		if slices.Sort(linked); peers == nil || peers[len(peers)-1] != strings.Join(linked, " ") {
			times, peers = append(times, s.Time), append(peers, strings.Join(linked, " "))
		}
	}}))
	return times, peers
}

func TestARouterRedialsAsFastdDoes(t *testing.T) {
	for _, variant := range []string{"adv-iv", "iv"} {
		e := town(t, variant, twoServers, Event{At: 100, Kind: NodeStop, Node: "gw1"})
		e.Settings.Until, e.Settings.Runs = 250, 40
		var waits []float64
		for run := range e.Settings.Runs {
			times, peers := tunnelsOf(t, e, run)
			if !slices.Equal(peers, []string{"gw1", "", "gw2"}) {
				t.Fatalf("%s: a had %q", variant, peers)
			}
			waits = append(waits, times[2]-100)
		}
		// It waits 90 s, then for its timer of about 20 s, and for that once more.
		expectWithin(t, "the shortest wait", slices.Min(waits), 107.5, 113)
		expectWithin(t, "the longest wait", slices.Max(waits), 127, 135.5)
	}
}

func TestARouterTriesTheServerThatItGaveUpWithinThreeSeconds(t *testing.T) {
	// The uplink is back just after the 90 s for which the router waits.
	e := town(t, "adv-v", twoServers, Event{At: 100, Kind: UplinkDown, Node: "a"}, Event{At: 190.001, Kind: UplinkUp, Node: "a"})
	e.Settings.Until = 250
	for run := range e.Settings.Runs {
		times, peers := tunnelsOf(t, e, run)
		expect.Equal(t, "the servers of a", peers, []string{"gw1", "", "gw1"})
		expectWithin(t, "the time of the new tunnel", times[len(times)-1], 190, 193.5)
	}
}

func TestWhatBecomesOfATunnel(t *testing.T) {
	at := func(time float64, kind EventKind, node, peer string) Event {
		return Event{At: time, Kind: kind, Node: node, Peer: peer}
	}
	stop := at(100, NodeStop, "gw1", "")
	for name, c := range map[string]struct {
		network string
		events  []Event
		want    string
	}{
		"a short silence is sat out":           {twoServers, []Event{stop, at(185, NodeStart, "gw1", "")}, "gw1,,gw1"},
		"a broken path makes it dial another":  {twoServers, []Event{at(100, LinkDown, "a", "gw1")}, "gw1,,gw2"},
		"and it stays there":                   {twoServers, []Event{stop, at(400, NodeStart, "gw1", "")}, "gw1,,gw2"},
		"until that dies too":                  {twoServers, []Event{stop, at(300, NodeStart, "gw1", ""), at(400, NodeStop, "gw2", "")}, "gw1,,gw2,,gw1"},
		"with no uplink it reaches none":       {twoServers, []Event{at(100, UplinkDown, "a", "")}, "gw1,"},
		"nor a server that has none":           {twoServers, []Event{stop, at(100, UplinkDown, "gw2", "")}, "gw1,"},
		"it goes on dialling":                  {"gw1 -- a", []Event{at(100, UplinkDown, "a", ""), at(500, UplinkUp, "a", "")}, "gw1,,gw1"},
		"another mesh is not dialled":          {"gw1 -- a; gw2 -- b", []Event{stop}, "gw1,"},
		"a stopped router does not dial":       {twoServers, []Event{stop, at(100, NodeStop, "a", "")}, "gw1,"},
		"nor twice the same server":            {"gw1 -- gw2 [type=wired]; gw1 -- a -- gw2", []Event{stop}, "gw1 gw2,gw2"},
		"a second tunnel is replaced":          {"gw1 -- gw2 -- gw3 [type=wired]; gw1 -- a -- gw2", []Event{stop}, "gw1 gw2,gw2,gw2 gw3"},
		"an uplink leaves other links working": {"gw1 -- a; a -- b [type=wifi]", []Event{at(100, UplinkDown, "a", "")}, "b gw1,b"},
	} {
		if _, peers := tunnelsOf(t, town(t, "adv-v", c.network, c.events...), 0); strings.Join(peers, ",") != c.want {
			t.Errorf("%s: a had %q, want %q", name, peers, c.want)
		}
	}
}

func TestChurnCanMakeARouterRedial(t *testing.T) {
	e := town(t, "adv-v", twoServers)
	e.Dynamics.Churn = &Churn{MeanUp: 50, MeanDown: 1e6}
	if _, peers := tunnelsOf(t, e, 0); !slices.Equal(peers, []string{"gw1", "", "gw2"}) {
		t.Errorf("a had %q", peers)
	}
}

func TestFixedTunnelsCutARouterOffAndSaySo(t *testing.T) {
	e := town(t, "adv-iv", twoServers, Event{At: 400, Kind: NodeStop, Node: "gw1"})
	redialled := run(t, e).Results[0].Recoveries[0]
	// The kernel with fastd took 145 and 155 s for the routes, and 200 and 207 s for the gateway.
	expectWithin(t, "the time for the routes", redialled.Time.When.Mean, 140, 165)
	expectWithin(t, "the time for the gateway", redialled.Gateways.Time.When.Mean, 197, 207)
	if g := redialled.Gateways; redialled.BrokenPairs.Mean != 4 || g.Nodes.Mean != 1 || g.CutOff.Max != 0 || g.Mean.Mean != g.Time.When.Mean || e.Notes() != nil {
		t.Errorf("got %+v, %+v and the notes %q", redialled, g, e.Notes())
	}
	e.Settings.Tunnels = ""
	fixed := run(t, e).Results[0].Recoveries[0]
	if g := fixed.Gateways; fixed.BrokenPairs.Max != 0 || g.Nodes.Max != 0 || g.CutOff.Mean != 1 || g.Mean != nil || !strings.Contains(e.Notes()[0], "--tunnels redial") {
		t.Errorf("got %+v, %+v and the notes %q", fixed, g, e.Notes())
	}
}

func TestANewTunnelIsLikeTheRoutersFirstAndLikeTheServersOthers(t *testing.T) {
	for interfaces, want := range map[[2]string]int{{"tap", "tap"}: 2, {"t1", "t2"}: 4} {
		e := town(t, "adv-v", fmt.Sprintf("gw1 -- gw2 [type=wired]; a -- gw1 [source_mbit=2 target_mbit=16 quality=0.9 reverse_quality=0.8]; "+
			"gw2 -- b [source_interface=%s]; gw2 -- c [source_interface=%s]", interfaces[0], interfaces[1]), Event{At: 100, Kind: NodeStop, Node: "gw1"})
		var end Snapshot
		expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{Sample: func(s Snapshot) { end = s }}))
		const a, gw2 = 0, 4
		out, back := end.Route(a, gw2, nil), end.Route(gw2, a, nil)
		if out.Throughput != 2 || out.FirstTry != 0.9 || back.Throughput != 16 || back.FirstTry != 0.8 || out.Links[0] != -1 || len(end.Traffic(gw2)) != want {
			t.Errorf("with %v: %+v, %+v and %+v", interfaces, out, back, end.Traffic(gw2))
		}
		if traffic := end.Traffic(gw2); want == 4 {
			// The new interface is there for about 680 of the 900 s.
			expectWithin(t, "its share of what another sends", traffic[3].Sent/traffic[2].Sent, 0.65, 0.85)
		}
	}
}

func TestAServerGetsAFurtherInterfaceOnlyForARouterThatMayComeAndNeedsOne(t *testing.T) {
	const others = "gw1 -- gw2 -- gw3 [type=wired target_interface=eth source_interface=eth]; a -- gw1 -- z; gw3 -- b; "
	const separate, shared = "gw2 -- c [source_interface=t1]; gw2 -- d [source_interface=t2]", "c -- gw2 -- d [source_interface=tap target_interface=tap]"
	for _, c := range []struct {
		tunnels string
		unnamed UnnamedInterfaces
		event   Event
		further int
	}{
		{separate, Shared, Event{Kind: NodeStop, Node: "gw1"}, 2},
		{separate, Shared, Event{Kind: UplinkDown, Node: "gw1"}, 2},
		{separate, Shared, Event{Kind: UplinkDown, Node: "a"}, 1},
		{separate, Shared, Event{Kind: UplinkDown, Node: "z"}, 1},
		{separate, Shared, Event{Kind: LinkDown, Node: "a", Peer: "gw1"}, 1},
		{separate, Shared, Event{Kind: NodeStop, Node: "a"}, 0},
		{separate, Shared, Event{Kind: LinkDown, Node: "gw1", Peer: "gw2"}, 0},
		{shared, Separate, Event{Kind: NodeStop, Node: "gw1"}, 0},
		{"gw2", Shared, Event{Kind: NodeStop, Node: "gw1"}, 1},
		{"gw2", Separate, Event{Kind: NodeStop, Node: "gw1"}, 2},
		{"gw2 -- c", Shared, Event{Kind: NodeStop, Node: "gw1"}, 0},
		{"gw2 -- c", Separate, Event{Kind: NodeStop, Node: "gw1"}, 2},
	} {
		interfaces := func(tunnels Tunnels) int {
			e := town(t, "adv-v", others+c.tunnels, c.event)
			e.Settings.Warmup, e.Settings.Until, e.Settings.UnnamedInterfaces, e.Settings.Tunnels = 0, 20, c.unnamed, tunnels
			end, gw2 := lastSample(t, e, "gw2")
			return len(end.Traffic(gw2))
		}
		expect.Equal(t, fmt.Sprintf("further interfaces with %s, %s and %s", c.tunnels, c.unnamed, c.event), interfaces(Redial)-interfaces(Fixed), c.further)
	}
}

func TestAServerSendsACopyIntoEachTunnelThatItHas(t *testing.T) {
	e := town(t, "adv-iv", "gw1 -- a; gw1 -- b; gw1 -- c")
	e.Settings.Warmup = 100
	sent := func() (server, heard float64) {
		expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{Sample: func(s Snapshot) { server, heard = s.Traffic(3)[0].Sent, s.Traffic(1)[0].Heard }}))
		return server, heard
	}
	server, heard := sent()
	expectWithin(t, "the copies", server/heard, 2.999, 3.001)
	// One tunnel is given up at 500 s, halfway through the watch, and the OGMs of its router end before that.
	e.Dynamics.Events = []Event{{At: 410, Kind: UplinkDown, Node: "a"}}
	server, heard = sent()
	expectWithin(t, "the copies with a tunnel lost", server/heard, 2.5, 2.6)
}

func TestANodeSelectsItsGatewayByItsClass(t *testing.T) {
	// gw1 is one hop from n, gw2 two and gw3 three, so their TQs are 255, 240 and 225.
	const line = "edge [type=wired]; gw1 -- n -- x -- gw2 -- gw3; "
	for _, c := range []struct {
		variant, nodes string
		class          float64
		want           string
	}{
		{"adv-iv", "n [gateway=gw2]", 20, "gw2"}, {"adv-iv", "n [gateway=gw3]", 20, "gw1"}, {"adv-iv", "n [gateway=gw3]", 40, "gw3"},
		{"adv-iv", "n [gateway=gw2]", 3, "gw1"}, {"adv-iv", "n [gateway=gw3]", 2, "gw3"}, {"adv-iv", "n [gateway=gw3]", 1, "gw3"},
		{"adv-v", "n [gateway=gw2]", 5000, "gw1"}, {"adv-v", "n [gateway=gw2]", 100_000, "gw2"},
		{"adv-v", "n [gateway=gw1]; gw1 [gw_bandwidth_mbit=10]", 5000, "gw2"},
		{"adv-v", "n [gateway=gw3]; gw1 [gw_bandwidth_mbit=14]; gw2 [gw_bandwidth_mbit=14]; gw3 [gw_bandwidth_mbit=10]", 5000, "gw3"},
	} {
		e := town(t, c.variant, line+c.nodes)
		e.Settings.Own, e.Settings.Runs, e.Settings.Until, e.Settings.Warmup = e.Settings.Own.With("gw-sel-class", c.class), 1, 500, 400
		e.Routes = &RouteSelection{Nodes: []string{"n"}}
		routes := run(t, e).Results[0].Routes
		if got := slices.MaxFunc(routes, func(a, b RouteShares) int { return int(100 * (a.Selected - b.Selected)) }); got.Destination != c.want || got.Selected < 0.9 {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestAmongEqualGatewaysANodeSelectsTheOneThatItLearntOfLast(t *testing.T) {
	for _, late := range []string{"gw2", "gw3"} {
		e := town(t, "adv-v", "edge [type=wired]; gw1 -- n -- gw2; n -- gw3; gw2 [gw_bandwidth_mbit=10]; gw3 [gw_bandwidth_mbit=10]",
			Event{Kind: NodeStop, Node: late}, Event{At: 50, Kind: NodeStart, Node: late}, Event{At: 100, Kind: NodeStop, Node: "gw1"})
		e.Settings.Until = 400
		end, n := lastSample(t, e, "n")
		expect.Equal(t, "the gateway", e.Topology.Name(end.Gateway(n)), late)
	}
}

func TestANodeHasLeftAPoorGatewayOfTheMapBeforeAnEarlyEvent(t *testing.T) {
	e := town(t, "adv-v", "edge [type=wired]; gw1 -- n -- gw2 -- x; n [gateway=gw1]; gw1 [gw_bandwidth_mbit=10]", Event{At: 100, Kind: NodeStop, Node: "x"})
	e.Settings.Warmup, e.Settings.Until = 0, 100
	end, n := lastSample(t, e, "n")
	expect.Equal(t, "the gateway", e.Topology.Name(end.Gateway(n)), "gw2")
}

func TestWhenItsGatewayIsGoneClassOneTakesBandwidthIntoAccount(t *testing.T) {
	for class, want := range map[float64]string{1: "gw3", 2: "gw2"} {
		e := town(t, "adv-iv", "edge [type=wired]; gw1 -- n -- gw2 -- gw3; n [gateway=gw1]; gw2 [gw_bandwidth_mbit=10]; gw3 [gw_bandwidth_mbit=12]",
			Event{At: 400, Kind: NodeStop, Node: "gw1"})
		e.Settings.Own = e.Settings.Own.With("gw-sel-class", class)
		var selected int
		var downtimes []Downtime
		expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{
			Sample: func(s Snapshot) { selected = s.Gateway(3) }, Recovered: func(broken []Downtime) { downtimes = broken },
		}))
		if e.Topology.Name(selected) != want || len(downtimes) != 1 || !downtimes[0].Back || math.Abs(downtimes[0].Seconds-398.5) > 3 {
			t.Errorf("class %v: gateway %d after %+v", class, selected, downtimes)
		}
	}
}

func TestARestartedNodeHasNoGatewayUntilItHearsOne(t *testing.T) {
	e := town(t, "adv-v", twoServers, Event{At: 400, Kind: NodeRestart, Node: "a"})
	e.Settings.Until, e.Settings.Sample = 420, 0.5
	var selections []int
	expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{Sample: func(s Snapshot) { selections = append(selections, s.Gateway(0)) }}))
	if got := slices.Compact(selections); len(got) < 3 || got[0] != 2 || got[1] != topology.NoNode {
		t.Errorf("a selected %v", got)
	}
}

func TestARunThatEndsBeforeTheGatewayIsBackSaysNever(t *testing.T) {
	e := town(t, "adv-v", twoServers, Event{At: 400, Kind: NodeStop, Node: "gw1"})
	e.Settings.Until = 580
	if g := run(t, e).Results[0].Recoveries[0].Gateways; g.Time.Never != 10 || g.Mean != nil {
		t.Errorf("got %+v", g)
	}
	if r := run(t, town(t, "iv", twoServers, e.Dynamics.Events...)).Results[0].Recoveries[0]; r.Gateways != nil {
		t.Errorf("a variant that selects none has %+v", r.Gateways)
	}
}

func TestAHundredInterfacesBehaveAsInTheKernel(t *testing.T) {
	if testing.Short() {
		t.Skip("a hundred interfaces take some seconds")
	}
	statements := "p0 -- p1 [type=wired]"
	for i := range 100 {
		statements += fmt.Sprintf("; gw1 -- p%d", i)
	}
	for variant, want := range map[string][2]float64{"adv-iv": {200, 24}, "adv-v": {24, 24}} {
		for i, interfaces := range []UnnamedInterfaces{Shared, Separate} {
			e := town(t, variant, statements, Event{At: 150, Kind: LinkDown, Node: "gw1", Peer: "p0"})
			e.Settings.Runs, e.Settings.Window, e.Settings.Until, e.Settings.UnnamedInterfaces = 1, 16, 200+want[i], interfaces
			e.Focus = &Focus{StandsFor: make([]float64, 3)}
			expectWithin(t, fmt.Sprint(variant, " with ", interfaces), run(t, e).Results[0].Recoveries[0].Gateways.Time.When.Mean, want[i]-5, want[i]+5)
			if noted := slices.ContainsFunc(e.Notes(), func(note string) bool { return strings.Contains(note, "--unnamed-interfaces") }); noted != (interfaces == Shared) {
				t.Errorf("with %s, the notes are %q", interfaces, e.Notes())
			}
		}
	}
}

func TestNodesAndInterfacesHaveTheirOwnSettings(t *testing.T) {
	e := town(t, "adv-iv", "edge [type=wired]; a -- b [source_hop_penalty=51]; b -- c [source_interface=x source_hop_penalty=0]; b -- d [source_interface=x]; "+
		"b [hop_penalty=102 tvlv_bytes=244]; c [ogm_interval=1]")
	e.Settings.Own, e.Settings.Warmup, e.Routes = e.Settings.Own.With("wired-penalty", 85), 400, &RouteSelection{}
	scores := map[string]float64{}
	for _, r := range run(t, e).Results[0].Routes {
		scores[r.Node+r.Destination] = r.Score
	}
	// The penalties 51, 85 and 102 leave 4/5, 2/3 and 3/5.
	for route, want := range map[string]float64{"ab": 204, "ba": 170, "bd": 255, "ad": 122, "da": 68} {
		expectWithin(t, "the TQ of "+route, scores[route], want-3, want+1)
	}
	own := map[string]int{}
	expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{Step: func(s Step) {
		if s.Kind == Originated && s.OGM.Kind == 0 {
			own[e.Topology.Name(int(s.Node))]++
		}
	}}))
	expectWithin(t, "the OGMs of a", float64(own["a"]), 179, 181)
	expectWithin(t, "the OGMs of c", float64(own["c"]), 898, 902)

	pair := town(t, "adv-iv", "a -- b; b [tvlv_bytes=244]")
	pair.Settings.Warmup = 100
	// Each sends an OGM of either size, two of interfaces, and four Ethernet headers.
	expectMean(t, run(t, pair).Results[0], "wire_bytes_per_node_second", (68+268+2*24+4*14)/5.0, 1)
	pair = town(t, "adv-iv", "a -- b; b [ogm_interval=300]")
	if err := pair.Validate(); err == nil || !strings.HasPrefix(err.Error(), `node "b": forget 200 is below`) {
		t.Errorf("got %v", err)
	}
}

func TestAnEventNamesOneOfTwoParallelLinks(t *testing.T) {
	const links = "a -- b [type=wired source_interface=fast target_interface=eth bandwidth_mbit=30]; a -- b [type=wifi source_interface=slow bandwidth_mbit=8 quality=0.9]"
	down := Event{At: 50, Kind: LinkDown, Node: "b", Peer: "a"}
	for _, c := range []struct {
		interfaces [2]string
		linkType   topology.LinkType
		mbit       float64
	}{{[2]string{"fast", "fast"}, "", 8}, {[2]string{"eth", "fast"}, "", 8}, {[2]string{}, topology.Wired, 8}, {[2]string{"slow", "slow"}, "", 30}, {[2]string{}, "", 0}} {
		for _, variant := range []string{"adv-v", "iv"} {
			down.Interfaces, down.Type = c.interfaces, c.linkType
			e := town(t, variant, links, down)
			e.Settings.Warmup, e.Settings.Until, e.Settings.Runs = 400, 450, 1
			expectMean(t, run(t, e).Results[0], "throughput_mean", c.mbit, 0)
		}
	}
	down.Interfaces = [2]string{"fast", "eth"}
	if err := town(t, "adv-v", links, down).Validate(); err == nil || !strings.Contains(err.Error(), `choose from type wired with interfaces ["eth", "fast"], and type wifi`) {
		t.Errorf("got %v", err)
	}
	if down.Type = topology.Wired; down.String() != "link-down b a by wired on fast and eth" {
		t.Errorf("the event reads %q", down)
	}

	e := town(t, "adv-v", links)
	e.Settings.Warmup, e.Routes = 100, &RouteSelection{Nodes: []string{"a"}}
	report := run(t, e)
	if diff := cmp.Diff([]LinkShare{{"b", topology.Wired, [2]string{"fast", "eth"}, 1}}, report.Results[0].Routes[0].Links); diff != "" || report.Headline != "delivery_mean" {
		t.Errorf("%s, and the headline %s", diff, report.Headline)
	}
}

func TestWhatNoTownCanDoIsRefused(t *testing.T) {
	for want, change := range map[string]func(*Experiment){
		"and so no uplink":    func(e *Experiment) { e.Dynamics.Events = []Event{{Kind: UplinkDown, Node: "c"}} },
		"takes one node":      func(e *Experiment) { e.Dynamics.Events = []Event{{Kind: UplinkUp, Node: "a", Type: topology.VPN}} },
		"redial or fixed":     func(e *Experiment) { e.Settings.Tunnels = "often" },
		"shared or separate":  func(e *Experiment) { e.Settings.UnnamedInterfaces = "some" },
		"leaves the focus":    func(e *Experiment) { e.Focus = &Focus{StandsFor: []float64{1, 1}, RoundTrips: [][2]int{{0, 2}}} },
		"[-1 0] leaves the f": func(e *Experiment) { e.Focus = &Focus{StandsFor: []float64{1, 1}, RoundTrips: [][2]int{{-1, 0}}} },
	} {
		e := town(t, "adv-iv", "gw1 -- a; a -- c [type=wifi]")
		if change(&e); e.Validate() == nil || !strings.Contains(e.Validate().Error(), want) {
			t.Errorf("got %v, want %q", e.Validate(), want)
		}
	}
}

// When the better way dies as the destination restarts, V takes the other at once
// if the new numbers lie ahead, and else after the purge.
func TestHalfOfVsRestartsKeepADeadNextHop(t *testing.T) {
	e := town(t, "adv-v", "edge [type=wired]; a -- fast -- far; a -- slow [bandwidth_mbit=10]; slow -- far",
		Event{At: 100, Kind: NodeStop, Node: "fast"}, Event{At: 100, Kind: NodeRestart, Node: "far"})
	e.Settings.Until, e.Settings.Runs = 200, 40
	expectWithin(t, "the runs with a broken route", float64(run(t, e).Results[0].Recoveries[1].Time.Never), 10, 30)
}

func TestARecoveryHasTheMeanAndTheLongestOfItsDowntimes(t *testing.T) {
	e := town(t, "adv-v", twoServers+"; gw1 -- c; c [gateway=gw1]; gw1 -- d; d [gateway=gw1]; b [gateway=gw2]", Event{At: 100, Kind: NodeStop, Node: "gw1"})
	e.Settings.Runs, e.Settings.Forget, e.Settings.Until = 1, 20, 300
	var seconds []float64
	e.Watch = func(batman.Variant, int) Observer {
		return Observer{Recovered: func(downtimes []Downtime) {
			for _, d := range downtimes {
				seconds = append(seconds, d.Seconds)
			}
		}}
	}
	g := run(t, e).Results[0].Recoveries[0].Gateways
	if len(seconds) != 3 || g.Nodes.Mean != 3 || slices.Min(seconds) == slices.Max(seconds) {
		t.Fatalf("the downtimes are %v, of %v nodes", seconds, g.Nodes.Mean)
	}
	expect.Near(t, "mean", g.Mean.Mean, (seconds[0]+seconds[1]+seconds[2])/3, 1e-5)
	expect.Equal(t, "longest", g.Time.When.Mean, slices.Max(seconds))
}

func TestAServerThatRunsOutOfInterfacesForNewTunnelsIsNoted(t *testing.T) {
	statements := "gw1 -- gw2 [type=wired]; gw2 -- b"
	for routers := 1; routers <= 254; routers++ {
		statements += fmt.Sprintf("; gw1 -- r%d", routers)
		if routers < 253 {
			continue
		}
		// gw2 has a cable and a tunnel, and so room for 253 more.
		e := town(t, "adv-v", statements, Event{At: 100, Kind: NodeStop, Node: "gw1"})
		e.Settings.UnnamedInterfaces = Separate
		expect.Equal(t, fmt.Sprint("noted with routers: ", routers), strings.Contains(strings.Join(e.Notes(), ""), "On gw2, the further"), routers == 254)
	}
}

func TestAVariantWithOneInterfaceKeepsTheBestOfTheParallelLinksThatAreLeft(t *testing.T) {
	const links = "a -- b [type=wifi source_interface=x quality=0.5]; a -- b [type=wired]; a -- b [type=wifi source_interface=y quality=0.8]"
	e := town(t, "iv", links, Event{At: 1, Kind: LinkDown, Node: "a", Peer: "b", Type: topology.Wired})
	e.Settings.Until, e.Settings.Warmup, e.Settings.Retries, e.Settings.Runs = 2, 0, 0, 1
	expectMean(t, run(t, e).Results[0], "best_delivery", 0.8, 1e-9)
}

func TestANoteSaysThatUnnamedCablesShareAnInterfaceUnlessTheyAreSeparate(t *testing.T) {
	e := town(t, "adv-iv", "a -- b -- c [type=wired]", Event{At: 50, Kind: LinkDown, Node: "a", Peer: "b"})
	for assumption, want := range map[UnnamedInterfaces]bool{Shared: true, Separate: false} {
		e.Settings.UnnamedInterfaces = assumption
		expect.Equal(t, "the note with "+string(assumption), strings.Contains(strings.Join(e.Notes(), " "), "those of a node share one"), want)
	}
}
