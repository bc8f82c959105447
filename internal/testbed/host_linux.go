package testbed

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/vishvananda/netns"

	"github.com/batlab/batlab/internal/testbed/testenv"
)

// Host is a network namespace that lasts as long as its test.
type Host struct {
	tb        testing.TB
	namespace netns.NsHandle
}

// NewHost returns a host with only a loopback interface.
func NewHost(tb testing.TB) *Host {
	tb.Helper()
	testenv.Root(tb)
	testenv.Program(tb, "ip")
	testenv.Program(tb, "nsenter")
	h := &Host{tb: tb}
	leave, err := enter(func() (err error) {
		h.namespace, err = netns.New()
		return err
	})
	if err != nil {
		testenv.Missing(tb, "cannot make a network namespace: "+err.Error())
	}
	leave()
	tb.Cleanup(func() { _ = h.namespace.Close() })
	h.IP("link set lo up")
	return h
}

// enter moves the goroutine's thread to another namespace, and leave moves it back.
// The thread must not simply end, as the programs that it has started would die with it.
func enter(move func() error) (leave func(), err error) {
	runtime.LockOSThread()
	home, err := netns.Get()
	if err != nil {
		runtime.UnlockOSThread()
		return nil, err
	}
	if err := move(); err != nil {
		runtime.UnlockOSThread()
		return nil, errors.Join(err, home.Close())
	}
	return func() {
		if err := errors.Join(netns.Set(home), home.Close()); err != nil {
			panic(err)
		}
		runtime.UnlockOSThread()
	}, nil
}

// Inside calls work in the host. Sockets that it opens stay there.
func (h *Host) Inside(work func() error) {
	h.tb.Helper()
	leave, err := enter(func() error { return netns.Set(h.namespace) })
	if err != nil {
		h.tb.Fatal(err)
	}
	defer leave()
	if err := work(); err != nil {
		h.tb.Fatal(err)
	}
}

func (h *Host) path() string { return fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), h.namespace) }

// Command returns a command that runs in the host, and dies with the test's process.
func (h *Host) Command(args ...string) *exec.Cmd {
	cmd := exec.Command("nsenter", append([]string{"--net=" + h.path(), "--"}, args...)...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return cmd
}

// Run returns the output of a command that must succeed.
func (h *Host) Run(args ...string) string {
	h.tb.Helper()
	return h.runWithInput("", args...)
}

func (h *Host) runWithInput(input string, args ...string) string {
	h.tb.Helper()
	var complaint strings.Builder
	cmd := h.Command(args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaint
	out, err := cmd.Output()
	if err != nil {
		h.tb.Fatalf("%s: %v\n%s%s", strings.Join(args, " "), err, &complaint, input)
	}
	return string(out)
}

// IP runs commands of iproute2, such as "link set lo up".
func (h *Host) IP(commands ...string) string {
	h.tb.Helper()
	return h.runWithInput(strings.Join(commands, "\n")+"\n", "ip", "-4", "-batch", "-")
}

// Pings reports whether one ping is answered. Options come before the address.
func (h *Host) Pings(args ...string) bool {
	h.tb.Helper()
	testenv.Program(h.tb, "ping")
	return h.Command(append([]string{"ping", "-n", "-c1", "-W1"}, args...)...).Run() == nil
}

// Eventually waits for a condition, long enough for a loaded machine.
func Eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	const patience, pause = 90 * time.Second, 100 * time.Millisecond
	for start := time.Now(); !holds(); time.Sleep(pause) {
		if time.Since(start) > patience {
			tb.Fatalf("waited %v in vain until %s", patience, what)
		}
	}
}
