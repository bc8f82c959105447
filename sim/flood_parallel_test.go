package sim

import (
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestOneRunGivesTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	for variant, dynamics := range map[string]Dynamics{
		"alternative": {},
		"iv":          {Events: []Event{{At: 6, Kind: NodeStop, Node: "3"}, {At: 9.5, Kind: NodeRestart, Node: "3"}}},
		"loopfree":    {Churn: &Churn{MeanUp: 3000, MeanDown: 3}, Events: []Event{{At: 7, Kind: LinkUp, Node: "1", Peer: "90"}}},
	} {
		e := experiment(t, "random:150", Mesh(), variant)
		e.Dynamics, e.Settings.Until, e.Settings.Warmup, e.Settings.Loss, e.Settings.Forget = dynamics, 12, 4, 0.2, 8
		e.Jobs = 1
		one := run(t, e)
		e.Jobs = 3
		if diff := cmp.Diff(one, run(t, e)); diff != "" {
			t.Errorf("%s:\n%s", variant, diff)
		}
	}
}
