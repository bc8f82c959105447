package graph

import (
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
