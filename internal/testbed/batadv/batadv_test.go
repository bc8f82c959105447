package batadv

import (
	"math"
	"slices"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim"
)

func TestCasesCanBePlayed(t *testing.T) {
	for _, group := range []Group{Settling, HeldOut, Captures} {
		cases, err := Cases(group)
		if err != nil || len(cases) == 0 {
			t.Fatalf("%s has %d cases: %v", group, len(cases), err)
		}
		for _, c := range cases {
			if err := c.Check(); err != nil {
				t.Errorf("%s/%s: %v", group, c.Name, err)
			} else if n := len(c.Nodes); len(newNetwork(c).connected()) != n*(n-1) {
				t.Errorf("%s/%s is not connected", group, c.Name)
			}
		}
	}
}

// line is a, b and c in a row, where b has an interface for each side.
func line() Case {
	return Case{
		Algorithm: IV, Interval: 1, Settle: 1, Watch: 1, Until: 9,
		Nodes: []Node{{Name: "a", Interfaces: []Interface{{}}}, {Name: "b", Interfaces: []Interface{{}, {}}}, {Name: "c", Interfaces: []Interface{{}}}},
		Links: []Link{{End{"a", 0}, End{"b", 0}, [2]float64{1, 1}}, {End{"b", 1}, End{"c", 0}, [2]float64{1, 1}}},
	}
}

func TestCheckNamesTheCause(t *testing.T) {
	for cause, spoil := range map[string]func(*Case){
		"unknown algorithm": func(c *Case) { c.Algorithm = "IV" },
		"used twice":        func(c *Case) { c.Nodes[2].Name = "a" },
		"whole Mbit/s":      func(c *Case) { c.Nodes[0].Interfaces[0].HalfDuplex = true },
		"an interface 1":    func(c *Case) { c.Links[0].A.Interface = 1 },
		"already linked":    func(c *Case) { c.Links[1] = c.Links[0] },
		"outside a town":    func(c *Case) { c.Capture = "d" },
		"node to capture":   func(c *Case) { c.DummyPrimary = true },
		"is a dummy":        func(c *Case) { c.Capture, c.DummyPrimary = "a", true },
		"from 2 on":         func(c *Case) { c.Events = []sim.Event{{At: 1, Kind: sim.NodeStop, Node: "a"}} },
		"cannot be played":  func(c *Case) { c.Events = []sim.Event{{At: 3, Kind: sim.NodeStart, Node: "a"}} },
		"have no link":      func(c *Case) { c.Events = []sim.Event{{At: 3, Kind: sim.LinkDown, Node: "a", Peer: "c"}} },
	} {
		c := line()
		spoil(&c)
		expect.Error(t, c.Check(), cause)
	}
}

func TestRoutesFollowTheTableOfTheIncomingInterface(t *testing.T) {
	a, left, right, c := port{0, 0}, port{1, 0}, port{1, 1}, port{2, 0}
	n, far := newNetwork(line()), pair{0, 2}
	routes := tables{
		{port{0, ownPackets}, 2}: {a, left},
		{port{1, ownPackets}, 2}: {right, c},
		{left, 2}:                {right, c},
		{a, 2}:                   {a, left},
	}
	if routes.failing(n)[far] || routes.cycles(n, 2) != nil {
		t.Error("the route from a to c should work")
	}
	routes[arrival{left, 2}] = hop{left, a}
	if failing := routes.failing(n); !failing[far] || failing[pair{1, 2}] {
		t.Errorf("only the packets that b forwards should fail: %v", failing)
	}
	if cycles := routes.cycles(n, 2); len(cycles) != 1 || !slices.Equal(cycles[0], []int{0, 1}) {
		t.Errorf("want a loop of a and b, got %v", cycles)
	}
	n.apply(sim.Event{Kind: sim.LinkDown, Node: "c", Peer: "b"})
	if routes.failing(n)[far] {
		t.Error("a pair that is not connected should not count")
	}
}

func TestRecoveryWaitsUntilRoutesAreSteady(t *testing.T) {
	broken, failedBefore := pair{0, 1}, pair{1, 0}
	o := newOutage(1, map[pair]bool{failedBefore: true}, map[pair]bool{broken: true, failedBefore: true})
	if len(o.broken) != 1 || o.recoveryTime() != nil {
		t.Fatalf("want one pair that has not recovered: %+v", o)
	}
	// The route works from 1 s to 4 s, which is too short, and from 6 s to 12 s.
	for poll := 1; poll < 150; poll++ {
		works := poll >= 10 && poll < 40 || poll >= 60 && poll < 120
		o.poll(float64(poll)/10+0.004, map[pair]bool{broken: !works, failedBefore: true})
	}
	if got := o.recoveryTime(); got == nil || *got != 6 {
		t.Errorf("want 6 s: %+v", o)
	}
}

func TestOverlap(t *testing.T) {
	a := []sim.RouteShares{
		{Node: "a", Destination: "d", Hops: map[string]float64{"b": 0.7, "c": 0.3}},
		{Node: "b", Destination: "d", Hops: map[string]float64{"d": 1}},
	}
	b := []sim.RouteShares{
		{Node: "a", Destination: "d", Hops: map[string]float64{"b": 0.4, "c": 0.5, "d": 0.1}},
		a[1],
		{Node: "c", Destination: "d", Hops: map[string]float64{"d": 1}},
	}
	const want = (0.4 + 0.3 + 1 + 0) / 3
	for _, got := range []float64{Overlap(a, b), Overlap(b, a)} {
		if math.Abs(got-want) > 1e-9 {
			t.Errorf("want %v, got %v", want, got)
		}
	}
}
