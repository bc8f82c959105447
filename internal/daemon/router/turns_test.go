package router

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim"
)

func TestLoopfreeSendsAllThatWaitsAtItsNextTurn(t *testing.T) {
	for aggregate, want := range map[bool]int{true: 2, false: 61} {
		config := DefaultConfig(variant(t, "loopfree"), time.Second)
		config.Aggregate = aggregate
		s := linked(t, config)
		for i := range 60 {
			s.hear(west, b, distant(address(5, byte(i)), 1))
		}
		s.hear(west, c, wire.OGM{Originator: c, Seq: 71, TTL: 50, Quality: 255})
		s.wait(config.DelayMax)
		if got := slices.DeleteFunc(s.sent, func(d sent) bool { return d.on != west }); len(got) != want {
			t.Errorf("aggregate %v: %d datagrams, want %d", aggregate, len(got), want)
		}
	}
}

func simulate(t *testing.T, e sim.Experiment) sim.Result {
	e.Variants = []batman.Variant{variant(t, "loopfree")}
	report, err := sim.Run(t.Context(), e)
	expect.NoError(t, err)
	return report.Results[0]
}

func expectClose(t *testing.T, what string, sent, simulated, share float64) {
	t.Helper()
	if t.Logf("%s: %.2f, and %.2f simulated", what, sent, simulated); math.Abs(sent-simulated) > share*sent {
		t.Errorf("%s differ by more than %v%%", what, 100*share)
	}
}

func TestTheSimulatorCountsWhatLoopfreeSends(t *testing.T) {
	if testing.Short() {
		t.Skip("counts within 3% need too many runs for -short")
	}
	for _, c := range []struct {
		spec     string
		loss     float64
		interval time.Duration
		runs     int
	}{
		{"ring:9", 0, time.Second, 20},
		{"grid:4x4", 0.3, time.Second, 4},
		// Here a turn often fills more than one datagram.
		{"grid:8x8", 0, 200 * time.Millisecond, 1},
	} {
		const warmup, counted = 15, 25
		g, config := generate(t, c.spec), DefaultConfig(variant(t, "loopfree"), c.interval)
		config.DelayMax = 100 * time.Millisecond
		var datagrams, bytes float64
		for seed := range uint64(c.runs) {
			m := radioMesh(t, config, seed, g, c.loss)
			m.run(warmup * c.interval)
			m.datagrams, m.bytes = 0, 0
			m.run(counted * c.interval)
			datagrams, bytes = datagrams+float64(m.datagrams), bytes+float64(m.bytes)
		}
		interval := c.interval.Seconds()
		s, span := sim.Mesh().WithInterval(interval), counted*interval*float64(c.runs*g.Len())
		s.Loss, s.Warmup, s.Until, s.Runs = c.loss, warmup*interval, (warmup+counted)*interval, 2*c.runs
		simulated := simulate(t, sim.Experiment{Topology: g, Settings: s}).Metrics
		expectClose(t, c.spec+": datagrams", datagrams/span, simulated["frames_per_node_second"].Mean, 0.03)
		expectClose(t, c.spec+": bytes", bytes/span, simulated["wire_bytes_per_node_second"].Mean, 0.03)
	}
}

func TestTheSimulatorTimesARepairAsLoopfreeMakesIt(t *testing.T) {
	if testing.Short() {
		t.Skip("times within 7% need too many runs for -short")
	}
	const runs, cutAt = 60, 20
	g, config := generate(t, "ring:9"), DefaultConfig(variant(t, "loopfree"), time.Second)
	// Long turns make up much of the time.
	config.DelayMax = 300 * time.Millisecond
	var outage time.Duration
	for seed := range uint64(runs) {
		m := radioMesh(t, config, seed, g, 0)
		m.run(cutAt * time.Second)
		m.paths[0].loss, m.paths[0].back.loss = 1, 1
		outage += m.timeToMend(time.Minute, m.allReached)
	}
	e := sim.Experiment{Topology: g, Settings: sim.Mesh()}
	e.Settings.DelayMax, e.Settings.Until, e.Settings.Runs = config.DelayMax.Seconds(), 2*cutAt, 2*runs
	e.Dynamics.Events = []sim.Event{{At: cutAt, Kind: sim.LinkDown, Node: "0", Peer: "1"}}
	expectClose(t, "outages", outage.Seconds()/runs, simulate(t, e).Recoveries[0].Time.When.Mean, 0.07)
}
