package topology

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDiameterIsTheLongestOfAllDistances(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		adjacency := make(Adjacency, 1+rng.IntN(30))
		for range rng.IntN(2 * len(adjacency)) {
			a, b := rng.IntN(len(adjacency)), rng.IntN(len(adjacency))
			adjacency[a], adjacency[b] = append(adjacency[a], b), append(adjacency[b], a)
		}
		want := 0
		for id := range adjacency {
			want = max(want, slices.Max(adjacency.Distances(id)))
		}
		if got, err := adjacency.Diameter(t.Context()); got != want || err != nil {
			t.Fatalf("%v: diameter %d (%v), want %d", adjacency, got, err, want)
		}
		if atLeast, atMost, err := adjacency.diameter(t.Context(), 0); atLeast > want || atMost < want || err != nil {
			t.Fatalf("%v: bounds %d to %d (%v), but the diameter is %d", adjacency, atLeast, atMost, err, want)
		}
	}
}

func TestASpentBudgetGivesBounds(t *testing.T) {
	ring := generated(t, "ring:1000", 1).Adjacency()
	if atLeast, atMost, _ := ring.diameter(t.Context(), 10_000); atLeast != 500 || atMost <= 500 {
		t.Errorf("bounds %d to %d with a small budget", atLeast, atMost)
	}
	if atLeast, atMost, _ := ring.DiameterBounds(t.Context()); atLeast != 500 || atMost != 500 {
		t.Errorf("bounds %d to %d with the usual budget", atLeast, atMost)
	}
}

func BenchmarkReadAndMeasure2000Nodes(b *testing.B) {
	g, err := Generate("random:2000", 1)
	if err != nil {
		b.Fatal(err)
	}
	for _, format := range Formats() {
		var file bytes.Buffer
		if _, err := Write(&file, g, format); err != nil {
			b.Fatal(err)
		}
		b.Run(string(format), func(b *testing.B) {
			for b.Loop() {
				back, _, err := Read(bytes.NewReader(file.Bytes()), ReadOptions{})
				if err == nil {
					_, err = back.Adjacency().Diameter(b.Context())
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
