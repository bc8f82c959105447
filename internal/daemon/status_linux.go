package daemon

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/batlab/batlab/internal/daemon/router"
	"github.com/batlab/batlab/internal/output/report"
)

// Status is the document that a daemon writes to whoever connects to its socket.
// It reads nothing from them.
type Status struct {
	report.Header
	router.Status
}

const (
	statusKind = "status"
	// connectionTimeout is how long either side of a connection waits for the other.
	connectionTimeout = 5 * time.Second
)

func (d *daemon) status() Status {
	d.lock.Lock()
	defer d.lock.Unlock()
	s := Status{report.NewHeader(statusKind, "status"), d.router.Status(d.now())}
	s.Drops["receive_overflow"], s.Drops["route_failed"] = uint64(d.socket.Overflows), d.routeErrors
	return s
}

// serveStatus returns when the listener is closed.
func (d *daemon) serveStatus(listener net.Listener) {
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(longestWait)
			continue
		}
		// Readers are served one at a time, so that many cannot use up the memory.
		_ = conn.SetDeadline(time.Now().Add(connectionTimeout / 2))
		_ = json.NewEncoder(conn).Encode(d.status())
		_ = conn.Close()
	}
}

// listenPrivately opens a socket that only its owner can use. It replaces one
// that a killed daemon has left, and nothing else.
func listenPrivately(path string) (net.Listener, error) {
	if err := checkSocketPath(path); err != nil {
		return nil, err
	}
	if info, err := os.Lstat(path); err == nil {
		if info.Mode().Type() != fs.ModeSocket {
			return nil, fmt.Errorf("%s exists, and is no socket", path)
		}
		conn, err := net.Dial("unix", path)
		if err == nil {
			_ = conn.Close()
		}
		if !errors.Is(err, syscall.ECONNREFUSED) {
			return nil, fmt.Errorf("the socket %s is in use", path)
		}
		if err := os.Remove(path); err != nil {
			return nil, err
		}
	}
	// The file takes the socket's mode, so there is no moment when it is open to all.
	private := net.ListenConfig{Control: func(_, _ string, conn syscall.RawConn) (err error) {
		failed := conn.Control(func(fd uintptr) { err = syscall.Fchmod(int(fd), 0o600) })
		return cmp.Or(failed, err)
	}}
	return private.Listen(context.Background(), "unix", path)
}

func checkSocketPath(path string) error {
	switch longest := len(syscall.RawSockaddrUnix{}.Path) - 1; {
	case len(path) > longest:
		return fmt.Errorf("the socket's path %s is longer than %d bytes", path, longest)
	case strings.HasPrefix(path, "@"):
		return fmt.Errorf("%s would be an abstract socket, which has no permissions", path)
	}
	return nil
}

// ReadStatus asks the daemon at a socket.
func ReadStatus(ctx context.Context, path string) (s Status, err error) {
	conn, err := new(net.Dialer).DialContext(ctx, "unix", path)
	switch {
	case errors.Is(err, fs.ErrPermission):
		return s, fmt.Errorf("the socket %s is only for the daemon's user: run this as root", path)
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ECONNREFUSED):
		return s, fmt.Errorf("no daemon listens at %s: start one in this network namespace, or name its socket with --socket", path)
	case err != nil:
		return s, cmp.Or(checkSocketPath(path), err)
	}
	defer func() { _ = conn.Close() }()
	_ = conn.SetDeadline(time.Now().Add(connectionTimeout))
	err = json.NewDecoder(conn).Decode(&s)
	switch {
	case s.FormatVersion > report.FormatVersion:
		return s, fmt.Errorf("the daemon at %s answers in format version %d: use its own, newer batlab", path, s.FormatVersion)
	case err != nil || s.Kind != statusKind:
		return s, fmt.Errorf("no status came from %s: check that a running batlab daemon has that socket", path)
	}
	return s, nil
}
