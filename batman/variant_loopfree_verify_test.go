package batman_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify"
)

// smallGraphs returns every connected graph on the nodes 0 to N-1, for N from 2
// to 4, by the list of its links.
func smallGraphs() map[string]*topology.Graph {
	pairs := [][2]int{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}
	graphs := map[string]*topology.Graph{}
	for chosen := 1; chosen < 1<<len(pairs); chosen++ {
		var links []topology.Link
		var nodes []topology.Node
		name, hears := "", make(topology.Adjacency, 4)
		for i, p := range pairs {
			if chosen>>i&1 == 0 {
				continue
			}
			links = append(links, topology.Link{From: p[0], To: p[1], Quality: 1}, topology.Link{From: p[1], To: p[0], Quality: 1})
			name, hears[p[0]], hears[p[1]] = name+fmt.Sprintf(",%d%d", p[0], p[1]), append(hears[p[0]], p[1]), append(hears[p[1]], p[0])
			for len(nodes) <= p[1] {
				nodes = append(nodes, topology.Node{Name: strconv.Itoa(len(nodes))})
			}
		}
		if len(hears[:len(nodes)].Islands()) == 1 {
			graphs[name[1:]] = must(topology.New(nodes, links))
		}
	}
	return graphs
}

// searchedGraphs leaves out those of four nodes under -short, as they take seconds.
func searchedGraphs() map[string]*topology.Graph {
	graphs := smallGraphs()
	maps.DeleteFunc(graphs, func(_ string, g *topology.Graph) bool { return testing.Short() && g.Len() == 4 })
	return graphs
}

// attack searches with 3 OGMs from the target, and as many losses and link failures as given.
func attack(t *testing.T, g *topology.Graph, v batman.Variant, faults int, p verify.Property) (verify.Finding, int64) {
	t.Helper()
	settings := verify.Paper()
	settings.TargetOGMs, settings.Losses, settings.LinkFailures = 3, faults, faults
	result := must(verify.Check(t.Context(), verify.Model{Topology: g, Variant: v, Settings: settings},
		verify.Options{Properties: []verify.Property{p}, MaxMemory: 2 << 30}))
	return result.Properties[0], result.States
}

func TestLoopfreeHasNoLoopOnAnySmallGraph(t *testing.T) {
	expect.Equal(t, "connected graphs", len(smallGraphs()), 1+4+38)
	graphs, total := searchedGraphs(), int64(0)
	for name, g := range graphs {
		found, states := attack(t, g, loopfree, 1, verify.LoopFree())
		if total += states; found.Verdict != verify.Holds {
			t.Errorf("%s: loop-free is %s", name, found.Verdict)
		}
		for _, p := range []verify.Property{verify.LinksDiscovered(), verify.RoutesDiscovered()} {
			if found, _ := attack(t, g, loopfree, 0, p); found.Verdict != verify.Holds {
				t.Errorf("%s: %s is %s", name, p.Name(), found.Verdict)
			}
		}
	}
	t.Logf("%d graphs, %d states", len(graphs), total)
}

// Where every neighbour of the target is a leaf, no offer can come back.
func TestWithoutFeasibilityTheSameSearchesFindLoops(t *testing.T) {
	for name, g := range searchedGraphs() {
		found, _ := attack(t, g, batman.WithoutFeasibility(), 1, verify.LoopFree())
		star := slices.Contains([]string{"01", "01,02", "01,02,03"}, name)
		if (found.Verdict == verify.Violated) == star {
			t.Errorf("%s: loop-free is %s", name, found.Verdict)
		}
	}
}

func TestRoutesOfLoopfreeChangeInThoseSearches(t *testing.T) {
	skipIfShort(t)
	changing := 0
	for _, g := range smallGraphs() {
		if found, _ := attack(t, g, loopfree, 1, verify.OptimalRoutes()); found.Trace != nil && changes(found.Trace) {
			changing++
		}
	}
	if t.Logf("on %d graphs, the trace to a detour has a change of next hop", changing); changing == 0 {
		t.Error("no trace shows a change")
	}
}

// changes reports whether a node swaps one next hop to the target for another.
func changes(trace *verify.Trace) bool {
	return slices.ContainsFunc(trace.Steps, func(step verify.Step) bool {
		return slices.ContainsFunc(step.Events, func(e verify.Event) bool {
			return e.OGM.Originator == "0" && e.Change != nil && len(e.Change.Before) > 0 && len(e.Change.After) > 0
		})
	})
}

var overlapNodes = flag.Int("overlap-nodes", 3, "most nodes of the graphs that are searched with overlapping rounds")

// afterOneRestart has the least budgets and overlap with which a copy can be late enough.
func afterOneRestart(g *topology.Graph, v batman.Variant) verify.Model {
	settings := verify.Paper()
	settings.OGMs, settings.TargetOGMs, settings.Restarts, settings.Overlap = 2, 3, 1, 2
	return verify.Model{Topology: g, Variant: v, Settings: settings}
}

func loopVerdict(t *testing.T, m verify.Model) verify.Verdict {
	skipIfShort(t)
	return must(verify.Check(t.Context(), m, verify.Options{Properties: []verify.Property{verify.LoopFree()}, MaxMemory: 2 << 30})).Properties[0].Verdict
}

// Node 2 overhears the target, which does not hear it.
func TestOverlapShowsTheLoopOfTrustingFirstOffers(t *testing.T) {
	g := must(topology.New([]topology.Node{{Name: "0"}, {Name: "1"}, {Name: "2"}}, []topology.Link{
		{From: 0, To: 1, Quality: 1}, {From: 1, To: 0, Quality: 1}, {From: 1, To: 2, Quality: 1}, {From: 2, To: 1, Quality: 1}, {From: 0, To: 2, Quality: 1},
	}))
	for _, c := range []struct {
		variant batman.Variant
		overlap int
		want    verify.Verdict
	}{{batman.TrustingFirstOffers(), 2, verify.Violated}, {batman.TrustingFirstOffers(), 1, verify.Holds}, {loopfree, 2, verify.Holds}} {
		m := afterOneRestart(g, c.variant)
		m.Settings.WarmRounds, m.Settings.OGMs, m.Settings.Overlap = 1, 1, c.overlap
		expect.Equal(t, fmt.Sprint(c.variant.Name(), " with overlap ", c.overlap), loopVerdict(t, m), c.want)
	}
}

// A search ends unknown on this model, so the moves of the loop are given.
func TestTrustingFirstOffersAlsoLoopsOnATriangle(t *testing.T) {
	var moves []verify.Move
	for move := range strings.FieldsSeq("o1 r0 r2 o2 r1 o0 r1 o0 r1 x1 o1 o2 r1 r2 r2 r2 o0 r2 r1 r1 r1") {
		moves = append(moves, verify.Move{Action: map[byte]verify.Action{'o': verify.Originate, 'r': verify.Relay, 'x': verify.Restart}[move[0]], Node: move[1:]})
	}
	_, err := verify.Replay(t.Context(), afterOneRestart(smallGraphs()["01,02,12"], batman.TrustingFirstOffers()), verify.LoopFree(), moves)
	expect.NoError(t, err)
}

func TestLoopfreeHasNoLoopWithThatOverlap(t *testing.T) {
	for name, g := range smallGraphs() {
		if g.Len() <= *overlapNodes {
			t.Run(name, func(t *testing.T) {
				expect.Equal(t, "loop-free", loopVerdict(t, afterOneRestart(g, loopfree)), verify.Holds)
			})
		}
	}
}
