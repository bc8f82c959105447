//go:build linux

package daemon_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/batlab/batlab/internal/daemon"
	"github.com/batlab/batlab/internal/daemon/router"
	"github.com/batlab/batlab/internal/testbed"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

// scratch holds the program under test. Any user may run it.
var scratch string

func TestMain(m *testing.M) {
	// These tests wait far more than they compute. The command line can override this.
	_ = flag.Set("test.parallel", "8")
	var err error
	if scratch, err = os.MkdirTemp("", "batlab"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

var build = sync.OnceValue(func() error {
	cmd := exec.Command("go", "build", "-buildvcs=false", "-o", scratch, "../../cmd/batlab")
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return os.Chmod(scratch, 0o755)
})

func batlab(tb testing.TB) string {
	expect.NoError(tb, build())
	return filepath.Join(scratch, "batlab")
}

func generate(tb testing.TB, spec string) *topology.Graph {
	g, err := topology.Generate(spec, 1)
	expect.NoError(tb, err)
	return g
}

func eachVariant(t *testing.T, test func(t *testing.T, variant string)) {
	t.Parallel()
	for _, v := range router.Variants() {
		t.Run(v.Name(), func(t *testing.T) {
			t.Parallel()
			test(t, v.Name())
		})
	}
}

// shortDir returns a directory whose path leaves room for a socket's name.
func shortDir(tb testing.TB) string {
	dir, err := os.MkdirTemp(scratch, "run") //nolint:usetesting // TempDir has the whole name of the test in it
	expect.NoError(tb, err)
	return dir
}

// node is a daemon under test.
type node struct {
	*testbed.Host
	*testbed.Process
	tb     testing.TB
	runDir string
	args   []string
}

// start runs a daemon with a short interval, unless the arguments give another.
func start(tb testing.TB, h *testbed.Host, args ...string) *node {
	tb.Helper()
	n := &node{Host: h, tb: tb, runDir: shortDir(tb), args: args}
	n.restart()
	return n
}

func (n *node) restart() {
	n.tb.Helper()
	n.Process = n.Start(append([]string{batlab(n.tb), "daemon", "--interval", "100ms", "--run-dir", n.runDir}, n.args...)...)
	testbed.Eventually(n.tb, "the daemon has started", func() bool { return strings.Contains(n.Output(), "started") })
}

func startAll(tb testing.TB, mesh *testbed.Mesh, args ...string) (nodes []*node) {
	for _, h := range mesh.Hosts {
		nodes = append(nodes, start(tb, h, append([]string{testbed.Radio}, args...)...))
	}
	return nodes
}

func (n *node) status() (s daemon.Status) {
	n.tb.Helper()
	expect.NoError(n.tb, json.Unmarshal([]byte(n.Run(batlab(n.tb), "status", "--run-dir", n.runDir, "--format", "json")), &s))
	return s
}

func (n *node) originator(address string) (o router.OriginatorStatus) {
	all := n.status().Originators
	if i := slices.IndexFunc(all, func(o router.OriginatorStatus) bool { return o.Address.String() == address }); i >= 0 {
		return all[i]
	}
	return o
}

// ourRoutes lists the routes that are marked as the daemon's.
func ourRoutes(h *testbed.Host) string { return h.IP("route show table all proto 143 metric 4305") }

// expectPing waits for an answer. Options come before the address.
func expectPing(tb testing.TB, from *testbed.Host, args ...string) {
	tb.Helper()
	testbed.Eventually(tb, "ping "+strings.Join(args, " ")+" is answered", func() bool { return from.Pings(args...) })
}

func expectRoute(tb testing.TB, h *testbed.Host, route string) {
	tb.Helper()
	testbed.Eventually(tb, "there is a route "+route, func() bool { return strings.Contains(ourRoutes(h), route) })
}

func end(h *testbed.Host, name, address string) testbed.End {
	return testbed.End{Host: h, Name: name, Address: address}
}

// behind returns a host with the address NETWORK.2, whose gateway is h.
func behind(tb testing.TB, h *testbed.Host, network string) *testbed.Host {
	client := testbed.NewHost(tb)
	testbed.Cable(end(h, "lan0", network+".1/24"), end(client, "eth0", network+".2/24"))
	client.IP("route add default via " + network + ".1")
	return client
}
