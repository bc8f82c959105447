package sim

import (
	"errors"
	"fmt"
	"runtime"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
)

// heldBytes returns the memory that is in use at the end of a run, beyond that before it.
func heldBytes(t *testing.T, e Experiment) (bytes float64) {
	inUse := func() float64 {
		var heap runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&heap)
		return float64(heap.HeapAlloc)
	}
	before := inUse()
	expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{Sample: func(s Snapshot) {
		if s.Time == e.Settings.Until {
			bytes = inUse() - before
		}
	}}))
	return bytes
}

func TestTheMemoryLimitRefusesWhatARunWouldExceedAndNotMuchMore(t *testing.T) {
	queues := Mesh()
	queues.Buffer = 1000
	for variant, s := range map[string]Settings{"literal": queues, "iv": Mesh(), "adv-iv": Mesh()} {
		e := experiment(t, "random:400", s, variant)
		e.Settings.Until, e.Jobs = 0.5, 1
		used := heldBytes(t, e)
		e.MaxMemory = int64(used)
		expect.Error(t, e.Validate(), "raise max-memory")
		e.MaxMemory = int64(2.5 * used)
		expect.NoError(t, e.Validate())
	}
}

func TestRunsShareTheCoresThatMemoryAllows(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	e := experiment(t, "random:400", Mesh(), "iv", "literal")
	p := planOf(t, e)
	oneRun := withSlack(p.worldBytes())
	for _, c := range []struct {
		runs, jobs int
		memory     int64
		want       [2]int
	}{{10, 0, 0, [2]int{8, 1}}, {10, 3, 0, [2]int{3, 1}}, {1, 0, 0, [2]int{2, 4}}, {10, 0, 5 * oneRun, [2]int{4, 2}}} {
		e.Settings.Runs, e.Jobs, e.MaxMemory = c.runs, c.jobs, c.memory
		p := planOf(t, e)
		expect.Equal(t, fmt.Sprintf("runs at once and the cores of each, with %+v", c), [2]int{p.workers(), p.coresPerRun()}, c.want)
	}
}

func TestAFloodThatMultipliesEndsAtTheMemoryLimit(t *testing.T) {
	for _, framing := range []*batman.Framing{nil, held} {
		// The flood doubles with each hop, and would end the run with over 100,000 copies.
		e := talking(t, "a -- b -- c -- a; a [ogm_interval=1]", script{own: 1, multiplies: true}, framing, 2.75)
		e.Settings.DelayMin, e.MaxMemory = e.Settings.DelayMax, 1<<20
		if report, err := Run(t.Context(), e); report != nil || !errors.Is(err, ErrMemory) {
			t.Errorf("got a report (%t) and %v", report != nil, err)
		}
	}
}
