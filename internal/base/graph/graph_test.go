package graph

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBreadthFirstCountsHopsAndLeavesOtherIslandsAlone(t *testing.T) {
	neighbours := [][]int{{1, 2}, {0, 3}, {0, 3}, {1, 2}, {}}
	distances := slices.Repeat([]int{-1}, 5)
	found := BreadthFirst(neighbours, 0, distances, -1, nil, 5)
	if !slices.Equal(found, []int{0, 1, 2, 3}) || !slices.Equal(distances, []int{0, 1, 1, 2, -1}) {
		t.Errorf("found %v at %v", found, distances)
	}
}

func TestACycleIsFoundWithoutThePathThatLeadsToIt(t *testing.T) {
	var finder CycleFinder
	for _, c := range []struct {
		successors [][]int
		want       []int
	}{
		{[][]int{{1}, {2, 3}, {}, {4}, {1}}, []int{1, 3, 4}},
		{[][]int{{1, 2}, {3}, {3}, {}}, nil},
	} {
		if got := finder.Find(len(c.successors), func(node int) []int { return c.successors[node] }); !slices.Equal(got, c.want) {
			t.Errorf("%v has the cycle %v, want %v", c.successors, got, c.want)
		}
	}
}

// reached floods a graph from node 0, without one node and one edge.
func reached(edges [][2]int, withoutNode, withoutEdge int) map[int]bool {
	found := map[int]bool{0: withoutNode != 0}
	for range edges {
		for i, ends := range edges {
			if i != withoutEdge && !slices.Contains(ends[:], withoutNode) && (found[ends[0]] || found[ends[1]]) {
				found[ends[0]], found[ends[1]] = true, true
			}
		}
	}
	return found
}

func TestCutsAreWhatAFloodFromTheRootNoLongerReaches(t *testing.T) {
	const nodes = 7
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var edges [][2]int
		for range 4 + rng.IntN(6) {
			a := rng.IntN(nodes)
			edges = append(edges, [2]int{a, (a + 1 + rng.IntN(nodes-1)) % nodes})
		}
		cuts, before := NewCuts(nodes, edges, []int{0}), reached(edges, -1, -1)
		check := func(parts [][]int, node, edge int) {
			var want []int
			after := reached(edges, node, edge)
			for other := range nodes {
				if before[other] && !after[other] && other != node {
					want = append(want, other)
				}
			}
			if got := slices.Sorted(slices.Values(slices.Concat(parts...))); !slices.Equal(got, want) {
				t.Fatalf("%v without node %d and edge %d loses %v, want %v", edges, node, edge, got, want)
			}
		}
		for node := range nodes {
			check(cuts.WithoutNode(node), node, -1)
		}
		for edge := range edges {
			check(cuts.WithoutEdge(edge), -1, edge)
		}
	}
}
