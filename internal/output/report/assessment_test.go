package report

import (
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/study/assess"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim"
)

// cellsOf returns the rows below the heads, each with its cells between bars.
func cellsOf(t *layout.Table) []string {
	return lists.Map(t.Rows[1:], func(row []layout.Cell) string {
		return strings.Join(lists.Map(row, func(c layout.Cell) string { return c.Text }), "|")
	})
}

func TestAnOutageIsToldByWhatBecameOfItsRoutes(t *testing.T) {
	mean, longest := &sim.Summary{Mean: 40.4}, &sim.Summary{Max: 90}
	for _, c := range []struct {
		downtime             assess.Downtime
		sentence, brief, row string
	}{
		{assess.Downtime{Runs: 6}, "Its failure broke no route in 6 runs.", "none", "-|-|-|-|0 of 6"},
		{
			assess.Downtime{Runs: 6, RunsBroken: 6, RunsBack: 6, Seconds: mean, Longest: longest, FirstTry: 0.8},
			"It is down for 40 s on average, and the longest took 90 s (6 runs).", "40 s", "40|90|0%|80%|6",
		},
		{
			assess.Downtime{
				Runs: 6, RunsBroken: 5, RunsBack: 5, Seconds: mean, Longest: longest, FirstTry: 0.8,
				NotBack: 0.1, NotBackRange: [2]float64{0, 0.5}, Limit: 300, Sampled: true,
			},
			"It is down for 40 s on average (5 of 6 runs, on a sample of the routes). That leaves some out: " +
				"depending on the run, 0% to 50% of the broken routes were not steadily back after 300 s.",
			"40 s, 10% not back in 300 s", "40|over 300|10%|80%|5 of 6",
		},
		{
			assess.Downtime{Runs: 6, RunsBroken: 6, RunsBack: 6, Seconds: mean, Longest: longest, FirstTry: 0.05},
			"Its way round hardly works, so count it as a weak point: 5% of packets arrive there without a retry (6 runs).",
			"as good as lasting", "40|90|0%|5%|6",
		},
	} {
		expect.Equal(t, "sentence", downtimeSentences(c.downtime, "It is down"), " "+c.sentence)
		expect.Equal(t, "in a trial", downtimeText(c.downtime), c.brief)
		table := newDowntimeTable("", "routes")
		addDowntime(table, "mill", 3, c.downtime)
		expect.Equal(t, "row", cellsOf(table), []string{"mill|3|" + c.row})
	}
	expect.Equal(t, "with no route left to time", downtimeText(assess.Downtime{}), "not timed")
}

func TestASampleOfDestinationsIsNamedEvenIfFewRoutesWork(t *testing.T) {
	linked := assess.Node{Mesh: new(0)}
	a := &Assessment{Assessment: &assess.Assessment{State: assess.State{
		Nodes: []assess.Node{linked, linked, linked, {}}, Summary: assess.Summary{Nodes: 4, Unreachable: 4},
	}}}
	// The node with no link is never a destination.
	for destinations, assessed := range map[int]string{2: "the routes from all nodes to a sample of 2", 3: "all pairs of nodes"} {
		a.Destinations = destinations
		expect.Equal(t, "finding", a.connectionFinding(),
			"The map has no gateway, so this assesses "+assessed+"; name gateways with --gateway. 0 of 4 nodes reach others.")
	}
}
