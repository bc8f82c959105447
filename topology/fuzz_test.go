package topology

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

// fuzzReader checks that a file is refused in one line that names it, or gives
// a network that survives every format.
func fuzzReader(f *testing.F, readings []reading, others map[string]string, formats ...Format) {
	for _, format := range formats {
		f.Add(fixture(f, format))
	}
	for _, r := range readings {
		f.Add(r.text)
	}
	for _, text := range slices.Sorted(maps.Keys(others)) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, _, err := Read(strings.NewReader(text), ReadOptions{Name: "f"})
		if err != nil {
			if message := err.Error(); !strings.HasPrefix(message, "f:") || strings.Contains(message, "\n") {
				t.Errorf("error %q", message)
			}
			return
		}
		if !expectRoundTrip(t, g, Edges) {
			t.Errorf("an edge list cannot hold %q", g.Names())
		}
		expectRoundTrip(t, g, Formats()[len(text)%len(Formats())])
	})
}

func FuzzEdgeList(f *testing.F) {
	others := maps.Clone(edgeRefusals)
	maps.Copy(others, messyTwins)
	fuzzReader(f, edgeReadings, others, Edges, CSV)
}

func FuzzJSON(f *testing.F) {
	fuzzReader(f, jsonReadings, jsonRefusals, NetJSON, MeshnetLab, Meshviewer)
}

func FuzzDOT(f *testing.F) { fuzzReader(f, dotReadings, dotRefusals, DOT) }

func FuzzGraphML(f *testing.F) { fuzzReader(f, graphMLReadings, graphMLRefusals, GraphML) }
