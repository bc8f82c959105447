// Package formattest has the checks that the tests of all formats share.
package formattest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format"
)

// Outline writes a graph as "a>b:1/0.5 c": each pair with both qualities, then
// the nodes without links.
func Outline(g *topology.Graph) string {
	var parts []string
	linked := map[int]bool{}
	for _, p := range g.Pairs() {
		parts = append(parts, fmt.Sprintf("%s>%s:%v/%v", g.Name(p.A), g.Name(p.B), p.AToB, p.BToA))
		linked[p.A], linked[p.B] = true, true
	}
	for id, name := range g.Names() {
		if !linked[id] {
			parts = append(parts, name)
		}
	}
	return strings.Join(parts, " ")
}

// Read reads a file that must be valid.
func Read(t *testing.T, text string, options topology.ReadOptions) (*topology.Graph, topology.Source) {
	t.Helper()
	g, source, err := topology.Read(strings.NewReader(text), options)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return g, source
}

// Reading is a file with the outline that it must give, and words from its notes.
type Reading struct {
	Text, Want, Note string
	Options          topology.ReadOptions
}

// ExpectReadings checks each reading.
func ExpectReadings(t *testing.T, readings []Reading) {
	t.Helper()
	for _, r := range readings {
		g, source, err := topology.Read(strings.NewReader(r.Text), r.Options)
		if err != nil {
			t.Errorf("%q: %v", r.Text, err)
			continue
		}
		notes := strings.Join(source.Notes, " ")
		if got := Outline(g); got != r.Want || !strings.Contains(notes, r.Note) || r.Note == "" && notes != "" {
			t.Errorf("%q\ngives %s with notes %q\nwant  %s with %q", r.Text, got, notes, r.Want, r.Note)
		}
	}
}

// ExpectRefusals takes files and the starts of their errors, from the line number.
func ExpectRefusals(t *testing.T, refusals map[string]string) {
	t.Helper()
	for text, want := range refusals {
		if _, _, err := topology.Read(strings.NewReader(text), topology.ReadOptions{Name: "f"}); err == nil || !strings.HasPrefix(err.Error(), "f:"+want) {
			t.Errorf("%s: error %v, want f:%s", format.Excerpt(text), err, want)
		}
	}
}

// ExpectRoundTrip checks that a graph is read back as it was written, and reports whether
// the format took it. A format that refuses it must write nothing.
func ExpectRoundTrip(t *testing.T, g *topology.Graph, f topology.Format) (written bool) {
	t.Helper()
	var file strings.Builder
	notes, err := topology.Write(&file, g, f)
	if err != nil {
		if file.Len() > 0 {
			t.Errorf("%s wrote %q before it refused", f, file.String())
		}
		return false
	}
	back, source := Read(t, file.String(), topology.ReadOptions{})
	diff := cmp.Diff(g.Names(), back.Names()) + cmp.Diff(g.Links(), back.Links())
	if notes == nil && f != topology.Meshviewer {
		diff += cmp.Diff(positions(g), positions(back))
	}
	if notes == nil {
		diff += cmp.Diff(details(g), details(back))
	}
	if f != topology.Edges {
		// Links that nothing tells apart are read as one.
		diff += cmp.Diff(slices.Compact(g.Connections()), slices.Compact(back.Connections()))
	}
	// Parallel links and doubts about the map are noted in every format.
	unexpected := slices.DeleteFunc(slices.Clone(source.Notes), func(note string) bool {
		return strings.Contains(note, "parallel link") || slices.Contains(back.Doubts(), note)
	})
	if diff != "" || source.Format != f || len(unexpected) > 0 {
		t.Errorf("%s was read as %s with notes %q:\n%s\n%s", f, source.Format, source.Notes, file.String(), diff)
	}
	return true
}

// details leaves out the ids of the file, since a written file has the names as ids.
func details(g *topology.Graph) (all []topology.Details) {
	for id := range g.Len() {
		d := g.Details(id)
		d.FileID = ""
		all = append(all, d)
	}
	return all
}

func positions(g *topology.Graph) map[int]topology.Point {
	placed := map[int]topology.Point{}
	for id := range g.Len() {
		if at, ok := g.Position(id); ok {
			placed[id] = at
		}
	}
	return placed
}

// Fuzz checks that a file is refused in one line that names it, or gives a
// network that survives every format. The readings, the keys of others, and the
// first reading in each of the formats are its seeds.
func Fuzz(f *testing.F, readings []Reading, others map[string]string, formats ...topology.Format) {
	for _, r := range readings {
		f.Add(r.Text)
	}
	for _, text := range slices.Sorted(maps.Keys(others)) {
		f.Add(text)
	}
	g, _, _ := topology.Read(strings.NewReader(readings[0].Text), readings[0].Options)
	for _, written := range formats {
		var file strings.Builder
		if _, err := topology.Write(&file, g, written); err == nil {
			f.Add(file.String())
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, _, err := topology.Read(strings.NewReader(text), topology.ReadOptions{Name: "f"})
		if err != nil {
			if message := err.Error(); !strings.HasPrefix(message, "f:") || strings.Contains(message, "\n") {
				t.Errorf("error %q", message)
			}
			return
		}
		if !ExpectRoundTrip(t, g, topology.Edges) {
			t.Errorf("an edge list cannot hold %q", g.Names())
		}
		ExpectRoundTrip(t, g, topology.Formats()[len(text)%len(topology.Formats())])
	})
}
