package topology

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

func generated(t *testing.T, spec string, seed uint64) *Graph {
	t.Helper()
	g, err := Generate(spec, seed)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestGenerators(t *testing.T) {
	for spec, want := range map[string]struct {
		nodes, pairs, probe int
		neighbours          []int
	}{
		"paper": {17, 28, 16, []int{5, 6, 9, 10}}, "line:1": {1, 0, 0, nil}, "line:4": {4, 3, 1, []int{0, 2}},
		"ring:5": {5, 5, 0, []int{1, 4}}, "star:4": {4, 3, 0, []int{1, 2, 3}}, "wheel:5": {5, 8, 4, []int{0, 1, 2, 3}},
		"grid:3x2": {6, 7, 2, []int{1, 5}}, "complete:4": {4, 6, 2, []int{0, 1, 3}},
	} {
		g := generated(t, spec, 1)
		if got := g.Adjacency()[want.probe]; g.Len() != want.nodes || len(g.Pairs()) != want.pairs || !slices.Equal(got, want.neighbours) {
			t.Errorf("%s: %d nodes, %d pairs, neighbours %v; want %+v", spec, g.Len(), len(g.Pairs()), got, want)
		}
	}
}

func TestRandomNetworksAreConnectedSparseAndSeeded(t *testing.T) {
	for _, nodes := range []int{1, 2, 3, 10, 200, 2000} {
		for seed := range uint64(5) {
			spec := fmt.Sprintf("random:%d", nodes)
			g := generated(t, spec, seed)
			if g.Len() != nodes || len(g.Adjacency().Islands()) != 1 || len(g.Links()) > 12*nodes {
				t.Errorf("%s, seed %d: %d nodes, %d links", spec, seed, g.Len(), len(g.Links()))
			}
			if !slices.Equal(g.Links(), generated(t, spec, seed).Links()) {
				t.Errorf("%s, seed %d gave two networks", spec, seed)
			}
		}
	}
	if slices.Equal(generated(t, "random:20", 1).Links(), generated(t, "random:20", 2).Links()) {
		t.Error("two seeds gave one network")
	}
}

func TestBadGeneratorsNameTheRemedy(t *testing.T) {
	for spec, want := range map[string]string{
		"ring:2": "from 3", "ring": "write ring:N", "grid:3": "grid:WxH", "grid:0x4": "grid:WxH", "grid:300x300": "more than 50000 nodes",
		"line:-1": "from 1", "torus:4": "choose from", "complete:3000": "directed links",
	} {
		if _, err := Generate(spec, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", spec, err, want)
		}
	}
}

func TestARingIsDrawnClockwiseFromTheTop(t *testing.T) {
	g, err := Generate("ring:4", 1)
	expect.NoError(t, err)
	for id, want := range []Point{{X: 0, Y: -1}, {X: 1, Y: 0}, {X: 0, Y: 1}, {X: -1, Y: 0}} {
		got, _ := g.Position(id)
		expect.Equal(t, "the position", got, want)
	}
}
