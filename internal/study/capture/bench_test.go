package capture

import (
	"bufio"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/batlab/batlab/internal/study/capture/capturetest"
	"github.com/batlab/batlab/internal/study/capture/replay"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/internal/testbed/testenv"
)

// writeCity writes 500 MB of what router 1 hears from four neighbours in a mesh of
// 1,000 nodes. It is nearly all OGMs, which cost batlab the most.
func writeCity(b *testing.B) string {
	const nodes, neighbours, perFrame, interval, size = 1000, 4, 5, 5.0, 500_000_000
	path := filepath.Join(b.TempDir(), "city.pcap")
	file, err := os.Create(path)
	expect.NoError(b, err)
	buffer, random, written := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1)), 0
	capturetest.File{}.Write(buffer, func(write func(record)) {
		send := func(time float64, sender int, ogms ...[]byte) {
			frame := capturetest.Ethernet(sender, ogms...)
			write(record{Time: time, Data: frame})
			written += 16 + len(frame)
		}
		for round := uint32(0); written < size; round++ {
			now := interval * float64(round)
			send(now, 1, ogm{Originator: 1, Seq: round, TVLVBytes: 44}.Bytes())
			for n := 2; n < 2+neighbours; n++ {
				send(now, n, ogm{Originator: 1, Seq: round, Hops: 1, Flags: 4, TVLVBytes: 44}.Bytes(), ogm{Originator: n, Seq: round, TVLVBytes: 44}.Bytes())
			}
			for first := 10; first < nodes; first += perFrame {
				for sender := 1 + neighbours; sender >= 1; sender-- {
					var ogms [][]byte
					for n := first; n < first+perFrame; n++ {
						ogms = append(ogms, ogm{Originator: n, Previous: n - 1, Seq: round, Hops: 3, Lost: uint8(60 + random.IntN(40)), TVLVBytes: 44}.Bytes())
					}
					send(now+interval*float64(first)/nodes, sender, ogms...)
				}
			}
		}
	})
	expect.NoError(b, buffer.Flush())
	expect.NoError(b, file.Close())
	return path
}

func BenchmarkLargeCapture(b *testing.B) {
	path := writeCity(b)
	for name, options := range map[string]*replay.Options{"traffic": nil, "traffic and routes": {Node: node(1)}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				file, err := os.Open(path)
				expect.NoError(b, err)
				_, err = Read(b.Context(), file, options)
				expect.NoError(b, err)
				expect.NoError(b, file.Close())
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
	b.Run("tshark", func(b *testing.B) {
		tshark := testenv.Program(b, "tshark")
		for b.Loop() {
			expect.NoError(b, exec.CommandContext(b.Context(), tshark, "-n", "-q", "-r", path, "-z", "io,phs").Run())
		}
	})
}
