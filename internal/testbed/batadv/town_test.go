package batadv

import (
	"maps"
	"slices"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim"
)

// These are the indexes of the nodes of hamlet.
const (
	north = iota
	south
	routerA
	routerB
	loneRouter
)

// hamlet is a ring of north = a - b = south, whose servers have a cable. The
// router lone has only a tunnel to north.
func hamlet() Case {
	both, perfect := []Interface{{}, {}, {Tunnel: true}}, [2]float64{1, 1}
	return Case{
		Name: "hamlet", Algorithm: IV, Gluon: true, HopPenalty: 15, Interval: 0.25, StartSpread: 0.25,
		Settle: 6, Watch: 2, Until: 20, FailureSpread: 0.5,
		Nodes: []Node{
			{Name: "north", Interfaces: both, Server: true},
			{Name: "south", Interfaces: both, Server: true},
			{Name: "a", Interfaces: both, Clients: 3},
			{Name: "b", Interfaces: both},
			{Name: "lone", Interfaces: []Interface{{}, {Tunnel: true}}},
		},
		Links: []Link{
			{End{"north", 1}, End{"south", 1}, perfect},
			{End{"a", 1}, End{"b", 1}, perfect},
			{End{"a", 2}, End{"north", 2}, perfect},
			{End{"south", 2}, End{"b", 2}, perfect},
			{End{"lone", 1}, End{"north", 2}, perfect},
		},
	}
}

// townCases returns the town, intact and with each failure that it can have.
func townCases(t *testing.T) []Case {
	town, err := Town()
	expect.NoError(t, err)
	cases := []Case{town}
	for _, n := range town.Nodes {
		cases = append(cases, town.WithFailure(sim.Event{Kind: sim.NodeStop, Node: n.Name}))
	}
	for _, router := range town.uplinkRouters() {
		cases = append(cases, town.WithFailure(sim.Event{Kind: sim.UplinkDown, Node: town.Nodes[router].Name}))
	}
	for _, l := range town.Links {
		cases = append(cases, town.WithFailure(sim.Event{Kind: sim.LinkDown, Node: l.A.Node, Peer: l.B.Node}))
	}
	return cases
}

func TestEachFailureOfTheTownCanBePlayed(t *testing.T) {
	names := map[string]bool{}
	for _, c := range townCases(t) {
		if err := c.Check(); err != nil || names[c.Name] {
			t.Errorf("%s cannot be played, or its name is taken: %v", c.Name, err)
		}
		names[c.Name] = true
	}
	if !names["link-down-church-mill"] || !names["uplink-down-cafe"] {
		t.Errorf("the names are %v", slices.Sorted(maps.Keys(names)))
	}
}

func TestCheckNamesTheCauseInATown(t *testing.T) {
	for cause, spoil := range map[string]func(*Case){
		"needs gluon":           func(c *Case) { c.Gluon = false },
		"need gluon":            func(c *Case) { c.Gluon, c.FailureSpread = false, 0 },
		"needs BATMAN_IV":       func(c *Case) { c.Algorithm = V },
		"is a dummy":            func(c *Case) { c.Links[1].A.Interface = 0 },
		"a router and a server": func(c *Case) { c.Links[2].B.Node = "b" },
		"cannot lose":           func(c *Case) { c.Links[2].Delivery[1] = 0.9 },
		"exactly one link":      func(c *Case) { c.Links = c.Links[:4] },
		"more than one tunnel":  func(c *Case) { c.Nodes[loneRouter].Interfaces = []Interface{{}, {Tunnel: true}, {Tunnel: true}} },
		"must be a failure":     func(c *Case) { *c = c.WithFailure(sim.Event{Kind: sim.NodeRestart, Node: "a"}) },
		"is no router":          func(c *Case) { *c = c.WithFailure(sim.Event{Kind: sim.UplinkDown, Node: "north"}) },
		"at most one event":     func(c *Case) { c.Events = slices.Repeat([]sim.Event{{At: 9, Kind: sim.NodeStop, Node: "a"}}, 2) },
	} {
		c := hamlet()
		spoil(&c)
		expect.Error(t, c.Check(), cause)
	}
}

// dialled returns the hamlet with its first tunnels established.
func dialled() *network {
	n := newNetwork(hamlet())
	for _, t := range n.firstTunnels() {
		n.sessions[pair{t.router, t.server}], n.sessions[pair{t.server, t.router}] = true, true
	}
	return n
}

func TestFailuresBlockTheirOwnTunnels(t *testing.T) {
	for e, want := range map[sim.Event][]tunnel{
		{Kind: sim.LinkDown, Node: "north", Peer: "a"}: {{routerA, north}},
		{Kind: sim.LinkDown, Node: "a", Peer: "b"}:     nil,
		{Kind: sim.UplinkDown, Node: "a"}:              {{routerA, north}, {routerA, south}},
		{Kind: sim.NodeStop, Node: "south"}:            {{routerA, south}, {routerB, south}, {loneRouter, south}},
	} {
		n := dialled()
		n.apply(e)
		for _, router := range n.uplinkRouters() {
			for _, server := range n.servers() {
				if way := (tunnel{router, server}); n.blocked(way) != slices.Contains(want, way) {
					t.Errorf("%v should block just %v, but %v differs", e, want, way)
				}
			}
		}
	}
}

func TestATunnelCarriesWhileBothEndsLogASession(t *testing.T) {
	n, up := newNetwork(hamlet()), hop{port{routerA, 2}, port{south, 2}}
	for _, step := range []struct {
		line    string
		carries bool
	}{
		{"Info: fastd v22 starting", false},
		{"Info: connection with <2-1> established.", false},
		{"Info: connection with <1-2> established.", true},
		{"Info: connection with <2-1> disestablished.", false},
	} {
		n.noteSession("2026-01-01 12:00:00 +0000 --- " + step.line + "\n")
		if n.carries(up) != step.carries {
			t.Errorf("want %+v, got the sessions %v", step, n.sessions)
		}
	}
}
