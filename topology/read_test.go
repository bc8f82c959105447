package topology_test

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

func fixture(t testing.TB, f topology.Format) string {
	t.Helper()
	data, err := os.ReadFile("testdata/street." + string(f))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestEveryFormatIsRecognisedInEveryEncoding(t *testing.T) {
	const street = "Bäckerei>Town Hall:0.9/0.75 Bäckerei>church:1/1 church>school:0.5/0.5 shed"
	for _, f := range topology.Formats() {
		text := fixture(t, f)
		latin := strings.ReplaceAll(text, "ä", "\xe4")
		wide := []byte{0xff, 0xfe}
		for _, b := range []byte(latin) {
			wide = append(wide, b, 0)
		}
		decomposed := strings.Replace(text, "ä", "a\u0308", 1)
		for _, saved := range []string{text, "\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n\r\n"), latin, string(wide), decomposed} {
			if g, source := formattest.Read(t, saved, topology.ReadOptions{}); formattest.Outline(g) != street || source.Format != f {
				t.Errorf("%q gives %s as %s", saved, formattest.Outline(g), source.Format)
			}
		}
	}
}

func TestIDsFollowTheNamesAndNotTheRows(t *testing.T) {
	want := []string{"0", "1", "2", "010", "10", "n2", "n10", "n10a", "z"}
	rows := []string{"10 2", "2 0", "1 010", "z n10", "n10a n2", "n2 10"}
	for range 2 {
		if g, _ := formattest.Read(t, strings.Join(rows, "\n"), topology.ReadOptions{}); !slices.Equal(g.Names(), want) {
			t.Errorf("names %v, want %v", g.Names(), want)
		}
		slices.Reverse(rows)
	}
}

func TestLongLinesAndDeepNestingAreRefused(t *testing.T) {
	formattest.ExpectRefusals(t, map[string]string{
		"":                                       " the file is empty",
		"# nothing":                              " the network has no nodes",
		"\x00\x01\x02":                           " the file holds binary data",
		"a " + strings.Repeat("b", 1001):         "1: the name",
		"a b\n" + strings.Repeat("a", 1<<20+1):   "2: the line is longer than 1 MiB",
		"\n" + strings.Repeat("[", 101):          "2: the file nests more than 100",
		strings.Repeat("[", 100):                 "1: the JSON is broken",
		"graph" + strings.Repeat("{", 101):       "1: the file nests more than 100",
		"<graphml>" + strings.Repeat("<a>", 100): "1: the file nests more than 100",
	})
}

func TestLimitsAreRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("reading up to the limits takes seconds")
	}
	var crowd, group strings.Builder
	for id := range topology.MaxNodes {
		fmt.Fprintln(&crowd, id, id+1)
	}
	for id := range 2001 {
		fmt.Fprint(&group, id, " ")
	}
	formattest.ExpectRefusals(t, map[string]string{
		crowd.String():                                         "50000: the network has more than 50000 nodes",
		strings.Repeat("a b\n", 5e6):                           "4050101: the network has more than 4000000",
		strings.Repeat("[", 1e6):                               "1: the file nests more than 100",
		"graph" + strings.Repeat("{", 1e6):                     "1: the file nests more than 100",
		"<graphml>" + strings.Repeat("<a>", 1e5):               "1: the file nests more than 100",
		fmt.Sprintf("graph {{%s} -- {%[1]s}}", group.String()): "1: the network has more than 4000000",
	})
}

type endless struct{}

func (endless) Read(buffer []byte) (int, error) { return len(buffer), nil }

func TestLargeInputIsRefused(t *testing.T) {
	sparse, err := os.Create(t.TempDir() + "/large")
	if err != nil {
		t.Fatal(err)
	}
	defer sparse.Close()
	if err := sparse.Truncate(topology.MaxFileSize + 1); err != nil {
		t.Fatal(err)
	}
	inputs := []io.Reader{sparse}
	// A stream has no size, so all 128 MiB of it are read before it is refused.
	if !testing.Short() {
		inputs = append(inputs, endless{})
	}
	for _, input := range inputs {
		if _, _, err := topology.Read(input, topology.ReadOptions{}); err == nil || !strings.Contains(err.Error(), "larger than 128 MiB") {
			t.Errorf("%T: error %v", input, err)
		}
	}
}

func TestUnknownOptionsAreRefused(t *testing.T) {
	for _, options := range []topology.ReadOptions{{Format: "gml"}, {Unit: "dB"}, {Header: "maybe"}, {Axes: "up"}, {Graph: -1}, {Directed: true, Undirected: true}} {
		if _, _, err := topology.Read(strings.NewReader("a b"), options); err == nil || !strings.Contains(err.Error(), "choose") {
			t.Errorf("%+v: error %v", options, err)
		}
	}
}

func TestAnErrorNamesTheInputAndAChosenFormatIsFollowed(t *testing.T) {
	_, _, err := topology.Read(strings.NewReader("a b\nb c 2"), topology.ReadOptions{})
	expect.Error(t, err, "input:2: the quality")
	directory, err := os.Open(t.TempDir())
	expect.NoError(t, err)
	defer directory.Close()
	_, _, err = topology.Read(directory, topology.ReadOptions{Name: "maps"})
	expect.Error(t, err, "maps: this is a directory")
	formattest.ExpectReadings(t, []formattest.Reading{
		{Text: "nodedef> a", Want: "a>nodedef>:1/1", Options: topology.ReadOptions{Format: topology.Edges}},
		{Text: "a\xe4 b", Want: "aä>b:1/1", Note: "Windows-1252"},
		{Text: mapOf("", `{"source": 1, "target": 2, "type": "vpn", "tq": 0.01}`), Want: "1>2:0.01/0.01", Note: "on 1 VPN link looks like a placeholder"},
	})
	// Once a link has been read, an error is about the file's own format and no other.
	formattest.ExpectRefusals(t, map[string]string{`{"localIP": 1, "links": [{"source": 1, "target": 2}, {}]}`: "1: a link needs"})
}
