package sim

import (
	"strconv"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

// withOneWayLinks returns a line of nodes, in which some also hear others that do not hear them.
func withOneWayLinks(t *testing.T, size int, oneWay ...[2]int) *topology.Graph {
	var nodes []topology.Node
	var links []topology.Link
	for id := range size {
		if nodes = append(nodes, topology.Node{Name: strconv.Itoa(id)}); id > 0 {
			links = append(links, topology.Link{From: id - 1, To: id, Quality: 1}, topology.Link{From: id, To: id - 1, Quality: 1})
		}
	}
	for _, ends := range oneWay {
		links = append(links, topology.Link{From: ends[0], To: ends[1], Quality: 1})
	}
	g, err := topology.New(nodes, links)
	expect.NoError(t, err)
	return g
}

// The destination is 2. Its OGMs also reach the relay 1 by a way of thirty hops, more than an interval late.
func TestLoopfreeHasNoLoopWhenARestartedRelayHearsALateCopy(t *testing.T) {
	e := experiment(t, "line:2", Mesh(), "loopfree")
	e.Topology, e.Properties = withOneWayLinks(t, 33, [2]int{2, 0}, [2]int{32, 1}), []Property{LoopFree()}
	e.Settings.Until, e.Settings.Runs, e.Dynamics.Events = 16, shortOr(20, 150), []Event{{At: 10, Kind: NodeRestart, Node: "1"}}
	expect.Equal(t, "the first loop", run(t, e).Results[0].Properties[0].Example, nil)
}

func TestLoopfreesOutageDoesNotGrowWithTheHopsThatOverhearTheDestination(t *testing.T) {
	var overheard [][2]int
	for id := 2; id < 13; id++ {
		overheard = append(overheard, [2]int{0, id})
	}
	e := experiment(t, "line:2", Mesh(), "loopfree", "adv-iv")
	e.Topology, e.Settings.Until, e.Settings.Runs = withOneWayLinks(t, 13, overheard...), 120, 6
	e.Dynamics.Events = []Event{{At: 100, Kind: NodeRestart, Node: "11"}}
	results := run(t, e).Results
	expect.Near(t, "outage", results[0].Recoveries[0].Time.When.Mean, results[1].Recoveries[0].Time.When.Mean, 1)
}
