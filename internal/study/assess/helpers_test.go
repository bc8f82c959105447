package assess

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/study/realmap"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/topology"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func village(t *testing.T) Options {
	file, err := os.Open("../../../examples/village.json")
	must(t, err)
	defer file.Close()
	g, _, err := topology.Read(file, topology.ReadOptions{})
	must(t, err)
	return Options{Map: g, Variant: Variants()[0], Qualities: realmap.TQ}
}

// drawn returns options for a map that is written as DOT statements, in which
// -v-, -w- and -c- are a tunnel, a radio link and a cable. Nodes whose names
// start with gw are gateways.
func drawn(tb testing.TB, statements ...string) Options {
	tb.Helper()
	text := "graph {\n"
	for _, statement := range statements {
		for mark, linkType := range map[string]string{" -v- ": "vpn", " -w- ": "wifi", " -c- ": "wired"} {
			if strings.Contains(statement, mark) {
				statement = strings.ReplaceAll(statement, mark, " -- ") + " [type=" + linkType + "]"
			}
		}
		text += statement + "\n"
	}
	g, _, err := topology.Read(strings.NewReader(text+"}"), topology.ReadOptions{})
	must(tb, err)
	o := Options{Map: g, Variant: Variants()[0], Qualities: realmap.Chance, Values: settings.Values{"runs": "2"}}
	o.Gateways = slices.DeleteFunc(g.Names(), func(name string) bool { return !strings.HasPrefix(name, "gw") })
	return o
}

// routers returns tunnels from a server to routers that are named by a prefix and a number from 0.
func routers(server, prefix string, count int, attributes string) (statements []string) {
	for i := range count {
		statements = append(statements, fmt.Sprintf("%s -v- %s%d", server, prefix, i), fmt.Sprintf("%s%d [gateway=%s %s]", prefix, i, server, attributes))
	}
	return statements
}

// numbered returns options for a map of the nodes 0 to N-1.
func numbered(t *testing.T, size int, connections []topology.Connection, gateways ...string) Options {
	nodes := make([]topology.Node, size)
	for id := range nodes {
		nodes[id].Name = strconv.Itoa(id)
	}
	g, err := topology.FromConnections(nodes, connections)
	must(t, err)
	return Options{Map: g, Variant: Variants()[0], Qualities: realmap.TQ, Gateways: gateways}
}

func perfect(a, b int) topology.Connection { return topology.Connection{A: a, B: b, AToB: 1, BToA: 1} }

func run(t *testing.T, o Options) *Assessment {
	t.Helper()
	a, err := Run(t.Context(), o)
	must(t, err)
	return a
}

func meshOf(t *testing.T, o Options) *mesh {
	t.Helper()
	m, _, err := newMesh(o)
	must(t, err)
	return m
}

func (m *mesh) id(t *testing.T, name string) int {
	t.Helper()
	id, err := m.graph.ID(name)
	must(t, err)
	return id
}

func (a *Assessment) node(name string) Node {
	return a.Nodes[slices.IndexFunc(a.Nodes, func(n Node) bool { return n.Name == name })]
}

func names(refs []Ref) string {
	var list []string
	for _, ref := range refs {
		list = append(list, ref.Name)
	}
	return strings.Join(list, " ")
}

func expectNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, tolerance)
	}
}

func expect[Value comparable](t *testing.T, what string, got, want Value) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %+v, want %+v", what, got, want)
	}
}
