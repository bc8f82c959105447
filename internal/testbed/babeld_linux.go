package testbed

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/batlab/batlab/internal/testbed/testenv"
)

// StartBabeld runs babeld on a host of a [Mesh], and has it announce only the host's
// address. The link is declared wired, as babeld then notices a failure soonest.
// Split horizon is off, as a relay must send on the interface on which it heard.
func (h *Host) StartBabeld(hello time.Duration) *Process {
	h.tb.Helper()
	testenv.Program(h.tb, "babeld")
	dir := h.tb.TempDir()
	return h.Start("babeld", "-c", "/dev/null", "-I", filepath.Join(dir, "pid"), "-S", filepath.Join(dir, "state"),
		"-C", fmt.Sprintf("interface %s type wired split-horizon false hello-interval %.2f", Radio, hello.Seconds()),
		"-C", "redistribute local ip "+meshNetwork+" ge 32 allow", "-C", "redistribute local deny")
}
