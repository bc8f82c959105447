package topology_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

func readDOT(t *testing.T, statements string) (*topology.Graph, topology.Source) {
	t.Helper()
	return formattest.Read(t, "graph {"+statements+"}", topology.ReadOptions{})
}

func TestAGatewayIsNamedByIdAddressOrHostnameAndNeverByAPlaceholder(t *testing.T) {
	const nodes = `{"node_id": "0a01", "hostname": "VPN1"}, {"node_id": "t1", "hostname": "twin"}, {"node_id": "t2", "hostname": "twin", "is_gateway": true},
		{"node_id": "p1", "hostname": "pair"}, {"node_id": "p2", "hostname": "pair"}, {"node_id": "u", "hostname": "unknown"}`
	for reported, want := range map[string]string{
		`"vpn1"`: "0a01", `"0A:01"`: "0a01", `"twin"`: "t2", `"pair"`: "missing pair", `"elsewhere"`: "missing elsewhere",
		`"-"`: "", `"--"`: "", `"?"`: "", `"N/A"`: "", `"None"`: "", `"unknown"`: "", `"00:00:00:00:00:00"`: "", `"ff:ff:ff:ff:ff:ff"`: "", `0`: "", `false`: "",
		`"-", "gateway6": "vpn1"`: "0a01",
	} {
		hop, _, _ := strings.Cut(reported, ",")
		g, _ := formattest.Read(t, `{"nodes": [{"node_id": "a", "is_gateway": false, "gateway_nexthop": `+hop+`, "gateway": `+reported+`}, `+nodes+`], "links": []}`, topology.ReadOptions{})
		id, _ := g.ID("a")
		d, got := g.Details(id), ""
		if d.Gateway != topology.NoNode {
			got = g.Details(d.Gateway).FileID
		} else if d.MissingGateway != "" {
			got = "missing " + d.MissingGateway
		}
		if got != want || hop == reported && (d.NextHop != d.Gateway || d.MissingNextHop != d.MissingGateway) {
			t.Errorf("%s gives %+v, want %q", reported, d, want)
		}
	}
	if g, _ := readDOT(t, "0 -- 1; 1 [gateway=0]; 2 [gateway=true]"); !slices.Equal(g.Gateways(), []int{0, 2}) {
		t.Errorf("the gateways are %v", g.Gateways())
	}
}

func TestServersAreMarkedOrToldByTheirLinks(t *testing.T) {
	for statements, want := range map[string]string{
		"g -- a [type=vpn]":  "g",
		"g -- a [type=wifi]": "",
		"g -- a [type=vpn]; g -- h [type=wired]; h [is_gateway=true]":           "g h",
		"g -- a [type=vpn]; g -- h [type=wifi]; h [is_gateway=true]":            "g",
		"g -- s [type=wired]; a -- s -- b [type=vpn]":                           "s",
		"g -- a -- h [type=vpn]; h [is_gateway=true]":                           "g h",
		"g -- s [type=wired]; a -- s [type=vpn]; a -- s [type=vpn quality=0.5]": "",
		"edge [type=vpn]; a -- s -- b; s -- x -- t -- c; t -- d":                "s t",
		"g -- a [type=vpn]; a [is_server=true]":                                 "a",
	} {
		g, _ := readDOT(t, statements+"; g [is_gateway=true]")
		var servers []string
		for id, is := range g.Servers() {
			if is {
				servers = append(servers, g.Name(id))
			}
		}
		if got := strings.Join(servers, " "); got != want {
			t.Errorf("%s has the servers %q, want %q", statements, got, want)
		}
	}
	servers := []bool{true, false, true, false}
	for c, want := range map[topology.Connection]string{
		{A: 0, B: 1, Type: topology.VPN}: "1 0 true", {A: 1, B: 2, Type: topology.VPN}: "1 2 true",
		{A: 0, B: 2, Type: topology.VPN}: "false", {A: 1, B: 3, Type: topology.VPN}: "false", {A: 0, B: 1, Type: topology.Wired}: "false",
	} {
		if got := fmt.Sprint(c.Tunnel(servers)); !strings.HasSuffix(got, want) {
			t.Errorf("%+v gives %s, want %s", c, got, want)
		}
	}
}

func TestTheThroughputsOfVAreRatesAndNeverLoss(t *testing.T) {
	for attributes, want := range map[string]string{
		"source_tp=900 target_tp=54000":                       "1 1 0.9 54 true",
		"source_tp=900 target_tp=0 source_tq=0 target_tq=0":   "1 1 0.9 0 true",
		"target_tp=900 source_tq=0.2 target_tq=0.2":           "1 1 0 0.9 true",
		"source_tp=0 target_tp=0 source_tq=0.5 target_tq=0.5": "0.5 0.5 0 0 false",
		"source_tp=0 target_tp=0":                             "dead",
		"source_tp=0":                                         "1 1 0 0 false",
		"source_tp=fast target_tp=-3":                         "1 1 0 0 false Ignored 2 throughputs",
	} {
		g, source := readDOT(t, "a -- b ["+attributes+"]")
		got := "dead"
		for _, c := range g.Connections() {
			got = fmt.Sprint(c.AToB, c.BToA, c.RateA, c.RateB, source.Throughputs, " ", strings.Join(source.Notes, ""))
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s gives %q, want %q", attributes, got, want)
		}
	}
}

