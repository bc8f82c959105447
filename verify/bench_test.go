package verify

import (
	"runtime/debug"
	"testing"
)

// scripts/bench-verify.sh sets such figures against Spin's.
func BenchmarkCheck(b *testing.B) {
	// Measure with the default of Go, and not with that of TestMain.
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	for _, c := range []struct {
		name    string
		model   Model
		options Options
	}{
		{"ring:5 unreduced", model(b, "ring:5", "literal"), Options{Unreduced: true, Jobs: 1}},
		{"ring:6 unreduced", model(b, "ring:6", "literal"), Options{Unreduced: true}},
		{"grid:3x3 reduced", model(b, "grid:3x3", "literal", targetOGMs(4)), Options{Jobs: 1}},
	} {
		b.Run(c.name, func(b *testing.B) {
			var states int64
			for b.Loop() {
				states += check(b, c.model, c.options).States
			}
			b.ReportMetric(float64(states)/b.Elapsed().Seconds(), "states/s")
		})
	}
}
