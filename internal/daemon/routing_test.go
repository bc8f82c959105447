//go:build linux

package daemon_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// slowToFill adds flags with which the windows take 25 s to fill. A test must ping
// before then, as alternative-verbatim loops even on a line once they are full.
func slowToFill(variant string, args ...string) []string {
	return append(args, "--variant", variant, "--window", "128", "--interval", "200ms")
}

func TestPingCrossesALineOfFive(t *testing.T) {
	eachVariant(t, func(t *testing.T, variant string) {
		nodes := startAll(t, testbed.NewMesh(t, generate(t, "line:5")), slowToFill(variant)...)
		expectPing(t, nodes[0].Host, testbed.Address(4))
		expectPing(t, nodes[4].Host, testbed.Address(0))
	})
}

// delivers reports whether the simulator has all packets arrive once windows are full.
func delivers(t *testing.T, g *topology.Graph, variant string) (all bool) {
	v, err := batman.Lookup(variant)
	expect.NoError(t, err)
	expect.NoError(t, sim.Observe(t.Context(), sim.Experiment{Topology: g, Settings: sim.Mesh()}, v, 0,
		sim.Observer{Sample: func(now sim.Snapshot) { all = now.Metrics["delivery"] == 1 }}))
	return all
}

// The router's tests check how long this takes.
func TestARestartedDaemonIsTakenBack(t *testing.T) {
	eachVariant(t, func(t *testing.T, variant string) {
		line := generate(t, "line:5")
		nodes := startAll(t, testbed.NewMesh(t, line), "--variant", variant, "--forget", "1h", "--window", "16")
		first, last := nodes[0], nodes[4]
		testbed.Eventually(t, "the numbers have risen", func() bool { return last.originator(testbed.Address(0)).Seq > 50 })
		first.Stop(os.Kill)
		first.args = append(first.args, "--announce", "192.168.1.0/24")
		first.restart()
		expectRoute(t, last.Host, "192.168.1.0/24 via "+testbed.Address(3))
		if delivers(t, line, variant) {
			expectPing(t, first.Host, testbed.Address(4))
		}
	})
}

func TestPingGoesRoundARingAfterALinkIsCut(t *testing.T) {
	eachVariant(t, func(t *testing.T, variant string) {
		mesh := testbed.NewMesh(t, generate(t, "ring:5"))
		nodes := startAll(t, mesh, slowToFill(variant)...)
		expectRoute(t, nodes[0].Host, testbed.Address(1)+" dev mesh0 scope link")
		expectPing(t, nodes[0].Host, testbed.Address(1))

		mesh.Cut(0, 1)
		expectRoute(t, nodes[0].Host, testbed.Address(1)+" via "+testbed.Address(4))
		expectPing(t, nodes[0].Host, testbed.Address(1))
	})
}

func TestSeveralInterfacesCarryAnnouncedNetworks(t *testing.T) {
	eachVariant(t, func(t *testing.T, variant string) {
		a, b, c := testbed.NewHost(t), testbed.NewHost(t), testbed.NewHost(t)
		testbed.Cable(end(a, "east", "10.1.0.1/24"), end(b, "west", "10.1.0.2/24"))
		// Addresses with no network in common work too.
		testbed.Cable(end(b, "east", "10.2.0.2/32"), end(c, "west", "10.3.0.3/32"))
		left := behind(t, a, "192.168.1")
		behind(t, c, "192.168.3")
		start(t, a, slowToFill(variant, "east", "--announce", "192.168.1.0/24")...)
		start(t, b, slowToFill(variant, "west", "east")...)
		start(t, c, slowToFill(variant, "west", "--announce", "192.168.3.0/24")...)
		for _, address := range []string{"192.168.3.2", "10.1.0.2", "10.2.0.2", "10.3.0.3"} {
			expectPing(t, left, address)
		}
	})
}

func TestANeighbourOnTwoInterfacesIsReachedOverTheOneThatIsLeft(t *testing.T) {
	t.Parallel()
	a, b := testbed.NewHost(t), testbed.NewHost(t)
	for _, name := range []string{"one", "two"} {
		testbed.Cable(end(a, name, "10.1.0.1/32"), end(b, name, "10.1.0.2/32"))
	}
	n := start(t, a, "one", "two")
	start(t, b, "one", "two")
	testbed.Eventually(t, "both links are confirmed", func() bool {
		links := n.status().Neighbours
		return len(links) == 2 && links[0].Quality > 0 && links[1].Quality > 0
	})
	for _, step := range [][2]string{{"one", "two"}, {"two", "one"}} {
		a.IP("link set "+step[0]+" down", "link set "+step[1]+" up")
		expectRoute(t, a, "10.1.0.2 dev "+step[1])
		expectPing(t, a, "10.1.0.2")
	}
}

func TestTheDaemonOutlivesItsInterface(t *testing.T) {
	t.Parallel()
	a, b := testbed.NewHost(t), testbed.NewHost(t)
	plug := func() { testbed.Cable(end(a, "mesh0", "10.1.0.1/32"), end(b, "mesh0", "10.1.0.2/32")) }
	plug()
	n := start(t, a, "mesh0")
	start(t, b, "mesh0")
	expectPing(t, a, "10.1.0.2")

	// The kernel drops routes with a link, however briefly it is down.
	a.IP("link set mesh0 down", "link set mesh0 up")
	expectPing(t, a, "10.1.0.2")
	a.IP("route flush proto 143")
	expectPing(t, a, "10.1.0.2")

	a.IP("address flush dev mesh0")
	testbed.Eventually(t, "the interface counts as down", func() bool { return !n.status().Interfaces[0].Up })
	a.IP("address add 10.1.0.9/32 dev mesh0")
	expectPing(t, b, "10.1.0.9")

	a.IP("link delete mesh0")
	plug()
	expectPing(t, a, "10.1.0.2")
	testbed.Eventually(t, "the new interface forwards", func() bool {
		return a.Run("cat", "/proc/sys/net/ipv4/conf/mesh0/forwarding") == "1\n"
	})
}

func TestAnAliasChoosesTheAddress(t *testing.T) {
	t.Parallel()
	hosts := testbed.NewMesh(t, generate(t, "line:3")).Hosts
	for id, h := range hosts {
		h.IP(fmt.Sprintf("address add 10.88.0.%d/24 broadcast + dev mesh0 label mesh0:bat", id+1))
		start(t, h, "mesh0:bat", "--variant", "loopfree")
	}
	expectPing(t, hosts[0], "10.88.0.3")
	if routes := ourRoutes(hosts[0]); strings.Contains(routes, "10.77.") {
		t.Errorf("the interface's first address is in use:\n%s", routes)
	}
}

func TestADefaultRouteIsTakenOnlyOnRequest(t *testing.T) {
	t.Parallel()
	hosts := testbed.NewMesh(t, generate(t, "line:3")).Hosts
	start(t, hosts[0], testbed.Radio, "--announce", "0.0.0.0/0,192.168.1.0/24")
	wary := start(t, hosts[1], testbed.Radio)
	start(t, hosts[2], testbed.Radio, "--accept-default", "--table", "70")
	expectRoute(t, hosts[2], "default via "+testbed.Address(1)+" dev mesh0 table 70")
	expectRoute(t, hosts[1], "192.168.1.0/24 via")
	if routes := ourRoutes(hosts[1]); strings.Contains(routes, "default") || wary.status().Drops["default_route"] == 0 {
		t.Errorf("the default route was not refused and counted:\n%s", routes)
	}
}