func TestOwnSettingsAreReadAndSurviveEveryFormat(t *testing.T) {
	g, source := readDOT(t, `b -- a [source_hop_penalty=120 target_hop_penalty=0]; a [hop_penalty=0 orig_interval=1000 domain=north is_server=true];
		b [ogm_interval=2.5 tvlv_bytes=60 gw_bandwidth_mbit=10 hop_penalty=1.5]; c [hop_penalty=256 ogm_interval=0]`)
	got := fmt.Sprint(topology.StatedSettings(g.Details(0).Settings), topology.StatedSettings(g.Details(1).Settings), g.Connections()[0].PenaltyA, g.Connections()[0].PenaltyB)
	if want := "map[hop-penalty:0 interval:1] map[gw-bandwidth:10 interval:2.5 tvlv-bytes:60] {0 true} {120 true}"; got != want || g.Details(0).Domain != "north" {
		t.Errorf("got %s, want %s", got, want)
	}
	if len(source.Notes) != 2 || !strings.HasPrefix(source.Notes[0], "Ignored 2 values of hop_penalty, which must be a number from 0 to 255") {
		t.Errorf("the notes are %q", source.Notes)
	}
	for _, f := range topology.Formats() {
		formattest.ExpectRoundTrip(t, g, f)
	}
}

func TestAnOverrideSetsANodeAllGatewaysOrAnInterface(t *testing.T) {
	g, _ := readDOT(t, `"a/b=c" -- g [type=vpn source_interface="x/y" target_interface=tap]; g -- h [type=wired]; g [is_gateway=true]; h [is_gateway=true]`)
	for text, want := range map[string]string{
		"interval@a/b=c=2":             "[2 0 0] [0 0 0 0]",
		"interval@gateways=1":          "[0 1 1] [0 0 0 0]",
		"hop-penalty@a/b=c/x/y=9":      "[0 0 0] [9 0 0 0]",
		"hop-penalty@g/tap=9":          "[0 0 0] [0 9 0 0]",
		"hop-penalty@gateways/wired=9": "[0 0 0] [0 0 9 9]",
		"hop-penalty@h/=9":             `"h" has no interface or type of link ""`,
		"interval@g/tap=9":             "an interface has no interval of its own",
		"interval@nobody=9":            `no node "nobody"`,
		"colour@g=9":                   `no setting "colour"`,
		"interval@g=1s":                `"1s" is no number`,
		"interval@=1":                  "write SETTING@NODE=VALUE",
		"interval=1":                   "write SETTING@NODE=VALUE",
		"hop-penalty@g=1.5":            "has a fraction",
	} {
		override, err := topology.ParseOverride(text)
		adjusted := g
		if err == nil {
			adjusted, _, err = g.Adjust(topology.Adjustments{Overrides: []topology.Override{override}})
		}
		got := fmt.Sprint(err)
		if err == nil && override.String() == text {
			d, c := adjusted.AllDetails(), adjusted.Connections()
			got = fmt.Sprint([]float64{d[0].Settings.Interval.Value, d[1].Settings.Interval.Value, d[2].Settings.Interval.Value},
				[]float64{c[0].PenaltyA.Value, c[0].PenaltyB.Value, c[1].PenaltyA.Value, c[1].PenaltyB.Value})
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestMulticastAndRepeatedAddressesAreNoClients(t *testing.T) {
	g, _ := formattest.Read(t, `{"vis": [
		{"primary": "02:00:00:00:00:01", "clients": ["33:33:00:00:00:01", "01:00:5e:00:00:01", "ff:ff:ff:ff:ff:ff", "02:aa:00:00:00:01", "02:AA:00:00:00:01"]},
		{"primary": "02:00:00:00:00:02", "clients": ["02:aa:00:00:00:01", "02:aa:00:00:00:02", "02:00:00:00:00:01"]}]}`, topology.ReadOptions{})
	if a, b := g.Details(0).Clients, g.Details(1).Clients; a != 1 || b != 1 {
		t.Errorf("the routers have %d and %d clients", a, b)
	}
}

func TestServersStandInForGatewaysUntilOneIsMarked(t *testing.T) {
	g, _ := readDOT(t, "a -- s -- b [type=vpn]")
	penalised := func(g *topology.Graph) (names []string) {
		g, _, err := g.Adjust(topology.Adjustments{Overrides: []topology.Override{{Setting: "hop-penalty", At: "gateways", Value: 9}}})
		expect.NoError(t, err)
		for id, d := range g.AllDetails() {
			if d.Settings.HopPenalty.Stated {
				names = append(names, g.Name(id))
			}
		}
		return names
	}
	expect.Equal(t, "without a gateway", penalised(g), []string{"s"})
	g, err := g.WithGateways("b")
	expect.NoError(t, err)
	expect.Equal(t, "with a gateway", penalised(g), []string{"b"})
}
