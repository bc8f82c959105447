package suite

import (
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/study/scenario"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/sim"
)

func experiment(t *testing.T, name, variants, runs string) sim.Experiment {
	t.Helper()
	cases, err := Select(name)
	if err != nil {
		t.Fatal(err)
	}
	s, err := cases[0].Scenario()
	if err != nil {
		t.Fatal(err)
	}
	s.Variants = variants
	e, _, err := s.Override(settings.Values{"runs": runs}).Experiment(scenario.Generated, 0)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// rightShare returns the share of runs at whose end a node's next hop to a
// destination is the given neighbour.
func rightShare(t *testing.T, name, variant, node, destination, neighbour string) float64 {
	t.Helper()
	const runs = 40
	e, right := experiment(t, name, variant, "40"), 0
	id := func(name string) batman.NodeID {
		number, err := e.Topology.ID(name)
		if err != nil {
			t.Fatal(err)
		}
		return batman.NodeID(number)
	}
	for run := range runs {
		var n batman.Node
		if err := sim.Observe(t.Context(), e, e.Variants[0], run, sim.Observer{Sample: func(s sim.Snapshot) { n = s.Nodes[id(node)] }}); err != nil {
			t.Fatal(err)
		}
		if s := n.NextHop(id(destination)); s != batman.NoSlot {
			if hop, _ := n.Neighbour(s); hop == id(neighbour) {
				right++
			}
		}
	}
	return float64(right) / runs
}

func TestOnlyTransmitQualityFindsTheRightDirection(t *testing.T) {
	if testing.Short() {
		t.Skip("it makes 80 runs of every variant")
	}
	for _, route := range [][4]string{{"asymmetric-link", "a", "b", "b"}, {"asymmetric-path", "a", "b", "n1"}} {
		for _, v := range batman.Variants() {
			share := rightShare(t, route[0], v.Name(), route[1], route[2], route[3])
			t.Logf("%s, %s: %v", route[0], v.Name(), share)
			// V ignores loss. It keeps coming back to the short way, and is on it half of the time.
			if v.Traits().Rates {
				if share > 0.75 {
					t.Errorf("%s: %s goes the right way in a share of %v", route[0], v.Name(), share)
				}
			} else if right := share > 0.5; right != v.Traits().Quality {
				t.Errorf("%s: %s goes the right way in a share of %v", route[0], v.Name(), share)
			}
		}
	}
}

func TestLoopfreeRecoversInHalfTheTimeOfIVAtNoCost(t *testing.T) {
	for _, name := range []string{"triangle", "circle", "circle-2", "bottle"} {
		report, err := sim.Run(t.Context(), experiment(t, name, "iv,loopfree", "10"))
		if err != nil {
			t.Fatal(err)
		}
		theirs, ours := report.Results[0].Recoveries[0].Time, report.Results[1].Recoveries[0].Time
		if ours.Never > 0 || ours.When.Mean > theirs.When.Mean/2 {
			t.Errorf("%s: recovery %+v against %+v", name, ours.When, theirs.When)
		}
		for _, key := range []string{"delivery_mean", "loop_time", "ogms_sent"} {
			if d := report.Results[1].Comparison.Differences[key]; d.Verdict == sim.Worse {
				t.Errorf("%s: %s is worse by %v", name, key, d.Mean)
			}
		}
	}
}

func TestLoopfreeRecoversInHalfTheTimeOfTheKernelsVariantsAtEqualBytes(t *testing.T) {
	if testing.Short() {
		t.Skip("it searches for an interval eight times")
	}
	for _, name := range []string{"triangle", "circle", "bottle", "lossy-relay"} {
		rivals, err := sim.Run(t.Context(), experiment(t, name, "adv-v,adv-iv", "6"))
		if err != nil {
			t.Fatal(err)
		}
		for _, rival := range rivals.Results {
			budget := WireBytes(&rival)
			_, ours, err := AtBytes(t.Context(), experiment(t, name, "loopfree", "6"), budget)
			if err != nil {
				t.Fatal(err)
			}
			if bytes := WireBytes(ours); bytes > budget || bytes < 0.98*budget {
				t.Errorf("%s: %v B/s against %v of %s", name, bytes, budget, rival.Variant)
			}
			if mine, theirs := ours.Recoveries[0].Time, rival.Recoveries[0].Time; mine.Never > 0 || mine.When.Mean > theirs.When.Mean/2 {
				t.Errorf("%s: recovery %+v against %+v of %s", name, mine.When, theirs.When, rival.Variant)
			}
		}
	}
}

func TestABudgetThatNoIntervalMeetsIsAnError(t *testing.T) {
	if interval, _, err := AtBytes(t.Context(), experiment(t, "triangle", "loopfree", "1"), 0); err == nil {
		t.Errorf("it found the interval %v", interval)
	}
}
