package batadv

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/batlab/batlab/internal/testbed/testenv"
)

const (
	kernelProgram = "linux.uml"
	// folderVariable tells the guest which folder of the host holds these files.
	folderVariable = "BATLAB_GUEST_FOLDER"
	caseFile       = "case.json"
	recordingFile  = "recording.json"
	// bootPatience is how much longer than its case a guest may take. Twenty
	// towns that boot at once need two minutes on two cores.
	bootPatience = 6 * time.Minute
)

// Record plays a case on the module, which takes [Case.Duration] and a few
// seconds. It needs little CPU, so parallel tests can record many at once.
// Under -short, it skips the test.
func Record(tb testing.TB, c Case) *Recording {
	tb.Helper()
	if testing.Short() {
		tb.Skip("the test boots user-mode Linux and waits in real time, so -short leaves it out")
	}
	for _, program := range []string{kernelProgram, "modprobe", "nft", "ethtool"} {
		testenv.Program(tb, program)
	}
	if c.Gluon {
		testenv.Program(tb, fastdProgram)
	}
	if c.Capture != "" {
		testenv.Program(tb, tcpdumpProgram)
	}
	r, err := boot(tb.Context(), c)
	if err != nil {
		tb.Fatalf("recording %s: %v", c.Name, err)
	}
	return r
}

func boot(ctx context.Context, c Case) (*Recording, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	// A test's own folder can have too long a path for the kernel's socket.
	folder, err := os.MkdirTemp("", "batadv")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	if err := writeJSON(filepath.Join(folder, caseFile), c); err != nil {
		return nil, err
	}

	ctx, cancel := context.WithTimeout(ctx, seconds(c.Duration())+bootPatience)
	defer cancel()
	cmd := exec.CommandContext(ctx, kernelProgram, "mem=192M", "root=/dev/root", "rootfstype=hostfs", "ro", "quiet",
		"con=null", "con0=null,fd:1", "uml_dir="+folder, "init="+self, folderVariable+"="+folder,
		"PATH="+os.Getenv("PATH"), "GODEBUG=asyncpreemptoff=1")
	// The kernel signals its whole process group when it halts. If the test dies,
	// SIGTERM lets the kernel end its own helper processes.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGTERM}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	// Pdeathsig comes when the starting thread ends, so that thread is kept.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	console, exit := cmd.CombinedOutput()

	r, err := Load(filepath.Join(folder, recordingFile))
	if err != nil {
		return nil, fmt.Errorf("the guest left no recording: %w\n%s", errors.Join(exit, err), console)
	}
	if r.Capture != nil {
		return r, r.Capture.readPcaps(folder)
	}
	return r, nil
}

func writeJSON[T Case | *Recording](path string, value T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(data, '\n'), 0o644)
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }
