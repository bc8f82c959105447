//go:build linux

package daemon_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed"
	"github.com/batlab/batlab/internal/testbed/testenv"
)

// batmand varies its interval by 100 ms and delays an echo by up to 150 ms, so
// with a shorter interval its echoes come too late.
const batmandInterval = "300"

func startBeside(t *testing.T, h *testbed.Host, args ...string) *node {
	return start(t, h, append(args, "--interval", batmandInterval+"ms")...)
}

func TestALineAlternatesWithBatmand(t *testing.T) {
	t.Parallel()
	hosts := testbed.NewMesh(t, generate(t, "line:6")).Hosts
	testenv.Program(t, "tshark")
	left, right := behind(t, hosts[0], "192.168.1"), behind(t, hosts[5], "192.168.6")
	first := startBeside(t, hosts[0], testbed.Radio, "--announce", "192.168.1.0/24")
	hosts[1].StartBatmand("-o", batmandInterval, testbed.Radio)
	startBeside(t, hosts[2], testbed.Radio)
	hosts[3].StartBatmand("-o", batmandInterval, testbed.Radio)
	startBeside(t, hosts[4], testbed.Radio)
	hosts[5].StartBatmand("-o", batmandInterval, "-a", "192.168.6.0/24", testbed.Radio)

	expectPing(t, hosts[0], testbed.Address(5))
	expectPing(t, hosts[5], testbed.Address(0))
	expectPing(t, left, "192.168.6.2")
	expectPing(t, right, "192.168.1.2")
	if drops := first.status().Drops; drops["malformed"]+drops["bad_originator"]+drops["bad_network"] > 0 {
		t.Errorf("batmand's datagrams were dropped: %v", drops)
	}

	decoded := hosts[3].Run("tshark", "-n", "-i", testbed.Radio, "-f", "udp port 4305 and src host "+testbed.Address(2), "-c", "60", "-a", "duration:60", "-V")
	for _, want := range []string{
		"Version: 5", "Originator: 10.77.0.3", "Transmission Quality: 255", "Time to Live: 50", "DirectLink: Set",
		"Received from: 10.77.0.2", "HNA Network: 192.168.1.0", "HNA Netmask: 24",
	} {
		if !strings.Contains(decoded, want) {
			t.Errorf("tshark shows no %q", want)
		}
	}
	if slices.ContainsFunc([]string{"Malformed", "Unsupported", "\nData ("}, func(s string) bool { return strings.Contains(decoded, s) }) || t.Failed() {
		t.Errorf("tshark cannot decode all:\n%s", decoded[:min(len(decoded), 8000)])
	}
}

// The middle link joins the second interfaces of batmand and of the daemon. All
// addresses are in one network, as batmand routes to no others.
func TestFurtherInterfacesWorkWithBatmand(t *testing.T) {
	t.Parallel()
	a, b, c, d := testbed.NewHost(t), testbed.NewHost(t), testbed.NewHost(t), testbed.NewHost(t)
	testbed.Cable(end(a, "east", "10.77.1.1/16"), end(b, "west", "10.77.1.2/16"))
	testbed.Cable(end(b, "east", "10.77.2.2/16"), end(c, "west", "10.77.2.3/16"))
	testbed.Cable(end(c, "east", "10.77.3.3/16"), end(d, "west", "10.77.3.4/16"))
	a.StartBatmand("-o", batmandInterval, "east")
	relay := startBeside(t, b, "west", "east")
	c.StartBatmand("-o", batmandInterval, "east", "west")
	startBeside(t, d, "west")

	for _, address := range []string{"10.77.1.2", "10.77.2.2", "10.77.2.3", "10.77.3.3", "10.77.3.4"} {
		expectPing(t, a, address)
	}
	expectPing(t, d, "10.77.2.2")
	if via := relay.originator("10.77.3.3").NextHop.String(); via != "10.77.2.3" {
		t.Errorf("batmand's first address is reached via %s", via)
	}
}
