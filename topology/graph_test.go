package topology

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestOneWayLinksArePairsButNoPaths(t *testing.T) {
	g, err := New([]Node{{Name: "a"}, {Name: "b"}, {Name: "c"}}, []Link{{2, 0, 0.5}, {0, 1, 1}, {1, 0, 0.25}})
	if err != nil {
		t.Fatal(err)
	}
	if got := g.Pairs(); !slices.Equal(got, []Pair{{0, 1, 1, 0.25}, {0, 2, 0, 0.5}}) {
		t.Errorf("pairs %v", got)
	}
	if got := g.Adjacency().Distances(0); !slices.Equal(got, []int{0, 1, Unreachable}) {
		t.Errorf("distances %v", got)
	}
}

func TestNewRefusesWhatIsNoGraph(t *testing.T) {
	two := []Node{{Name: "a"}, {Name: "b"}}
	for want, c := range map[string]struct {
		nodes []Node
		links []Link
	}{
		"no nodes": {}, "no name": {[]Node{{}}, nil}, "two nodes are named": {[]Node{{Name: "a"}, {Name: "a"}}, nil},
		"not finite": {[]Node{{Name: "a", Position: &Point{X: math.Inf(1)}}}, nil}, "outside": {two, []Link{{0, 2, 1}}},
		"itself": {two, []Link{{1, 1, 1}}}, "quality NaN": {two, []Link{{0, 1, math.NaN()}}}, "twice": {two, []Link{{0, 1, 1}, {0, 1, 0.5}}},
	} {
		if _, err := New(c.nodes, c.links); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
