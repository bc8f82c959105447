package assess

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/topology"
)

func TestSplittingAMeshIsNoGain(t *testing.T) {
	var line []topology.Connection
	for id := range 9 {
		line = append(line, topology.Connection{A: id, B: id + 1, AToB: 0.9, BToA: 0.9})
	}
	for _, gateways := range [][]string{nil, {"0"}} {
		o := numbered(t, 10, line, gateways...)
		o.Tries = []string{"remove-node=6", "remove-link=5,6"}
		for i, trial := range run(t, o).Tries {
			if len(trial.Gains) > 0 || trial.CutOff != 3+i || len(trial.Losses) < trial.CutOff {
				t.Errorf("gateways %v, %s: %d cut off, gains %v, losses %v", gateways, trial.Change, trial.CutOff, trial.Gains, trial.Losses)
			}
		}
	}
}

func TestANodeGainsOrLosesByTheWeightiestFigureThatClearlyChanges(t *testing.T) {
	before := Figures{Working: 0.9, Throughput: 10, FirstTry: 0.5, Hops: 3}
	for want, after := range map[string]Figures{
		"":                      {Working: 1, Throughput: 12, FirstTry: 0.59, Hops: 2.2},
		"loses working":         {Working: 0.3, Throughput: 1, FirstTry: 0.1, Hops: 3},
		"gains throughput_mbit": {Working: 0.9, Throughput: 13, FirstTry: 0.1, Hops: 3},
		"loses throughput_mbit": {Working: 0.9, Throughput: 7.9, FirstTry: 0.5, Hops: 3},
		"gains first_try":       {Working: 0.9, Throughput: 10, FirstTry: 0.61, Hops: 5},
		"gains hops":            {Working: 0.9, Throughput: 10, FirstTry: 0.5, Hops: 2},
		"loses hops":            {Working: 0.8, Throughput: 10, FirstTry: 0.7, Hops: 4},
	} {
		gains, losses := shifts([]Node{{Figures: before}}, []Node{{Figures: after}}, true)
		got := ""
		for _, s := range gains {
			got += "gains " + s.In
		}
		for _, s := range losses {
			got += "loses " + s.In
		}
		expect(t, fmt.Sprintf("the shift to %+v", after), got, want)
	}
	node := func(index int, hops float64) Node { return Node{Node: Ref{Index: index}, Figures: Figures{Hops: hops}} }
	if gains, _ := shifts([]Node{node(0, 5), node(1, 5)}, []Node{node(0, 4), node(1, 2)}, true); gains[0].Node.Index != 1 {
		t.Errorf("the largest gain is not first in %v", gains)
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
	if gains, _ := shifts(before, node(0.9, 0.4, 0.9, 0.6), true); len(gains) != 0 {
		t.Errorf("scattered runs gave %v", gains)
	}
	if gains, _ := shifts(before, node(0.72, 0.68, 0.71, 0.69), true); len(gains) != 1 {
		t.Errorf("runs that agree gave %v", gains)
	}
}

// outline lists the links of a mesh, with what is stated of each.
func outline(m *mesh) string {
	var links []string
	for _, c := range m.connections {
		text := fmt.Sprint(m.graph.Name(c.A), "-", m.graph.Name(c.B), " ", c.Type, " ", c.InterfaceA, c.InterfaceB)
		if c.RateA+c.RateB > 0 {
			text += fmt.Sprint(" at ", c.RateA+c.RateB)
		}
		if c.AToB+c.BToA < 2 {
			text += fmt.Sprint(" with ", c.AToB, c.BToA)
		}
		links = append(links, strings.Join(strings.Fields(text), " "))
	}
	return strings.Join(links, "; ")
}

func TestChangesEditTheMap(t *testing.T) {
	m := meshOf(t, drawn(t, `"a,1" -- gw [type=wifi source_interface=r]`, `"a,1" -c- gw`, "b -w- gw"))
	for change, want := range map[string]string{
		"remove-link=gw,a,1":        "b-gw wifi",
		"remove-link=a,1,gw,r":      "a,1-gw wired; b-gw wifi",
		"remove-link=a,1,gw,wired":  "a,1-gw wifi r; b-gw wifi",
		"remove-node=b":             "a,1-gw wired; a,1-gw wifi r",
		"link-rate=wifi,6":          "a,1-gw wired; a,1-gw wifi r at 12; b-gw wifi at 12",
		"link-rate=wired=6":         "a,1-gw wired at 12; a,1-gw wifi r; b-gw wifi",
		"link-rate=a,1,gw,r,6":      "a,1-gw wired; a,1-gw wifi r at 12; b-gw wifi",
		"add-link=b,a,1,wifi,0.5":   "a,1-b wifi addedadded with 0.5 0.5; a,1-gw wired; a,1-gw wifi r; b-gw wifi",
		"add-link=b,a,1":            "a,1-b unknown addedadded; a,1-gw wired; a,1-gw wifi r; b-gw wifi",
		"add-link=b,b":              "both ends are the same node",
		"add-link=b":                "name two nodes, with a comma between them",
		"add-link=b,gw,1.5":         `"1.5" is no node, type of link or chance from 0 to 1: write NODE,NODE,wifi,0.8`,
		"remove-link=b,gw,r":        "the map has no such link",
		"link-rate=vpn,6":           "the map has no link of the type vpn",
		"link-rate=wifi,0":          "write NODE,NODE,MBIT or TYPE,MBIT, with Mbit/s above 0",
		"link-rate=6":               "write NODE,NODE,MBIT or TYPE,MBIT, with Mbit/s above 0",
		"link-rate=wifi,1e9":        "write NODE,NODE,MBIT or TYPE,MBIT, with Mbit/s above 0",
		"hop-penalty@b/eth=3":       `"b" has no interface or type of link "eth"`,
		"variant=iv":                "variant iv cannot assess a map: choose from adv-iv and adv-v",
		"domains=1":                 "use a whole number of domains from 2 to 100",
		"domains=101":               "use a whole number of domains from 2 to 100",
		"domains=2":                 "no mesh has two groups of routers that only servers join",
		"hop-penalty@gateways=1000": "hop-penalty 1000 is out of bounds: use 0 to 255",
	} {
		if changed, err := m.after(change); err != nil {
			expect(t, change, err.Error(), want)
		} else {
			expect(t, change, outline(changed), want)
		}
	}
}

func TestTheRoutersOfARemovedServerDialTheOthers(t *testing.T) {
	o := drawn(t, "gw1 -c- gw2 -c- gw3 -c- gw4", "gw1 -v- a", "gw1 -v- b", "gw1 -v- z", "gw1 -c- cabled",
		"gw2 -- c [type=vpn source_interface=tap]", "gw2 -- d [type=vpn source_interface=tap]",
		"gw3 -- e [type=vpn source_interface=t1]", "gw3 -- x [type=vpn source_interface=t2]")
	changed, err := meshOf(t, o).after("remove-node=gw1")
	must(t, err)
	if got := outline(changed); !strings.HasPrefix(got, "a-gw2 vpn tap; b-gw3 vpn to b; c-") || !strings.HasSuffix(got, "; gw4-z vpn") || changed.newlyCutOff() != 1 {
		t.Errorf("got %s, with %d cut off", got, changed.newlyCutOff())
	}
	o.Values["tunnels"] = "fixed"
	changed, err = meshOf(t, o).after("remove-node=gw1")
	must(t, err)
	expect(t, "the nodes cut off with fixed tunnels", changed.newlyCutOff(), 4)
}

func TestTheWhatIfsOfAnOperator(t *testing.T) {
	o := drawn(t, "gw1 -- a [type=wifi bandwidth_mbit=1]", "gw1 -- b -- a [type=wired bandwidth_mbit=100]", "gw1 -c- gw2", "gw2 -c- c", "c [gateway=gw1]")
	o.Values["gw-sel-class"], o.Values["hop-penalty"], o.Outages = "20", "14", 1
	o.Tries = []string{"variant=ADV-V", "gw-sel-class=3", "hop-penalty@gateways=96", "link-rate=a,gw1,50", "remove-link=gw1,a"}
	a := run(t, o)
	if v := a.Tries[0]; v.OtherGateway != 1 || v.Gains[0] != (Shift{a.node("a").Node, "throughput_mbit", 1, 100, a.node("b").Node}) {
		t.Errorf("with V: %+v", v.Gains)
	}
	for _, trial := range a.Tries[1:3] {
		if trial.OtherGateway != 1 || len(trial.Gains) != 1 || trial.Gains[0].In != "hops" || trial.ByThroughput {
			t.Errorf("with %s: %+v", trial.Change, trial)
		}
	}
	if faster := a.Tries[3]; len(faster.Gains) != 1 || faster.Gains[0].After != 50 || len(faster.Outages) != 1 || len(a.Tries[4].Outages) != 0 {
		t.Errorf("with a faster link: %+v", faster)
	}
	if len(a.Notes) != 1 || !strings.Contains(a.Notes[0], "assumed") {
		t.Errorf("the notes are %q", a.Notes)
	}
	changed, err := meshOf(t, o).after("variant=adv-v")
	must(t, err)
	expect(t, "the hop penalty under V", changed.settings.Own.Map()["hop-penalty"], 14)
	o.Tries = o.Tries[3:4]
	expect(t, "the throughput when only a rate is tried", run(t, o).node("a").Throughput, 1)
	o.Tries = nil
	expect(t, "the throughput of IV alone", run(t, o).node("a").Throughput, 0)
}

func TestDomainsShareTheServersAndKeepRadioCloudsWhole(t *testing.T) {
	o := drawn(t, slices.Concat(routers("gw1", "a", 8, "clients=1"), routers("gw2", "b", 4, "clients=1"),
		[]string{"gw1 -c- gw2 -c- gw3", "gw1 [clients=7]", "a0 -w- a1 -w- a2 -w- b0 -w- b1 -w- far"})...)
	o.Tries, o.GatewayFailures = []string{"domains=2"}, 1
	a := run(t, o)
	trial := a.Tries[0]
	var got []string
	for _, m := range trial.Meshes {
		got = append(got, fmt.Sprint(m.Nodes, " ", m.Clients, " ", names(m.Gateways)))
	}
	expect(t, "the domains", strings.Join(got, "; "), "10 13 gw1 gw2 gw3; 9 6 gw1 in domain 2 gw2 in domain 2 gw3 in domain 2")
	if trial.CutOff+trial.OtherGateway+len(trial.Gains)+len(trial.Losses)+len(trial.GatewayFailures)+trial.Summary.Unreachable != 0 {
		t.Errorf("got %+v", trial)
	}
	// An uplink carries the OGMs of 10 nodes in place of 16.
	expectNear(t, "the share of the traffic that is left", trial.Traffic.MedianUplinkGB/a.Traffic.MedianUplinkGB, 10.0/16, 0.07)
	if _, err := meshOf(t, drawn(t, "a -- b")).after("domains=2"); err == nil || !strings.Contains(err.Error(), "--gateway") {
		t.Errorf("with no gateway: %v", err)
	}
}
