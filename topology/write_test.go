package topology

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var awkwardNames = []string{
	"source", "target", "quality", "Town Hall", `say "hi"`, `"`, "a,b", "a;b|c", "x,source,target,y", "=1+1", "'=1", "'", "-", "->", "-1", "+1", "@a",
	`a\`, `\"`, `a\nb`, "a\nb", "a\n\n#b", "a\tb", "#1", "a #b", "%", "<b>&amp;", "digraph", "{", "node", "01", "1.0", "1", "null", "Bäckerei 北京",
}

// expectRoundTrip leaves open what a format refuses, but not what it accepts.
func expectRoundTrip(t *testing.T, g *Graph, format Format) (written bool) {
	t.Helper()
	var file strings.Builder
	notes, err := Write(&file, g, format)
	if err != nil {
		if file.Len() > 0 {
			t.Errorf("%s wrote %q before it refused", format, file.String())
		}
		return false
	}
	want := slices.Clone(g.nodes)
	for id := range want {
		if notes != nil {
			want[id].Position = nil
		}
	}
	back, source := read(t, file.String(), ReadOptions{})
	if diff := cmp.Diff(want, back.nodes) + cmp.Diff(g.Links(), back.Links()); diff != "" || source.Format != format || source.Notes != nil {
		t.Errorf("%s was read as %s with notes %q:\n%s\n%s", format, source.Format, source.Notes, file.String(), diff)
	}
	return true
}

func build(t *testing.T, names []string, links ...Link) *Graph {
	t.Helper()
	var nodes []Node
	for id, name := range slices.SortedFunc(slices.Values(names), compareNames) {
		nodes = append(nodes, Node{name, &Point{float64(id) / 3, -1e-7 * float64(id)}})
	}
	g, err := New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestAwkwardNamesSurviveEveryFormat(t *testing.T) {
	for _, format := range Formats() {
		for i, name := range awkwardNames {
			pair := []string{name, awkwardNames[(i+1)%len(awkwardNames)]}
			for _, g := range []*Graph{build(t, pair), build(t, pair, Link{0, 1, 1}, Link{1, 0, 1}), build(t, pair, Link{0, 1, 1.0 / 3}, Link{1, 0, 1e-9})} {
				if !expectRoundTrip(t, g, format) {
					t.Errorf("%s refused %q", format, pair)
				}
			}
		}
	}
}

func TestAFormatRefusesWhatItCannotHold(t *testing.T) {
	for _, c := range []struct {
		g      *Graph
		refuse []Format
	}{
		{build(t, []string{"a", "b", "c"}, Link{1, 0, 0.5}, Link{1, 2, 1}, Link{2, 1, 1}), []Format{MeshnetLab, Meshviewer}},
		{build(t, []string{"a\r\x1b\x00b"}), []Format{CSV, DOT, GraphML}},
		{build(t, []string{" a"}), Formats()},
	} {
		for _, format := range Formats() {
			if written := expectRoundTrip(t, c.g, format); written == slices.Contains(c.refuse, format) {
				t.Errorf("%q as %s: written is %v", outline(c.g), format, written)
			}
		}
	}
}

func TestWrittenFilesStayAsTheyWere(t *testing.T) {
	for _, format := range Formats() {
		g, _ := read(t, fixture(t, format), ReadOptions{})
		var file strings.Builder
		if notes, err := Write(&file, g, format); file.String() != fixture(t, format) || notes != nil || err != nil {
			t.Errorf("%s: notes %q, error %v, file:\n%s", format, notes, err, file.String())
		}
	}
}
