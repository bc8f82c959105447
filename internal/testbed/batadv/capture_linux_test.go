package batadv

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"

	"github.com/batlab/batlab/sim"
)

func TestCapturesANode(t *testing.T) {
	t.Parallel()
	// The node a has one interface and restarts, and b has two.
	for node, format := range map[string]string{"a": "EN10MB", "b": "LINUX_SLL2"} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			c := line()
			c.Capture, c.Interval, c.Until, c.Events = node, 0.25, 7, []sim.Event{{At: 2, Kind: sim.NodeRestart, Node: "a"}}
			r := Record(t, c).Capture

			reader := exec.Command(tcpdumpProgram, "-r", "-", "-w", "-", "ether proto 0x4305")
			var said strings.Builder
			reader.Stdin, reader.Stderr = bytes.NewReader(r.Pcaps[".pcap"]), &said
			frames, err := reader.Output()
			if err != nil || !strings.Contains(said.String(), format) {
				t.Fatalf("want a capture of the type %s: %v: %s", format, err, &said)
			}
			// An own OGM names the node as originator and previous sender, with the full TQ.
			ownOGM := append(bytes.Repeat(port{node: c.Index(node)}.address(), 2), 0, 255)
			if count, half := bytes.Count(frames, ownOGM), int(c.Until/c.Interval/2); count <= half {
				t.Errorf("want own OGMs up to the end, got only %d", count)
			}
			// So early a restart leaves a without routes, as b ignores its new numbers.
			if node == "b" && len(r.Routes) != 2 {
				t.Errorf("want routes to a and c: %+v", r.Routes)
			}
		})
	}
}
