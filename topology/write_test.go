package topology_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

var awkwardNames = []string{
	"source", "target", "quality", "Town Hall", `say "hi"`, `"`, "a,b", "a;b|c", "x,source,target,y", "=1+1", "'=1", "'", "-", "->", "-1", "+1", "@a",
	`a\`, `\"`, `a\nb`, "a\nb", "a\n\n#b", "a\tb", "#1", "a #b", "%", "<b>&amp;", "digraph", "{", "node", "01", "1.0", "1", "null", "Bäckerei 北京",
}

func build(t *testing.T, names []string, links ...topology.Link) *topology.Graph {
	t.Helper()
	var nodes []topology.Node
	for id, name := range slices.SortedFunc(slices.Values(names), format.CompareNames) {
		nodes = append(nodes, topology.Node{Name: name, Position: &topology.Point{X: float64(id) / 3, Y: -1e-7 * float64(id)}})
	}
	g, err := topology.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestAwkwardNamesSurviveEveryFormat(t *testing.T) {
	for _, f := range topology.Formats() {
		for i, name := range awkwardNames {
			pair := []string{name, awkwardNames[(i+1)%len(awkwardNames)]}
			for _, g := range []*topology.Graph{build(t, pair), build(t, pair, topology.Link{From: 0, To: 1, Quality: 1}, topology.Link{From: 1, To: 0, Quality: 1}), build(t, pair, topology.Link{From: 0, To: 1, Quality: 1.0 / 3}, topology.Link{From: 1, To: 0, Quality: 1e-9})} {
				if !formattest.ExpectRoundTrip(t, g, f) {
					t.Errorf("%s refused %q", f, pair)
				}
			}
		}
	}
}

func TestAFormatRefusesWhatItCannotHold(t *testing.T) {
	for _, c := range []struct {
		g      *topology.Graph
		refuse []topology.Format
	}{
		{build(t, []string{"a", "b", "c"}, topology.Link{From: 1, To: 0, Quality: 0.5}, topology.Link{From: 1, To: 2, Quality: 1}, topology.Link{From: 2, To: 1, Quality: 1}), []topology.Format{topology.MeshnetLab, topology.Meshviewer}},
		{build(t, []string{"a\r\x1b\x00b"}), []topology.Format{topology.CSV, topology.DOT, topology.GraphML}},
		{build(t, []string{" a"}), topology.Formats()},
	} {
		for _, f := range topology.Formats() {
			if written := formattest.ExpectRoundTrip(t, c.g, f); written == slices.Contains(c.refuse, f) {
				t.Errorf("%q as %s: written is %v", formattest.Outline(c.g), f, written)
			}
		}
	}
}

func TestWrittenFilesStayAsTheyWere(t *testing.T) {
	for _, f := range topology.Formats() {
		g, _ := formattest.Read(t, fixture(t, f), topology.ReadOptions{})
		var file strings.Builder
		want := fixture(t, f)
		if f == topology.NetJSON {
			// The other fixture is from batlab 0.1, whose cost was the quality.
			want = fixture(t, "etx.netjson")
		}
		if notes, err := topology.Write(&file, g, f); file.String() != want || notes != nil || err != nil {
			t.Errorf("%s: notes %q, error %v, file:\n%s", f, notes, err, file.String())
		}
	}
}
