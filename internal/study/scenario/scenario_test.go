package scenario

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// The fixture has every key of version 1. It must stay as it is.
func TestVersion1OpensWhole(t *testing.T) {
	s, err := Load("testdata/version1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	e, setup, err := s.Experiment(Generated, 0)
	if err != nil {
		t.Fatal(err)
	}
	want := sim.Mesh().WithInterval(2)
	want.Until, want.LinkTimeout, want.SeqRange = 60, 4, 256
	dynamics := sim.Dynamics{
		Events: []sim.Event{
			{At: 10, Kind: sim.LinkDown, Node: "007", Peer: "no"},
			{At: 20, Kind: sim.LinkUp, Node: "007", Peer: "c", Quality: &[2]float64{0.5, 0.5}},
			{At: 30, Kind: sim.LinkQuality, Node: "c", Peer: "no", Quality: &[2]float64{0.9, 0}},
			{At: 40, Kind: sim.NodeStop, Node: "c"}, {At: 41, Kind: sim.NodeStart, Node: "c"}, {At: 42, Kind: sim.NodeRestart, Node: "c"},
		},
		Churn:    &sim.Churn{MeanUp: 50, MeanDown: 5, From: 7},
		Movement: &sim.Movement{Nodes: []string{"walker"}, Width: 20, Height: 10, Range: 8, SpeedMin: 1, SpeedMax: 2, Pause: 3},
	}
	for _, diff := range []string{
		cmp.Diff(want, e.Settings, cmpopts.EquateComparable(sim.Settings{})), cmp.Diff(dynamics, e.Dynamics),
		cmp.Diff([]string{"alternative", "literal"}, setup.Variants), cmp.Diff("Every key.", setup.Description),
		cmp.Diff([]string{"007", "no", "c", "walker"}, e.Topology.Names()),
		cmp.Diff([]topology.Pair{{A: 0, B: 1, AToB: 1, BToA: 1}, {A: 1, B: 2, AToB: 0.25}}, e.Topology.Pairs()),
		cmp.Diff([]Axis{{"loss", []string{"0", "0.1"}}, {"movement.range", []string{"5"}}}, s.Sweep),
	} {
		if diff != "" {
			t.Error(diff)
		}
	}
}

const detailedNetwork = `
topology:
  nodes:
    a: {position: [1, 2], clients: 4, gateway: g, next-hop: b}
    g: {is-gateway: true}
  links:
    - {between: [a, b], type: wifi, quality: [0.9, 0.5], interfaces: [wlan0, wlan1], rate: [54, 6]}
    - {between: [b, a], type: wired, interfaces: eth0, rate: 100}
    - {between: [b, g], type: vpn}
link-quality: {vpn: 0.8}
link-rate: {vpn: 20}
`

func TestAScenarioStatesAllThatAMapCanKnow(t *testing.T) {
	s, err := Parse([]byte(detailedNetwork), "s.yaml")
	if err != nil {
		t.Fatal(err)
	}
	// A point of a sweep must leave the scenario as it is.
	if _, err := s.With("link-rate.vpn", "5"); err != nil {
		t.Fatal(err)
	}
	e, _, err := s.Experiment(Generated, 0)
	if err != nil {
		t.Fatal(err)
	}
	want := []topology.Connection{
		{A: 0, B: 2, AToB: 1, BToA: 1, Type: topology.Wired, InterfaceA: "eth0", InterfaceB: "eth0", RateA: 100, RateB: 100},
		{A: 0, B: 2, AToB: 0.9, BToA: 0.5, Type: topology.Wifi, InterfaceA: "wlan0", InterfaceB: "wlan1", RateA: 54, RateB: 6},
		{A: 1, B: 2, AToB: 0.8, BToA: 0.8, Type: topology.VPN, RateA: 20, RateB: 20},
	}
	g := e.Topology
	diff := cmp.Diff(want, g.Connections()) + cmp.Diff(topology.Details{FileID: "a", Clients: 4, Gateway: 1, NextHop: 2}, g.Details(0))
	if diff != "" || !g.Details(1).IsGateway {
		t.Errorf("%+v\n%s", g.Details(1), diff)
	}
}

func TestExamplesAreValid(t *testing.T) {
	paths, err := filepath.Glob("../../../examples/*.yaml")
	if err != nil || len(paths) < 5 {
		t.Fatalf("found %v: %v", paths, err)
	}
	for _, path := range paths {
		s, err := Load(path)
		if err == nil {
			_, _, err = s.Experiment(Generated, 0)
		}
		if err != nil {
			t.Error(err)
		}
	}
}

var mistakes = map[string]string{
	"":                            "s.yaml: the file is empty",
	"- a":                         "s.yaml:1: a scenario must be lines",
	"settings:\n\truns: 1":        "line 2 is indented with a tab",
	"a: [":                        "not valid YAML",
	"version: 2\nnew: key":        "s.yaml:1: version \"2\" is unknown",
	"topology: paper\nevnts: []":  `s.yaml:2: a scenario has no key "evnts": choose from add-gateways, always, churn,`,
	"topology: a\ntopology: b":    `s.yaml:2: a scenario has "topology" twice`,
	"topology:":                   "s.yaml:1: topology must be a single value",
	"topology: a\n---\nchurn: 1":  "keep one scenario in a file",
	"variants: [literal, best]":   `s.yaml:1: unknown variant "best"`,
	"settings:\n  windw: 3":       `s.yaml:2: there is no setting "windw"`,
	"settings:\n  until: 30s":     `s.yaml:2: until "30s": use a finite number`,
	"settings:\n  loss: 0,1":      `s.yaml:2: loss "0,1"`,
	"settings:\n  window: [3, 4]": "move it under sweep",
	"settings:\n  window: 30":     "s.yaml: window 30 is above half",
	"churn: {mean-up: 3}":         "churn needs the key mean-down",
	"sweep:\n  loss: []":          "s.yaml:2: loss is empty",
	"sweep:\n  loss: [0, 0]":      "has a value twice",
	"sweep:\n  churn.from: [1]":   `no section "churn"`,
	"sweep:\n  variant: [a]":      "list them under variants",

	"link-rate: {laser: 1}":                                        `s.yaml:1: unknown link type "laser"`,
	"link-rate: {vpn: 0}":                                          "s.yaml:1: rate 0 is out of bounds",
	"add-gateways: 3":                                              "s.yaml:1: add-gateways must be true or false",
	"topology:\n  links:\n  - {type: vpn}":                         "s.yaml:3: a link needs the key between",
	"topology:\n  nodes:\n    a: {gateway: g}":                     `s.yaml:3: gateway "g" is no node`,
	"events:\n- {node-stop: 1}":                                    "s.yaml:2: an event needs the key at",
	"events:\n- {at: 1}":                                           "does nothing",
	"events:\n- {at: 1, link-down: 1}":                             "link-down takes two nodes",
	"events:\n- {at: 1, node-stop: 1, node-start: 1}":              "make it two events",
	"events:\n- {at: 9, node-stop: 1}\n- {at: 1, node-stop: x}":    `s.yaml:3: this event cannot happen: the network has no node "x"`,
	"topology:\n  links:\n  - [a, b]\n  - [b, a]":                  "s.yaml:4: \"b\" and \"a\" are linked twice",
	"topology:\n  links:\n  - [a, b, 80]":                          "s.yaml:3: quality 80 is out of bounds",
	"events: {at: 1}":                                              "s.yaml:1: events must be a list",
	"events:\n- {at: 1, link-quality: [0, 1], quality: [1, 1, 1]}": "s.yaml:2: a link has at most two qualities",
	"topology:\n  links:\n  - {between: [a, b], rate: [1, 2, 3]}":  "s.yaml:3: rate takes one value for both ends, or one for each",
	"qualities: etx":                                               `s.yaml:1: qualities "etx" is unknown`,
	"```yaml\ntopology: paper\n```":                                "line 1 is a Markdown fence",
	"settings:\n  runs: 1\n\u00a0 until 5\nx: 1":                   "line 3 has a no-break space",
	"settings: {interval-min: 1}\nsweep:\n  interval: [2]":         "s.yaml:3: interval-min and interval-max would override interval",
	"churn: {mean-up: 3, mean-down: 1}\nsweep:\n  churn.up: [1]":   `there is no number "up": choose from from, mean-down, mean-up`,
	"topology:\n  nodes: {a: [1]}":                                 "as [x, y]",
}

func TestMistakesGetFileLineAndCause(t *testing.T) {
	for text, want := range mistakes {
		s, err := Parse([]byte(text), "s.yaml")
		if err == nil {
			_, _, err = s.Experiment(Generated, 0)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range mistakes {
		f.Add([]byte(text))
	}
	f.Add([]byte(detailedNetwork))
	f.Add([]byte("topology: &a {links: [*a, [a, b]]}\nevents: [&e {at: 1, link-up: [a, b]}, *e]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := Parse(data, "s.yaml")
		if err == nil && s.inline != nil {
			_, _, err = s.Experiment(Generated, 1<<30)
		}
		if err != nil && !strings.HasPrefix(err.Error(), "s.yaml:") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
