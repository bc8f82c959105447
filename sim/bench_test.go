package sim

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim/internal/routes"
	"github.com/batlab/batlab/topology"
)

// BenchmarkPaperRun is one run of the paper's experiment on one core, with its
// series and its share of the statistics.
func BenchmarkPaperRun(b *testing.B) {
	for _, name := range []string{"literal", "alternative"} {
		b.Run(name, func(b *testing.B) { benchmarkPaper(b, name, 1) })
	}
}

// BenchmarkPaperRunAsked is BenchmarkPaperRun with loop-free judged after every change.
func BenchmarkPaperRunAsked(b *testing.B) {
	for _, name := range []string{"literal", "alternative"} {
		b.Run(name, func(b *testing.B) { benchmarkPaper(b, name, 1, LoopFree()) })
	}
}

// BenchmarkPaperRunTwoJobs is the same on two cores.
func BenchmarkPaperRunTwoJobs(b *testing.B) { benchmarkPaper(b, "literal", 2) }

func benchmarkPaper(b *testing.B, variant string, jobs int, asked ...Property) {
	e := experiment(b, "paper", Paper(), variant)
	e.Settings.Runs, e.Jobs, e.Properties = b.N, jobs, asked
	b.ReportAllocs()
	b.ResetTimer()
	run(b, e)
}

// BenchmarkScale shows how the time per reception grows with the network.
func BenchmarkScale(b *testing.B) {
	for _, spec := range []string{"random:200", "random:2000"} {
		b.Run(spec, func(b *testing.B) {
			e := experiment(b, spec, Mesh(), "literal")
			e.Settings.Until = 30
			benchmarkMesh(b, e)
		})
	}
}

// BenchmarkMaps runs real networks from the folder that BATLAB_MESHES names.
func BenchmarkMaps(b *testing.B) {
	folder := os.Getenv("BATLAB_MESHES")
	if folder == "" {
		b.Skip("set BATLAB_MESHES to a folder with the maps: see docs/findings/performance.md")
	}
	for _, c := range []struct {
		name, variant string
		until         float64
	}{
		{"leipzig", "literal", 100}, {"aachen", "literal", 30},
		{"bremen-meshviewer", "adv-iv", 20}, {"bremen-meshviewer", "adv-v", 20}, {"aachen", "adv-iv", 12}, {"aachen", "adv-v", 4},
	} {
		b.Run(c.name+"/"+c.variant, func(b *testing.B) {
			file, err := os.Open(filepath.Join(folder, c.name+".json"))
			expect.NoError(b, err)
			defer file.Close()
			e := experiment(b, "paper", Mesh(), c.variant)
			e.Topology, _, err = topology.Read(file, topology.ReadOptions{Name: c.name})
			expect.NoError(b, err)
			e.Settings.Until = c.until
			benchmarkMesh(b, e)
		})
	}
}

// benchmarkMesh also reports the share of the time that measuring takes.
func benchmarkMesh(b *testing.B, e Experiment) {
	var w *world
	for b.Loop() {
		p, err := newPlan(e)
		expect.NoError(b, err)
		w = newWorld(p, e.Variants[0])
		expect.NoError(b, w.run(b.Context(), 0, newRecord(p), Observer{}))
	}
	whole := b.Elapsed() / time.Duration(b.N)
	b.ReportMetric(float64(whole.Nanoseconds())/float64(w.Receptions), "ns/reception")

	// This judges every destination at every sample, which a run need not.
	start := time.Now()
	first := new(routes.Survey)
	for range w.plan.samples {
		w.Version = 0
		w.judge.Reset(first, w.plan.coresPerRun())
		w.measure(w.record.samples[0])
	}
	b.ReportMetric(100*time.Since(start).Seconds()/whole.Seconds(), "%-measuring-at-most")
}
