//go:build linux

package daemon_test

import (
	"io"
	"net"
	"path/filepath"
	"testing"

	"github.com/batlab/batlab/internal/daemon"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestStatusRefusesAnAnswerThatItCannotRead(t *testing.T) {
	for answer, want := range map[string]string{
		`{"format_version": 2, "kind": "status", "neighbours": 7}`: "newer batlab",
		`{"format_version": 1, "kind": "simulation"}`:              "no status came",
		"220 ready": "no status came",
	} {
		path := filepath.Join(shortDir(t), "other.sock")
		listener, err := net.Listen("unix", path)
		expect.NoError(t, err)
		go func() {
			if conn, err := listener.Accept(); err == nil {
				_, _ = io.WriteString(conn, answer)
				_ = conn.Close()
			}
		}()
		_, err = daemon.ReadStatus(t.Context(), path)
		expect.Error(t, err, want)
		expect.NoError(t, listener.Close())
	}
}
