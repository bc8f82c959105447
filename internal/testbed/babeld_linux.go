package testbed

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/batlab/batlab/internal/testbed/testenv"
)

// StartBabeld runs babeld on a host of a [Mesh], and has it announce the host's
// address alone. It takes the link for wired, with which it notices a failure
// soonest, and has no split horizon, as the mesh is one channel.
func (h *Host) StartBabeld(hello time.Duration) *Process {
	h.tb.Helper()
	testenv.Program(h.tb, "babeld")
	dir := h.tb.TempDir()
	return h.Start("babeld", "-c", "/dev/null", "-I", filepath.Join(dir, "pid"), "-S", filepath.Join(dir, "state"),
		"-C", fmt.Sprintf("interface %s type wired split-horizon false hello-interval %.2f", Radio, hello.Seconds()),
		"-C", "redistribute local ip "+meshNetwork+" ge 32 allow", "-C", "redistribute local deny")
}
