package topology_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

// describeLinks writes each connection as its qualities, and then what else is stated.
func describeLinks(g *topology.Graph) string {
	var links []string
	for _, c := range g.Connections() {
		text := fmt.Sprintf("%v/%v", c.AToB, c.BToA)
		if c.Type != topology.UnknownLink {
			text += " " + c.Type.String()
		}
		if c.InterfaceA+c.InterfaceB != "" {
			text += " " + c.InterfaceA + "-" + c.InterfaceB
		}
		if c.RateA+c.RateB > 0 {
			text += fmt.Sprintf(" %v/%v Mbit/s", c.RateA, c.RateB)
		}
		if c.PenaltyA.Stated || c.PenaltyB.Stated {
			text += fmt.Sprintf(" penalties %v/%v", c.PenaltyA.Value, c.PenaltyB.Value)
		}
		links = append(links, text)
	}
	return strings.Join(links, ", ")
}

func TestEntriesForOnePairBecomeItsPhysicalLinks(t *testing.T) {
	const merged, kept, oneEnd = "Merged 1 parallel link", "Kept 1 parallel link", "unknown at one end"
	const named = "edge [source_interface=x target_interface=x]; "
	for _, c := range []struct{ statements, want, note string }{
		// What one entry says.
		{"a -- b [vpn=yes type=wifi]", "1/1 vpn", ""},
		{"a -- b [link_type=WLAN type=vpn]", "1/1 wifi", ""},
		{"a -- b [type=laser]", "1/1", "Ignored the type of 1 link"},
		{"a -- b [type=unknown]; b -- c [type=Undirected]", "1/1, 1/1", ""},
		{"b -- a [source_mac=x target_addr=y source_mbit=6 bandwidth_mbit=54]", "1/1 y-x 54/6 Mbit/s", ""},
		{"a -- b [source_mbit=-1 target_mbit=10000000]", "1/1 0/1e+07 Mbit/s", "Ignored a rate of 1 link"},
		{"a -- b [source_mbit=10000001 target_mbit=50%]", "1/1", "Ignored a rate of 1 link"},
		{"a -- b [bandwidth_mbit=0]", "1/1", ""},
		{"a -- b [source_tp=20000000000]", "1/1", "Ignored 1 throughput"},
		{"a -- b [loss=0.25]", "0.75/0.75", ""},
		{"a -- b [etx=4]", "0.5/0.5", "1/sqrt(ETX)"},
		{"a -- b [weight=heavy]", "1/1", ""},
		{"a -- b [dir=forward source_tq=0.5 target_tq=0.25]", "0.5/0", ""},
		{"a -- b [dir=forward quality=0.5 reverse_quality=0]", "0.5/0", ""},
		{"a -- b [reverse_quality=0]", "1/0", "Assumed quality 1 for 1 link"},
		// An entry that is silent on a direction is completed by one for that direction.
		{"a -- b [quality=0.5]; a -- b [quality=0.6]; b -- a [quality=0.7]; b -- a [quality=0.8]", "0.6/0.8, 0.5/0.7", kept},
		{"a -- b [source_tq=0.5]; b -- a [source_tq=0.25]", "0.5/0.25", oneEnd},
		{"edge [dir=forward]; a -- b [target_tq=0.5]; b -- a [source_tq=0.25]", "0.5/0.25", oneEnd},
		{"a -- b [bandwidth_mbit=6]; b -- a [bandwidth_mbit=54]", "1/1 6/54 Mbit/s", ""},
		{"a -- b [bandwidth_mbit=6]; b -- a", "1/1 6/6 Mbit/s", ""},
		{"a -- b [source_hop_penalty=1]; b -- a [source_hop_penalty=2 target_hop_penalty=3]", "1/1 penalties 1/2", ""},
		// Two named interfaces have one link between them.
		{named + "a -- b [quality=0.5 reverse_quality=0.9]; a -- b [quality=0.7 reverse_quality=0.1]", "0.7/0.9 x-x", merged},
		{named + "a -- b [quality=0]; a -- b [quality=0.5]", "0.5/0.5 x-x", "1 dead link with quality 0 (line 1).$"},
		{named + "a -- b [type=other]; a -- b [type=wifi]; a -- b [type=vpn]", "1/1 wifi x-x", "Merged 2 parallel links"},
		{named + "a -- b; a -- b [type=other]; a -- b", "1/1 wired x-x", "Merged 2 parallel links"},
		{named + "a -- b; a -- b [bandwidth_mbit=6]; a -- b [bandwidth_mbit=54]", "1/1 x-x 6/6 Mbit/s", "Merged 2 parallel links"},
		// Other entries are repeats only if nothing tells them apart.
		{"a -- b [quality=0.5]; a -- b [quality=0.5]", "0.5/0.5", merged},
		{"a -- b [source_mbit=6]; a -- b [source_mbit=54]", "1/1 54/0 Mbit/s, 1/1 6/0 Mbit/s", kept},
		{"edge [type=wifi quality=0.5]; a -- b; a -- b", "0.5/0.5 wifi, 0.5/0.5 wifi", ""},
		{"edge [source_interface=x]; a -- b [type=wifi]; a -- b [type=vpn]", "1/1 vpn x-, 1/1 wifi x-", ""},
		{"edge [target_interface=x]; a -- b [type=wifi]; a -- b [type=vpn]", "1/1 vpn -x, 1/1 wifi -x", ""},
		// A guess never makes a pair look better than a measurement does.
		{"a -- b [type=vpn]; a -- b [type=wifi quality=0.5 reverse_quality=0]", "0.5/1 vpn, 0.5/0 wifi", "Assumed quality 1 for 1 link"},
		{"a -- b [type=vpn]; edge [type=wifi]; a -- b [quality=0.75]; a -- b [quality=0.5]", "0.75/0.75 vpn, 0.75/0.75 wifi, 0.5/0.5 wifi", ""},
	} {
		g, source := readDOT(t, c.statements)
		notes := strings.Join(source.Notes, " ")
		if got := describeLinks(g); got != c.want || !strings.Contains(notes+"$", c.note) || c.note == "" && notes != "" {
			t.Errorf("%s\ngives %s with notes %q\nwant  %s with %q", c.statements, got, notes, c.want, c.note)
		}
	}
}

func TestANoteCountsItsCasesAndNamesTheEarliestLine(t *testing.T) {
	_, source := formattest.Read(t, "y z 0.5\ny z 0.6\na b 0.5\na b 0.6\nc c", topology.ReadOptions{})
	expect.Equal(t, "notes", source.Notes, []string{
		"Left out 1 link from a node to itself (line 5).",
		"Kept 2 parallel links apart, and the best quality in each direction counts for the pair (first on line 2).",
	})
}

func TestALinkToAnOfflineNodeIsLeftOutAtEitherEnd(t *testing.T) {
	formattest.ExpectReadings(t, []formattest.Reading{{
		Text: mapOf(`{"id": "a"}, {"id": "b", "is_online": 0}`, `{"source": "a", "target": "b"}, {"source": "b", "target": "a"}`), Want: "a", Note: "2 links to offline nodes",
	}})
}
