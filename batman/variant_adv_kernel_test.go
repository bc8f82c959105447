package batman_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/study/capture"
	"github.com/batlab/batlab/internal/study/capture/replay"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestTheKernelsVariantsRelayWhatTheKernelDid(t *testing.T) {
	paths, err := filepath.Glob("../internal/study/capture/testdata/*.pcap.gz")
	if err != nil || paths == nil {
		t.Fatal("no captures", err)
	}
	for _, path := range paths {
		if testing.Short() && !strings.Contains(path, "two-interfaces") && !strings.Contains(path, "dummy-primary") {
			continue // All captures together take seconds.
		}
		file, err := os.Open(path)
		expect.NoError(t, err)
		c, err := capture.Read(t.Context(), file, &replay.Options{Warmup: new(0.0)})
		expect.NoError(t, err)
		expect.NoError(t, file.Close())
		sent := max(c.Rebroadcasts.Sent, 1)
		expect.Equal(t, path, c.Rebroadcasts, replay.Rebroadcasts{Tally: replay.Tally{Sent: sent, Predicted: sent}})
	}
}
