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
