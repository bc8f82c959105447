package verify

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify/internal/search"
)

var (
	randomModels = flag.Int("models", 100, "random models for each variant in the tests of the reduction")
	mostStates   = flag.Int("states", 10_000, "most states of a random model")
)

// randomModel has 2 to 5 nodes, and may have islands and one-way links. Its
// constants are small enough for links to expire, numbers to wrap and queues to fill.
func randomModel(tb testing.TB, random *rand.Rand, v batman.Variant) Model {
	pick := func(choices ...int) int { return choices[random.IntN(len(choices))] }
	nodes := make([]topology.Node, pick(2, 3, 3, 3, 3, 4, 4, 4, 5))
	var links []topology.Link
	for a := range nodes {
		nodes[a].Name = strconv.Itoa(a)
		for b := range a {
			directions := pick(0, 0, 0, 0, 1, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3)
			if directions&1 != 0 {
				links = append(links, topology.Link{From: a, To: b, Quality: 1})
			}
			if directions&2 != 0 {
				links = append(links, topology.Link{From: b, To: a, Quality: 1})
			}
		}
	}
	g, err := topology.New(nodes, links)
	if err != nil {
		tb.Fatal(err)
	}
	s := Settings{
		Params: batman.Params{SeqRange: pick(4, 4, 16), TTL: pick(1, 2, 3, 4, 10, 10, 10, 10), LinkTimeout: pick(1, 2, 3, 5, 5)},
		Buffer: pick(1, 2, 4, 8, 64, 64, 64, 64, 64, 64), Schedule: []Schedule{Rounds, Rounds, Free}[random.IntN(3)],
		Target: strconv.Itoa(random.IntN(len(nodes))), TargetOGMs: pick(1, 2, 2, 3, 3, 4, 6), OGMs: pick(0, 1, 1, 1, 1, 1, 2, 3),
		Losses: pick(0, 0, 0, 1, 1, 2), LinkFailures: pick(0, 0, 0, 1, 1, 2),
	}
	s.Window = min(pick(1, 2, 3, 5), s.SeqRange/2)
	return Model{g, v, s}
}

// eachSmallModel calls test with seeded random models that can be searched in
// full, and with the states of each.
func eachSmallModel(t *testing.T, test func(t *testing.T, m Model, full *fullModel, states [][]uint32)) {
	for i, v := range batman.Variants() {
		t.Run(v.Name(), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(uint64(i), 7))
			for done := 0; done < *randomModels; {
				m := randomModel(t, random, v)
				n, err := newNetwork(m)
				if err != nil {
					t.Fatal(err)
				}
				full := newFullModel(n, Properties())
				if states, small := reachable(full.start(), full.newExpander(), *mostStates); small {
					if test(t, m, full, states); t.Failed() {
						t.Fatalf("links %v, settings %+v", m.Topology.Links(), m.Settings)
					}
					done++
				}
			}
		})
	}
}

func key(state []uint32) (k numbers) {
	for _, x := range state {
		k = k.with(x)
	}
	return k
}

// reachable is a plain search, which gives up beyond a number of states.
func reachable(start []uint32, e search.Expander, most int) (states [][]uint32, complete bool) {
	seen, states := map[numbers]bool{key(start): true}, [][]uint32{start}
	for i := 0; i < len(states) && len(states) <= most; i++ {
		e.Expand(states[i], func(next []uint32) bool {
			if k := key(next); !seen[k] {
				seen[k], states = true, append(states, slices.Clone(next))
			}
			return true
		})
	}
	return states, len(states) <= most
}

func TestTheReductionIsSound(t *testing.T) {
	eachSmallModel(t, func(t *testing.T, m Model, full *fullModel, states [][]uint32) {
		exact := check(t, m, Options{Properties: Properties(), Unreduced: true, Jobs: 1})
		reduced := check(t, m, Options{Properties: Properties(), Jobs: 1})
		if named(reduced, Holds) != named(exact, Holds) || named(reduced, Violated) != named(exact, Violated) {
			t.Errorf("%q hold with the reduction, and %q without", named(reduced, Holds), named(exact, Holds))
		}
		if named(exact, Holds) == "" {
			return
		}
		if exact.States != int64(len(states)) {
			t.Errorf("the search has %d states, and a plain one %d", exact.States, len(states))
		}
		if reduced.Overflow != exact.Overflow {
			t.Errorf("overflow is %t with the reduction, and %t without", reduced.Overflow, exact.Overflow)
		}
		if reduced.Reduced && !exact.Overflow {
			expectCover(t, full, states, len(states)%2 == 0)
		}
	})
}

