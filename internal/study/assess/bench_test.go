package assess

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/batlab/batlab/internal/study/realmap"
	"github.com/batlab/batlab/topology"
)

// BenchmarkMaps assesses real networks from the folder that BATLAB_MESHES names.
func BenchmarkMaps(b *testing.B) {
	folder := os.Getenv("BATLAB_MESHES")
	if folder == "" {
		b.Skip("set BATLAB_MESHES to a folder of maps: see docs/performance.md")
	}
	for _, name := range []string{"bremen-meshviewer", "aachen"} {
		b.Run(name, func(b *testing.B) {
			file, err := os.Open(filepath.Join(folder, name+".json"))
			if err != nil {
				b.Fatal(err)
			}
			defer file.Close()
			o := Options{Variant: Variants()[0], Qualities: realmap.TQ, Outages: 4, GatewayFailures: 8}
			if o.Map, _, err = topology.Read(file, topology.ReadOptions{}); err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				a, err := Run(b.Context(), o)
				if err != nil {
					b.Fatal(err)
				}
				if a.Trust != nil {
					b.ReportMetric(100*float64(a.Trust.WithChoice.Predicted)/float64(a.Trust.WithChoice.Reported), "%-predicted")
				}
			}
		})
	}
}
