package assess

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/study/realmap"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

func TestASimulatedLinkGivesBackTheTQOfTheMap(t *testing.T) {
	for _, tq := range [][2]float64{{0.3, 0.3}, {0.7, 0.4}, {0.15, 0.2}, {0.9, 1}} {
		o := numbered(t, 2, []topology.Connection{{A: 0, B: 1, AToB: tq[0], BToA: tq[1]}}, "1")
		o.Values = settings.Values{"runs": "60"}
		expectNear(t, "the TQ", run(t, o).node("0").Score/255, tq[0], 0.03)
	}
}

func TestAMapsTQAlreadyHoldsThePenaltyOfItsInterface(t *testing.T) {
	for setting, attribute := range map[string]string{"120": "", "0": "source_hop_penalty=120"} {
		o := drawn(t, "a -- gw [type=vpn source_tq=0.5294 target_tq=1 "+attribute+"]")
		o.Qualities, o.Values["vpn-penalty"] = realmap.TQ, setting
		a := run(t, o)
		expectNear(t, "the TQ", a.node("a").Score, 135, 0.5)
		expect(t, "the chance at the first try", a.node("a").FirstTry, 1)
		expect(t, "the nodes with own settings", a.OwnSettings, min(len(attribute), 1))
	}
}

func TestEachHopCostsThePenaltyOfItsNode(t *testing.T) {
	a := run(t, drawn(t, "gw -c- b -c- c -c- d", "b [hop_penalty=96]", "c [ogm_interval=1]", "lone"))
	// 255 * 159/255 * 240/255, rounded down.
	for name, want := range map[string]float64{"b": 255, "c": 159, "d": 149} {
		expectNear(t, "the TQ of "+name, a.node(name).Score, want, 1.5)
	}
	var order []string
	for _, n := range a.Nodes {
		order = append(order, n.Name)
	}
	expect(t, "the order", strings.Join(order, " "), "lone d c b gw")
	expect(t, "the path", names(a.node("d").Path), "c b gw")
	expect(t, "the nodes with own settings", a.OwnSettings, 2)
	want := Summary{Nodes: 4, Unreachable: 1, Mean: Figures{Working: 1, Score: a.Summary.Mean.Score, Hops: 2, FirstTry: 1, Delivery: 1}}
	if expect(t, "the summary", a.Summary, want); !a.Lossless || a.ScoreUnit != "TQ" || a.node("lone").Mesh != nil {
		t.Errorf("got %+v", a)
	}
}

func TestRetriesHelpOnWifiOnly(t *testing.T) {
	for linkType, want := range map[topology.LinkType]float64{topology.Wifi: 0.64, topology.VPN: 0.4} {
		o := numbered(t, 2, []topology.Connection{{A: 0, B: 1, AToB: 0.4, BToA: 1, Type: linkType}}, "1")
		o.Qualities, o.Values = realmap.Chance, settings.Values{"retries": "1"}
		if a := run(t, o); a.node("0").FirstTry != 0.4 || a.node("0").Delivery != want || a.Summary.Poor != 1 || a.Lossless {
			t.Errorf("%s: %+v", linkType, a)
		}
	}
}

func TestChangesOfNextHopAreThoseThatTheSimulatorCounts(t *testing.T) {
	o := drawn(t, "gw -c- a", "gw -c- b", "a -- n -- b [quality=0.6]")
	o.Values["runs"] = "1"
	m := meshOf(t, o)
	f, err := new(simulator).focus(m, m.connections, m.gateways, nil)
	must(t, err)
	var changes int
	hops := map[int]float64{}
	must(t, sim.Observe(t.Context(), f.Experiment, o.Variant, 0, sim.Observer{Sample: func(s sim.Snapshot) {
		if r := s.Route(f.place[m.id(t, "n")], 0, nil); s.Time >= 380 {
			changes, hops[r.Path[0]] = r.Changes, hops[r.Path[0]]+1
		}
	}}))
	n := run(t, o).node("n")
	// The watch has 51 samples in 250 s, and an hour has 14.4 such watches.
	if expectNear(t, "the changes in an hour", n.ChangesPerHour, 14.4*float64(changes), 0.01); changes == 0 {
		t.Error("the next hop never changed")
	}
	if expectNear(t, "the share of the next hop", n.NextHopShare, hops[f.place[n.NextHop.Index]]/51, 0.001); n.NextHopShare <= 0.5 {
		t.Errorf("the likeliest next hop has %v", n.NextHopShare)
	}
}

func TestVTakesTheFasterWayAndNamesItsLink(t *testing.T) {
	o := drawn(t, "gw -- a [type=wired source_interface=x target_interface=slow bandwidth_mbit=8]",
		"gw -- a [type=wifi source_interface=y target_interface=fast source_tp=30000 target_tp=30000 source_tq=0.2 target_tq=0.2]")
	o.Variant = Variants()[1]
	a := run(t, o)
	if n := a.node("a"); n.NextHopInterface != "fast" || n.NextHopType != topology.Wifi || n.Throughput != 30 || n.FirstTry != 1 || a.ScoreUnit != "kbit/s" {
		t.Errorf("got %+v", n)
	}
}

func TestANodeKeepsItsGatewayOrChoosesTheBest(t *testing.T) {
	o := drawn(t, "gw1 -c- a -c- b -c- gw2", "a [gateway=gw2]", "gw3 -c- far", "far [gateway=gw1]", "x -c- y", "x [gateway=gw1]")
	o.Tries = []string{"remove-node=gw2"}
	a := run(t, o)
	for name, want := range map[string]string{"a": "gw2 kept", "b": "gw2 chosen", "far": "gw3 chosen", "x": "gw1 kept"} {
		expect(t, "the gateway of "+name, a.node(name).Gateway.Name+map[bool]string{false: " kept", true: " chosen"}[a.node(name).GatewayChosen], want)
	}
	trial := a.Tries[0]
	if trial.Summary.Unreachable != 2 || trial.OtherGateway != 2 || trial.CutOff != 0 || trial.Gains[0].Node.ID != "a" || trial.Losses[0].Node.ID != "b" {
		t.Errorf("without that gateway: %+v", trial)
	}
}

