package batman_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

var storms = flag.Int("storms", 60, "number of random scenarios for each test of loopfree")

// stormCount is smaller under -short, to save time.
func stormCount() uint64 {
	if testing.Short() {
		return uint64(min(*storms, 12))
	}
	return uint64(*storms)
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// storm is a random scenario with loss, churn or movement. Up to three nodes at
// once stop, often for long enough to be forgotten, and come back in one of the
// given ways.
func storm(seed uint64, seqRange int, returns ...sim.EventKind) sim.Experiment {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	shape := []string{"ring:5", "ring:8", "grid:3x3", "wheel:6", "random:12", "line:4"}[random.IntN(6)]
	e := sim.Experiment{Topology: must(topology.Generate(shape, seed)), Settings: sim.Mesh()}
	s := &e.Settings
	s.Seed, s.Until, s.Sample, s.Loss, s.Forget = seed, 400, 400, pick(0, 0.1, 0.3), pick(20, 200)
	s.SeqRange, s.Window = seqRange, int(pick(8, 64, 128))
	switch random.IntN(3) {
	case 0:
		e.Dynamics.Churn = &sim.Churn{MeanUp: pick(10, 60), MeanDown: pick(3, 30)}
	case 1:
		e.Dynamics.Movement = &sim.Movement{Width: 300, Height: 300, Range: 130, SpeedMin: 1, SpeedMax: pick(3, 20)}
	}
	for at := 40.0; at < 350; at += 40 * random.Float64() {
		down := pick(0, 2, 15, 21) * random.Float64()
		for range 1 + random.IntN(3) {
			node, back := e.Topology.Name(random.IntN(e.Topology.Len())), returns[random.IntN(len(returns))]
			e.Dynamics.Events = append(e.Dynamics.Events,
				sim.Event{At: at, Kind: sim.NodeStop, Node: node}, sim.Event{At: at + down + pick(0, 19), Kind: back, Node: node})
		}
	}
	return e
}

func loopTime(t *testing.T, e sim.Experiment, v batman.Variant) float64 {
	t.Helper()
	e.Variants = []batman.Variant{v}
	return must(sim.Run(t.Context(), e)).Results[0].Metrics["loop_time"].Max
}

var loopfree = must(batman.Lookup("loopfree"))

func TestLoopfreeHasNoLoopUnderLossChurnMovementForgettingAndWrapping(t *testing.T) {
	looped := 0
	for seed := range stormCount() {
		e := storm(seed, 256, sim.NodeStart)
		e.Settings.Forget = 20 // well within half the range
		if time := loopTime(t, e, loopfree); time > 0 {
			t.Errorf("storm %d has loops for %v s", seed, time)
		}
		if loopTime(t, e, batman.WithoutFeasibility()) > 0 {
			looped++
		}
	}
	if t.Logf("without feasibility, %d of %d storms have a loop", looped, stormCount()); 2*uint64(looped) < stormCount() {
		t.Error("the storms are too mild")
	}
}

func TestLoopfreeHasNoLoopThroughRestarts(t *testing.T) {
	for seed := range stormCount() {
		// With 256 numbers, restarts come at all points of the range.
		e := storm(seed, []int{256, 65536}[seed%2], sim.NodeStart, sim.NodeRestart)
		if e.Settings.SeqRange == 256 {
			e.Settings.Forget = 20
		}
		if time := loopTime(t, e, loopfree); time > 0 {
			t.Errorf("storm %d has loops for %v s", seed, time)
		}
	}
}

func TestLoopfreeHasNoLoopWhenTheDestinationRestartsAtHalfTheRange(t *testing.T) {
	skipIfShort(t)
	e := sim.Experiment{Topology: must(topology.Generate("grid:3x3", 0)), Settings: sim.Mesh()}
	s := &e.Settings
	s.SeqRange, s.Loss, s.IntervalMin, s.IntervalMax, s.Until, s.Runs = 256, 0.3, 1, 1, 150, 20
	for at := 126.0; at <= 132; at++ {
		e.Dynamics.Events = []sim.Event{{At: at, Kind: sim.NodeRestart, Node: "4"}}
		if time := loopTime(t, e, loopfree); time > 0 {
			t.Errorf("a restart at %v s makes loops for %v s", at, time)
		}
	}
}

// Routes to a restarted node must follow a change at once, even if none of its
// neighbours remembers its number.
func TestLoopfreeTakesRestartedNodesBack(t *testing.T) {
	for _, restarted := range [][]string{{"0"}, {"0", "1", "7"}} {
		e := sim.Experiment{Topology: must(topology.Generate("ring:8", 0)), Variants: []batman.Variant{loopfree}, Settings: sim.Mesh()}
		e.Settings.Runs, e.Settings.Until = 10, 120
		for _, node := range restarted {
			e.Dynamics.Events = append(e.Dynamics.Events, sim.Event{At: 100, Kind: sim.NodeRestart, Node: node})
		}
		e.Dynamics.Events = append(e.Dynamics.Events, sim.Event{At: 100, Kind: sim.LinkDown, Node: "2", Peer: "3"})
		back := must(sim.Run(t.Context(), e)).Results[0].Recoveries[0].Time
		if t.Logf("%v: %+v", restarted, back.When); back.Never > 0 || back.When.Max > 6 {
			t.Errorf("after a restart of %v, routes took %+v, and %d runs had none", restarted, back.When, back.Never)
		}
	}
}

func TestLoopfreeSendsNoMoreOGMsThanIVUnderLoss(t *testing.T) {
	skipIfShort(t)
	for _, spec := range []string{"wheel:8", "ring:9", "grid:5x5", "random:40"} {
		for _, loss := range []float64{0.2, 0.4} {
			e := sim.Experiment{Topology: must(topology.Generate(spec, 1)), Settings: sim.Mesh()}
			e.Variants, e.Settings.Loss, e.Settings.Until, e.Settings.Runs = []batman.Variant{must(batman.Lookup("iv")), loopfree}, loss, 200, 3
			if d := must(sim.Run(t.Context(), e)).Results[1].Comparison.Differences["ogms_sent"]; d.Mean > 0 {
				t.Errorf("%s with a loss of %v: %v OGMs more", spec, loss, d.Mean)
			}
		}
	}
}