// An OGM that changes the next hop with no broadcast may wait behind those of
// others, in a round that has any. Small models show the same hops either way.
func TestAFollowerKeepsItsOldHopsWhileOGMsMayWait(t *testing.T) {
	for ogms, want := range map[int][]int{1: {3}, 2: {1, 3}} {
		n, _ := newNetwork(model(t, "ring:4", "literal", func(s *Settings) { s.OGMs, s.Window = ogms, 1 }))
		f, state := newFollower(n, 2, 0, new(messages)), uint32(0)
		for round, sender := range []batman.NodeID{1, 3} {
			state, _ = f.step(state, nextRoundInput)
			state, _ = f.step(state, offer(f.messages.number(batman.OGM{Sender: sender, Seq: batman.Seq(round + 1), TTL: 9}), 255))
		}
		if got := *f.hopSets.At(f.locals.At(state).hops); !slices.Equal(got, want) {
			t.Errorf("with %d OGMs from the others, the hops are %v, want %v", ogms, got, want)
		}
	}
}

// Such models are too large to be among the random ones.
func TestTheReductionCoversASecondCrowdedRound(t *testing.T) {
	for _, variant := range []string{"literal", "alternative-verbatim"} {
		n, _ := newNetwork(model(t, "ring:3", variant, func(s *Settings) { s.OGMs = 2 }))
		full := newFullModel(n, nil)
		states, _ := reachable(full.start(), full.newExpander(), 1<<30)
		expectCover(t, full, states, true)
	}
}

// expectCover checks the claim behind the reduction, which equal verdicts only
// sample: for each destination, a reduced state has the next hops of each full
// state, and a final one has the routes of each final one. Nor is a queue ever
// longer than the reduction's bound.
func expectCover(t *testing.T, full *fullModel, states [][]uint32, refined bool) {
	guard := search.NewGuard(context.Background(), 0, nil)
	links, err := full.searchLinks(guard)
	if err != nil {
		t.Fatal(err)
	}
	r := &reduction{checker: &checker{network: full.network}}
	for range full.rounds(max(full.TargetOGMs, full.OGMs)) {
		r.arrivals = append(r.arrivals, make([]int, full.size))
	}
	for destination := range full.size {
		m := newReducedModel(full.network, Properties(), destination, links, guard)
		if refined {
			m.refine()
		}
		reducedStates, _ := reachable(m.start(), m.newExpander(), 1<<30)
		hops, finals := coveredBy(m, reducedStates)
		r.countArrivals(m)
		j := newFullJudge(full)
		for _, state := range states {
			j.Judge(state, 0)
			shown, routes := make([][]int, full.size), make([]string, full.size)
			final := full.agenda(state).final()
			for node := range full.size {
				if shown[node] = j.hops(node, destination); final && node != destination {
					routes[node] = j.packer.pack(j.node(node), batman.RoutePart(batman.NodeID(destination)))
				}
			}
			sent, _ := j.progress(destination)
			if !slices.ContainsFunc(hops[uint32(sent)], func(allowed [][]int) bool { return slices.EqualFunc(shown, allowed, isSubset) }) {
				t.Errorf("no reduced state has the hops %v to %d", shown, destination)
				return
			}
			if final && !finals[fmt.Sprintf("%q %v", routes, j.brokenPairs())] {
				t.Errorf("no final reduced state has the routes behind the hops %v to %d", shown, destination)
				return
			}
		}
	}
	for _, state := range states {
		for node, router := range full.routers {
			queued := router.locals.At(state[node]).queue.len()
			if !slices.ContainsFunc(r.arrivals, func(round []int) bool { return queued <= round[node] }) {
				t.Errorf("node %d queues %d, above the bounds %v", node, queued, r.arrivals)
				return
			}
		}
	}
}

// coveredBy returns the hops of reduced states, by the destination's count of
// OGMs, and the routes and failures of final ones.
func coveredBy(m *reducedModel, states [][]uint32) (hops map[uint32][][][]int, finals map[string]bool) {
	seen, hops, finals := map[numbers]bool{}, map[uint32][][][]int{}, map[string]bool{}
	for _, state := range states {
		sets, allowed, routes := make([]uint32, m.size), make([][]int, m.size), make([]string, m.size)
		for node, f := range m.followers {
			if f != nil {
				l := f.locals.At(state[node])
				sets[node], allowed[node], routes[node] = l.hops, *f.hopSets.At(l.hops), f.routes.At(l.route).packed
			}
		}
		sent := state[m.destination]
		if sets[m.destination] = sent; !seen[key(sets)] {
			seen[key(sets)], hops[sent] = true, append(hops[sent], allowed)
		}
		if m.final(state) {
			finals[fmt.Sprintf("%q %v", routes, m.faults.At(state[m.size]).broken)] = true
		}
	}
	return hops, finals
}

func isSubset(part, whole []int) bool {
	return !slices.ContainsFunc(part, func(x int) bool { return !slices.Contains(whole, x) })
}