func TestAGatewayThatTheClassWouldLeaveIsKeptAndDoubted(t *testing.T) {
	o := drawn(t, "gw1 -c- a -c- b -c- c -c- gw2", "a [gateway=gw2]")
	o.Tries = []string{"retries=2"}
	a := run(t, o)
	if a.node("a").Gateway.Name != "gw2" || len(a.Notes) != 1 || !strings.Contains(a.Notes[0], "1 node would leave") || a.Tries[0].OtherGateway != 0 {
		t.Errorf("got %+v with the notes %q, and %+v", a.node("a"), a.Notes, a.Tries[0])
	}
	o.Values["gw-sel-class"] = "40"
	expect(t, "the notes with a wider class", len(run(t, o).Notes), 0)
}

func TestReportedNextHopsChangeNothingButTheTrust(t *testing.T) {
	ring := []string{"gw -c- a -c- b -c- c -c- d -c- gw", "b -c- leaf", "d -c- guess", "guess [gateway_nexthop=d]"}
	reporting := func(hops map[string]string) *Assessment {
		statements := slices.Clone(ring)
		for name, hop := range hops {
			statements = append(statements, name+" [gateway=gw gateway_nexthop=\""+hop+"\"]")
		}
		return run(t, drawn(t, statements...))
	}
	honest, silent := reporting(map[string]string{"a": "gw", "b": "a", "c": "d", "leaf": "b"}), reporting(map[string]string{"a": "-", "b": "-", "c": "-", "leaf": "-"})
	misled := reporting(map[string]string{"a": "b", "b": "c", "c": "d", "leaf": "b"})
	if diff := cmp.Diff(&Trust{Agreement{4, 4}, Agreement{2, 2}, []Ref{}}, honest.Trust); diff != "" || silent.Trust != nil {
		t.Errorf("%s, and with no reports %v", diff, silent.Trust)
	}
	if misled.Trust.All != (Agreement{4, 2}) || misled.Trust.WithChoice != (Agreement{2, 1}) || names(misled.Trust.Differing) != "b a" {
		t.Errorf("the trust is %+v", misled.Trust)
	}
	for i := range misled.Nodes {
		misled.Nodes[i].ReportedNextHop = honest.Nodes[i].ReportedNextHop
	}
	if misled.Trust = honest.Trust; !cmp.Equal(honest, misled) {
		t.Error(cmp.Diff(honest, misled))
	}
}

func TestTheResultIsTheSameOnOneCore(t *testing.T) {
	o := village(t)
	o.Outages = 1
	many := run(t, o)
	o.Jobs = 1
	if diff := cmp.Diff(many, run(t, o)); diff != "" {
		t.Error(diff)
	}
}

func TestThePresetGluonIsWhatAnAssessmentUses(t *testing.T) {
	got, want := meshOf(t, village(t)).settings, sim.Gluon()
	// The watch is 50 intervals, after the windows of 64 have filled and routes have had 12 to form.
	want.Runs, want.Sample, want.Warmup, want.Until = 4, 5, 380, 630
	expect(t, "the settings", got, want)
	expect(t, "the warm-up with a slow node", meshOf(t, drawn(t, "gw -c- a", "a [ogm_interval=10]")).settings.Warmup, 760)
}

func TestProgressRisesToTheEndAndAnInterruptEndsTheWork(t *testing.T) {
	o := drawn(t, "gw1 -c- a -c- b -c- gw1 -c- gw2")
	var shares []float64
	o.Outages, o.GatewayFailures, o.Tries, o.Progress = 1, 1, []string{"retries=1"}, func(done float64) { shares = append(shares, done) }
	if run(t, o); !slices.IsSorted(shares) || math.Abs(shares[len(shares)-1]-1) > 1e-9 || shares[0] > 0.01 || !slices.Contains(shares, 0.375) {
		t.Errorf("progress went %v", slices.Compact(shares))
	}
	for _, limit := range []float64{0.05, 0.2, 0.3, 0.55, 0.7} {
		ctx, cancel := context.WithCancel(t.Context())
		o.Progress = func(done float64) {
			if done > limit {
				cancel()
			}
		}
		if _, err := Run(ctx, o); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v at %v", err, limit)
		}
		cancel()
	}
}

func TestWhatCannotBeAssessedIsRefused(t *testing.T) {
	for want, change := range map[string]func(*Options){
		"cannot assess":    func(o *Options) { o.Variant, _ = batman.Lookup("iv") },
		`no node "nobody"`: func(o *Options) { o.Gateways = []string{"nobody"} },
		"adv-v only":       func(o *Options) { o.Values["elp-interval"] = "2" },
		"out of bounds":    func(o *Options) { o.Values["gw-sel-class"] = "300" },
		"no link of the":   func(o *Options) { *o = drawn(t, "gw -- a [reverse_quality=0]") },
		"raise max-memory": func(o *Options) { o.MaxMemory = 1 },
		"hop penalties 1 and 2": func(o *Options) {
			*o = drawn(t, "gw -- a [source_interface=x source_hop_penalty=1]", "gw -- b [source_interface=x source_hop_penalty=2]")
		},
	} {
		o := drawn(t, "gw -c- a")
		change(&o)
		if _, err := Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
