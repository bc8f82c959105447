package sim

import (
	"math"
	"slices"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

// naiveMetrics works the route metrics out from their definitions.
func naiveMetrics(t *testing.T, e Experiment, s Snapshot) map[string]float64 {
	nodes := make([]topology.Node, e.Topology.Len())
	for id := range nodes {
		nodes[id].Name = e.Topology.Name(id)
	}
	g, err := topology.New(nodes, s.Links)
	expect.NoError(t, err)
	adjacency, pairs, m := g.Adjacency(), 0.0, map[string]float64{}
	for destination := range nodes {
		distances, best := adjacency.Distances(destination), naiveBestHops(s, destination)
		for id, hops := range best {
			errors := len(slices.DeleteFunc(slices.Clone(hops), func(hop int) bool {
				return slices.Contains(adjacency[id], hop) && distances[id] > 0 && distances[hop] == distances[id]-1
			}))
			m["next_hops"] += float64(len(hops))
			m["route_errors"] += float64(errors)
			if errors > 0 && errors == len(hops) {
				m["wrong_routes"]++
			}
			if distances[id] > 0 {
				pairs++
				m["missing_routes"] += float64(1 - min(len(hops), 1))
				m["delivery"] += naiveDelivery(g, s, id, destination, e.Settings.Loss)
			}
		}
		if e.Variants[0].Traits().Interfaces {
			best = naiveForwarding(s, destination)
		}
		if naiveHasCycle(best) {
			m["loops"]++
		}
	}
	m["delivery"] /= max(pairs, 1)
	return m
}

func naiveBestHops(s Snapshot, destination int) [][]int {
	best := make([][]int, len(s.Nodes))
	for id, node := range s.Nodes {
		for _, slot := range node.BestHops(nil, batman.NodeID(destination)) {
			if neighbour, _ := node.Neighbour(slot); s.Running[id] {
				best[id] = append(best[id], int(neighbour))
			}
		}
	}
	return best
}

// naiveForwarding returns where nodes with one interface send the packets of others.
func naiveForwarding(s Snapshot, destination int) [][]int {
	hops := make([][]int, len(s.Nodes))
	for id, node := range s.Nodes {
		if slot := node.NextHopOn(batman.NodeID(destination), 0); slot != batman.NoSlot && s.Running[id] {
			neighbour, _ := node.Neighbour(slot)
			hops[id] = []int{int(neighbour)}
		}
	}
	return hops
}

func naiveDelivery(g *topology.Graph, s Snapshot, at, destination int, loss float64) float64 {
	chance := 1.0
	for steps := 0; at != destination; steps++ {
		slot := s.Nodes[at].NextHop(batman.NodeID(destination))
		if steps > 0 {
			slot = s.Nodes[at].NextHopOn(batman.NodeID(destination), 0)
		}
		if slot == batman.NoSlot || steps > g.Len() {
			return 0
		}
		next, _ := s.Nodes[at].Neighbour(slot)
		chance, at = chance*g.Quality(at, int(next))*(1-loss), int(next)
	}
	return chance
}

// naiveHasCycle looks for a walk that is longer than any path.
func naiveHasCycle(best [][]int) bool {
	depth := make([]int, len(best))
	for range best {
		for id, hops := range best {
			for _, hop := range hops {
				depth[id] = max(depth[id], depth[hop]+1)
			}
		}
	}
	return slices.Max(depth) >= len(best)
}

func TestTheMeterAgreesWithTheDefinitions(t *testing.T) {
	seen := map[string]bool{}
	for _, v := range batman.Variants() {
		for _, loss := range []float64{0, 0.2} {
			e := experiment(t, "random:12", Mesh(), v.Name())
			e.Settings.Loss, e.Settings.Window, e.Settings.Forget, e.Settings.Sample = loss, 6, 8, 0.37
			e.Dynamics = Dynamics{
				Churn:  &Churn{MeanUp: 60, MeanDown: 10, From: 15},
				Events: []Event{{At: 30, Kind: NodeStop, Node: "2"}, {At: 35, Kind: NodeStart, Node: "2"}, {At: 50, Kind: NodeRestart, Node: "5"}},
			}
			expect.NoError(t, Observe(t.Context(), e, v, 0, Observer{Sample: func(s Snapshot) {
				want := naiveMetrics(t, e, s)
				for _, key := range []string{"next_hops", "route_errors", "wrong_routes", "missing_routes", "loops", "delivery"} {
					if seen[key] = seen[key] || want[key] > 0; math.Abs(s.Metrics[key]-want[key]) > 1e-9 {
						t.Fatalf("%s at %v: %s is %v, want %v", v.Name(), s.Time, key, s.Metrics[key], want[key])
					}
				}
				if s.Metrics["delivery"] > s.Metrics["best_delivery"]+1e-9 {
					t.Fatalf("%s at %v: delivery is above the best", v.Name(), s.Time)
				}
			}}))
		}
	}
	for key, nonzero := range seen {
		if !nonzero {
			t.Errorf("%s was always 0, so the test shows nothing of it", key)
		}
	}
}
