package verify

import (
	"context"
	"flag"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
)

var kernelStates = flag.Int64("kernel-states", 0, "run the long searches of adv-iv and adv-v, up to about so many states each")

// kernelModel has the module's own constants, and starts with full windows.
func kernelModel(t *testing.T, pairs, target, variant string, changes ...func(*Settings)) Model {
	m := model(t, "line:2", variant, func(s *Settings) { s.Params, s.WarmRounds, s.OGMs, s.Target = batman.MeshParams(), 70, 0, target })
	m.Topology = graphOf(t, pairs)
	for _, change := range changes {
		change(&m.Settings)
	}
	return m
}

// eachSmallNetwork calls test for each connected network of 2 to 4 nodes, with
// each target that no symmetry maps to another.
func eachSmallNetwork(test func(pairs, target string)) {
	for _, network := range quickOnes(3, []string{
		"01:0", "01 12:01", "01 12 02:0", "01 12 23:01", "01 02 03:01", "01 12 23 03:0",
		"01 12 02 23:023", "01 12 23 03 02:01", "01 02 03 12 13 23:0",
	}) {
		pairs, targets, _ := strings.Cut(network, ":")
		for _, target := range targets {
			test(pairs, string(target))
		}
	}
}

func TestTheKernelsVariantsHaveNoLoopSoonAfterALossAndAFailure(t *testing.T) {
	for _, variant := range []string{"adv-iv", "adv-v"} {
		eachSmallNetwork(func(pairs, target string) {
			r := check(t, kernelModel(t, pairs, target, variant, withFaults(1, 1)), loopsOnly())
			if named(r, Holds) == "" || r.Coverage.Routed != r.Coverage.Of {
				t.Errorf("%s on %s with target %s: %s, with the coverage %+v", variant, pairs, target, r.Properties[0].Verdict, r.Coverage)
			}
		})
	}
}

// This gives the findings in docs/findings/loops.md.
func TestLongSearchesOfTheKernelsVariants(t *testing.T) {
	if *kernelStates == 0 {
		t.Skip("give -kernel-states 500000 to run it")
	}
	for _, c := range []struct {
		name                           string
		ogms, others, faults, restarts int
	}{{"target", 8, 0, 1, 0}, {"all", 8, 8, 1, 0}, {"restart", 10, 10, 0, 1}} {
		for _, variant := range []string{"adv-iv", "adv-v"} {
			t.Run(c.name+"/"+variant, func(t *testing.T) {
				loops, last := 0, ""
				eachSmallNetwork(func(pairs, target string) {
					// If all nodes send alike, the target makes no difference.
					if c.others > 0 && pairs == last {
						return
					}
					m := kernelModel(t, pairs, target, variant, withFaults(c.faults, c.faults))
					m.Settings.TargetOGMs, m.Settings.OGMs, m.Settings.Restarts = c.ogms, c.others, c.restarts
					if last = pairs; searchLong(t, pairs, m) == Violated {
						loops++
					}
				})
				if (loops > 0) != (c.restarts > 0) {
					t.Errorf("%d networks have a loop", loops)
				}
			})
		}
	}
}

func searchLong(t *testing.T, pairs string, m Model) Verdict {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := loopsOnly()
	o.Progress = func(states, _ int64) {
		if states > *kernelStates {
			cancel()
		}
	}
	r, err := Check(ctx, m, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%-17s target %s: %-8s %9d states, depth %d", pairs, m.Settings.Target, r.Properties[0].Verdict, r.States, r.Searches[0].Depth)
	if r.Coverage.Routed != r.Coverage.Of {
		t.Errorf("routes do not form: %+v", r.Coverage)
	}
	return r.Properties[0].Verdict
}

// twoTables routes to node 0 by fixed slots once it has heard anything. Own
// packets take one, and forwarded packets another.
type twoTables struct {
	own, forwarded [3]batman.Slot
	batman.Table[struct{}, struct{}, struct{}, struct{}]
}

func (n *twoTables) Originate() { n.Broadcast(n.NextOGM()) }

func (n *twoTables) Receive(batman.Slot, uint8, *batman.OGM) batman.Decision {
	if onward, _ := n.RouteOn(0, 0); n.ID() != 0 {
		n.SetNextHop(0, n.Route(0), n.own[n.ID()])
		n.SetNextHop(0, onward, n.forwarded[n.ID()])
	}
	return flooded
}

func (n *twoTables) Reselect(batman.NodeID) {}

func (n *twoTables) Ranking(batman.NodeID, batman.Slot) batman.Ranking { return batman.Ranking{} }

func (n *twoTables) Frame(*batman.OGM) batman.Carriage { return batman.Carriage{Bytes: 1} }

// In a triangle, slot 0 of nodes 1 and 2 is node 0, and slot 1 is the other.
func TestALoopIsWhatPacketsReallyDo(t *testing.T) {
	direct, crossed, oneCrossed := [3]batman.Slot{}, [3]batman.Slot{0, 1, 1}, [3]batman.Slot{0, 1, 0}
	for name, c := range map[string]struct {
		own, forwarded [3]batman.Slot
		want           Verdict
	}{
		"own packets cross, and are forwarded directly": {crossed, direct, Holds},
		"no packet enters the cycle":                    {direct, crossed, Holds},
		"one node's packets enter the cycle":            {oneCrossed, crossed, Violated},
	} {
		m := model(t, "ring:3", "literal")
		m.Variant = batman.Definition{
			Name: "two-tables", Traits: batman.Traits{Interfaces: true}, Framing: &batman.Framing{MaxBytes: 100, Hold: 1},
			New: func(batman.Params) batman.Protocol { return &twoTables{own: c.own, forwarded: c.forwarded} },
		}.Variant()
		f := check(t, m, loopsOnly()).Properties[0]
		if f.Verdict != c.want {
			t.Errorf("%s: loop-free is %s", name, f.Verdict)
		} else if f.Trace != nil && f.Trace.Steps[len(f.Trace.Steps)-1].Forwards["2"]["0"] != "1" {
			t.Errorf("%s: the trace does not show the loop", name)
		}
	}
}
