package testbed

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Process is a program that runs until it is stopped, or its test ends.
type Process struct {
	tb    testing.TB
	cmd   *exec.Cmd
	log   string
	ended chan struct{}
}

// Start runs a program in the background. If the test fails, the end of the
// program's output is logged.
func (h *Host) Start(args ...string) *Process {
	h.tb.Helper()
	p := &Process{tb: h.tb, cmd: h.Command(args...), log: filepath.Join(h.tb.TempDir(), "log"), ended: make(chan struct{})}
	log, err := os.Create(p.log)
	if err != nil {
		h.tb.Fatal(err)
	}
	defer log.Close()
	p.cmd.Stdout, p.cmd.Stderr = log, log
	if err := p.cmd.Start(); err != nil {
		h.tb.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait()
		close(p.ended)
	}()
	h.tb.Cleanup(func() {
		p.Stop(os.Kill)
		if output := p.Output(); h.tb.Failed() {
			h.tb.Logf("%s\n%s", strings.Join(args, " "), output[max(0, len(output)-2000):])
		}
	})
	return p
}

// PID returns the process id.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Output returns what the program has printed so far.
func (p *Process) Output() string {
	output, _ := os.ReadFile(p.log)
	return string(output)
}

// Stop sends a signal, and returns the exit status.
func (p *Process) Stop(signal os.Signal) int {
	p.tb.Helper()
	_ = p.cmd.Process.Signal(signal)
	return p.Wait()
}

// Wait returns the exit status, once the program has ended.
func (p *Process) Wait() int {
	p.tb.Helper()
	select {
	case <-p.ended:
	case <-time.After(time.Minute):
		p.tb.Fatalf("%v has not ended", p.cmd.Args)
	}
	return p.cmd.ProcessState.ExitCode()
}
