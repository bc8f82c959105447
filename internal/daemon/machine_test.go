//go:build linux

package daemon_test

import (
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/testbed"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/internal/testbed/testenv"
)

// machineState is all that a daemon could change.
func machineState(h *testbed.Host) []string {
	settings := h.Run("grep", "-r", "", "/proc/sys/net/ipv4/conf", "/proc/sys/net/ipv4/ip_forward")
	// The kernel takes up to a second to note that a new link has a carrier.
	routes := strings.ReplaceAll(h.IP("route show table all", "rule show"), " linkdown", "")
	return strings.Split(settings+routes, "\n")
}

func TestTheMachineIsLeftAsItWasFound(t *testing.T) {
	t.Parallel()
	hosts := testbed.NewMesh(t, generate(t, "line:3")).Hosts
	h := hosts[0]
	behind(t, h, "192.168.1")
	h.Run("sh", "-c", "echo 1 > /proc/sys/net/ipv4/conf/all/rp_filter")
	// Others' routes, some as like ours as they can be.
	foreign := []string{
		"10.77.0.3 via 10.77.0.2 dev mesh0 proto static metric 4305", "10.77.0.2 dev mesh0 scope link metric 4305",
		"192.168.9.0/24 via 10.77.0.2 dev mesh0 proto 143 metric 20", "192.168.3.0/24 via 10.77.0.9 dev mesh0",
	}
	for _, route := range foreign {
		h.IP("route add " + route)
	}
	before := machineState(h)
	start(t, hosts[1], testbed.Radio)
	far := start(t, hosts[2], testbed.Radio, "--announce", "192.168.3.0/24")
	n := start(t, h, testbed.Radio, "--announce", "192.168.1.0/24")

	expectRestored := func(signal os.Signal) {
		t.Helper()
		if status := n.Stop(signal); status != 0 {
			t.Errorf("exit status %d after %v", status, signal)
		}
		if diff := cmp.Diff(before, machineState(h)); diff != "" {
			t.Errorf("after %v:\n%s", signal, diff)
		}
		if left, _ := os.ReadDir(n.runDir); len(left) > 0 {
			t.Errorf("files are left: %v", left)
		}
	}
	for _, signal := range []os.Signal{syscall.SIGTERM, syscall.SIGINT} {
		expectRoute(t, h, "192.168.3.0/24 via 10.77.0.2")
		expectPing(t, hosts[2], "192.168.1.2")
		for _, route := range foreign {
			if !strings.Contains(h.IP("route show"), route) {
				t.Errorf("this route is gone: %s", route)
			}
		}
		expectRestored(signal)
		n.restart()
	}

	expectRoute(t, h, "192.168.3.0/24 via 10.77.0.2")
	n.Stop(os.Kill)
	far.Stop(syscall.SIGTERM)
	if slices.Equal(before, machineState(h)) {
		t.Fatal("the killed daemon left nothing to clear")
	}
	n.args = []string{testbed.Radio, "--table", "70", "--variant", "literal"}
	n.restart()
	if routes := ourRoutes(h); routes != "" {
		t.Errorf("leftovers:\n%s", routes)
	}
	expectRestored(syscall.SIGTERM)
}

// The program timeout sends its signal twice, and so does an impatient user.
func TestFurtherSignalsDoNotCutTheRestoringShort(t *testing.T) {
	t.Parallel()
	h := testbed.NewMesh(t, generate(t, "line:2")).Hosts[0]
	before := machineState(h)
	n := start(t, h, testbed.Radio, "--interval", "1h")
	process, err := os.FindProcess(n.PID())
	expect.NoError(t, err)
	for range 20 {
		_ = process.Signal(syscall.SIGTERM)
		time.Sleep(time.Millisecond)
	}
	if status, diff := n.Wait(), cmp.Diff(before, machineState(h)); status != 0 || diff != "" {
		t.Errorf("exit status %d, and changes:\n%s", status, diff)
	}
}

func TestWhatCannotWorkIsRefusedInOneLine(t *testing.T) {
	t.Parallel()
	h := testbed.NewMesh(t, generate(t, "line:2")).Hosts[0]
	testenv.Program(t, "setpriv")
	h.IP("link add bare type bridge")
	dir := shortDir(t)
	file := filepath.Join(dir, "notes.txt")
	expect.NoError(t, os.WriteFile(file, []byte("keep"), 0o600))
	daemon := func(args ...string) []string {
		return append([]string{batlab(t), "daemon", "--run-dir", dir}, args...)
	}
	refuses := func(want string, command []string) {
		t.Helper()
		before := machineState(h)
		p := h.Start(command...)
		if status, said := p.Wait(), p.Output(); status != 2 || !strings.Contains(said, want) || strings.Count(said, "\n") != 1 {
			t.Errorf("exit status %d and %q, want 2 and one line with %q", status, said, want)
		}
		if diff := cmp.Diff(before, machineState(h)); diff != "" {
			t.Errorf("a refusal changed the machine:\n%s", diff)
		}
	}
	refuses(`no interface "wlan7"`, daemon("wlan7"))
	refuses("bare has no IPv4 address", daemon(testbed.Radio, "bare"))
	refuses("named twice", daemon(testbed.Radio, testbed.Radio))
	refuses("no IPv4 address has the label mesh0:bat", daemon("mesh0:bat"))
	refuses("loopback", daemon("lo"))
	refuses("is no socket", daemon(testbed.Radio, "--socket", file))
	refuses("longer than 107 bytes", daemon(testbed.Radio, "--socket", file+strings.Repeat("x", 100)))
	refuses("cannot serve metrics", daemon(testbed.Radio, "--metrics", "127.0.0.1"))
	open := shortDir(t)
	expect.NoError(t, os.Chmod(open, 0o777|os.ModeSticky))
	refuses("any user can write", daemon(testbed.Radio, "--run-dir", open))
	refuses("CAP_NET_ADMIN", slices.Concat(asNobody, daemon(testbed.Radio)))
	start(t, h, testbed.Radio)
	refuses("port 4305 is taken", daemon(testbed.Radio))
	if kept, _ := os.ReadFile(file); string(kept) != "keep" {
		t.Error("the file at the socket's path was changed")
	}
}

var asNobody = []string{"setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"}

// The systemd unit gives no more than this.
func TestOneCapabilityIsEnough(t *testing.T) {
	t.Parallel()
	hosts := testbed.NewMesh(t, generate(t, "line:3")).Hosts
	testenv.Program(t, "setpriv")
	start(t, hosts[0], testbed.Radio)
	start(t, hosts[2], testbed.Radio)
	dir, before := shortDir(t), machineState(hosts[1])
	expect.NoError(t, os.Chown(dir, 65534, 65534))
	relay := hosts[1].Start(slices.Concat(asNobody, []string{
		"--bounding-set=-all,+net_admin", "--inh-caps=+net_admin", "--ambient-caps=+net_admin", "--no-new-privs", "--pdeathsig=keep",
		batlab(t), "daemon", testbed.Radio, "--interval", "100ms", "--run-dir", dir,
	})...)
	expectPing(t, hosts[0], testbed.Address(2))
	if status := relay.Stop(syscall.SIGTERM); status != 0 || !slices.Equal(before, machineState(hosts[1])) {
		t.Errorf("exit status %d, and changes:\n%s", status, cmp.Diff(before, machineState(hosts[1])))
	}
}

func TestStatusAndMetricsShowTheMesh(t *testing.T) {
	t.Parallel()
	hosts := testbed.NewMesh(t, generate(t, "line:3")).Hosts
	socket := filepath.Join(shortDir(t), "status.sock")
	start(t, hosts[0], testbed.Radio, "--socket", socket, "--metrics", "127.0.0.1:9305")
	start(t, hosts[1], testbed.Radio)
	start(t, hosts[2], testbed.Radio, "--announce", "192.168.3.0/24")
	expectRoute(t, hosts[0], "192.168.3.0/24")

	text := hosts[0].Run(batlab(t), "status", "--socket", socket)
	expect.Contains(t, strings.Join(strings.Fields(text), " "),
		"10.77.0.1 runs iv", "10.77.0.2 mesh0", "10.77.0.3 10.77.0.2 mesh0", "192.168.3.0/24 10.77.0.3 10.77.0.2", "own_frame")
	if slices.ContainsFunc(strings.Split(text, "\n"), func(line string) bool { return len(line) > layout.Width }) {
		t.Errorf("too wide:\n%s", text)
	}
	if info, err := os.Stat(socket); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the socket is %v, %v", info, err)
	}

	var page []byte
	hosts[0].Inside(func() error {
		conn, err := net.Dial("tcp", "127.0.0.1:9305")
		if err != nil {
			return err
		}
		defer func() { _ = conn.Close() }()
		_, _ = io.WriteString(conn, "GET /metrics HTTP/1.0\r\n\r\n")
		page, err = io.ReadAll(conn)
		return err
	})
	expect.Contains(t, string(page),
		"\nbatlab_routes 2\n", `batlab_link_quality{neighbour="10.77.0.2",interface="mesh0"} `, `batlab_drops_total{reason="malformed"} 0`)
	if listening := hosts[1].Run("ss", "-Hltn"); listening != "" {
		t.Errorf("a daemon with no --metrics listens: %s", listening)
	}
}
