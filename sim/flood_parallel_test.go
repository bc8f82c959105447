package sim

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

func TestOneRunGivesTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	for variant, dynamics := range map[string]Dynamics{
		"alternative": {},
		"iv":          {Events: []Event{{At: 6, Kind: NodeStop, Node: "3"}, {At: 9.5, Kind: NodeRestart, Node: "3"}}},
		"loopfree":    {Churn: &Churn{MeanUp: 3000, MeanDown: 3}, Events: []Event{{At: 7, Kind: LinkUp, Node: "1", Peer: "90"}}},
	} {
		e := experiment(t, fmt.Sprint("random:", shortOr(100, 150)), Mesh(), variant)
		e.Dynamics, e.Settings.Until, e.Settings.Warmup, e.Settings.Loss, e.Settings.Forget = dynamics, 12, 4, 0.2, 8
		e.Jobs = 1
		one := run(t, e)
		e.Jobs = 3
		if diff := cmp.Diff(one, run(t, e)); diff != "" {
			t.Errorf("%s:\n%s", variant, diff)
		}
	}
}

// Floods that are put off must be caught up with at each round, sample and event. Here none
// of those comes for long, as the node that is many rounds ahead has stopped.
func TestFloodsThatArePutOffThroughManyChangesOfALinkGiveTheSame(t *testing.T) {
	e := experiment(t, "random:80", Mesh(), "iv")
	details := e.Topology.AllDetails()
	details[0].Settings.Interval = topology.Optional{Value: 0.05, Stated: true}
	var err error
	e.Topology, err = e.Topology.WithDetails(details)
	expect.NoError(t, err)
	e.Settings.Until, e.Settings.Sample, e.Settings.Loss, e.Settings.Runs = 15, 15, 0.2, 3
	e.Dynamics.Events = []Event{{At: 1, Kind: NodeStop, Node: "0"}}
	putOff := run(t, e).Results[0]
	e.Watch = func(batman.Variant, int) Observer { return Observer{Step: func(Step) {}} }
	expect.Equal(t, "the result in order of time", run(t, e).Results[0], putOff)
}
