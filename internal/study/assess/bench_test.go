package assess

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/batlab/batlab/internal/study/realmap"
	"github.com/batlab/batlab/topology"
)

// BenchmarkMaps assesses real networks from the folder that BATLAB_MESHES names.
func BenchmarkMaps(b *testing.B) {
	folder := os.Getenv("BATLAB_MESHES")
	if folder == "" {
		b.Skip("set BATLAB_MESHES to a folder of maps: see docs/findings/performance.md")
	}
	for _, name := range []string{"bremen-meshviewer", "aachen"} {
		b.Run(name, func(b *testing.B) {
			file, err := os.Open(filepath.Join(folder, name+".json"))
			if err != nil {
				b.Fatal(err)
			}
			defer file.Close()
			o := Options{Variant: Variants()[0], Qualities: realmap.TQ, Outages: 4, GatewayFailures: 6}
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

// gluonLike returns a mesh of four servers. Half of its routers have a tunnel, and each other one is on wifi behind an earlier one.
func gluonLike(b *testing.B, routers int) Options {
	const servers = 4
	statements := []string{"gw0 -c- gw1", "gw0 -c- gw2", "gw0 -c- gw3", "gw1 -c- gw2", "gw1 -c- gw3", "gw2 -c- gw3"}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range routers {
		if i%8 < servers {
			statements = append(statements, fmt.Sprintf("gw%d -v- r%d", i%servers, i))
			continue
		}
		for range 1 + random.IntN(2) {
			statements = append(statements, fmt.Sprintf("r%d -w- r%d [quality=0.9]", i, i-1-random.IntN(i%8)))
		}
	}
	o := drawn(b, statements...)
	o.Values, o.Outages, o.GatewayFailures = nil, 4, 6
	return o
}

func BenchmarkScale(b *testing.B) {
	for _, routers := range []int{800, 8000} {
		b.Run(strconv.Itoa(routers), func(b *testing.B) {
			o := gluonLike(b, routers)
			for b.Loop() {
				_, err := Run(b.Context(), o)
				must(b, err)
			}
		})
	}
}
