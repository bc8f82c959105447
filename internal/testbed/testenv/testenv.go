// Package testenv lets tests ask for things that a machine may lack.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Missing skips a test for a reason, or fails it where CI=true, as nothing may
// be missing there.
func Missing(tb testing.TB, reason string) {
	tb.Helper()
	if os.Getenv("CI") == "true" {
		tb.Fatalf("%s, and CI=true", reason)
	}
	tb.Skip(reason)
}

// Program returns the path of a program that the test needs.
func Program(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, name+" is not installed")
	}
	return path
}

// Root is for a test that needs to run as root. Such a test waits for real programs,
// so -short skips it. Call Root before [Program], which can fail a test.
func Root(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("the test needs root and waits in real time, so -short leaves it out")
	}
	if os.Geteuid() != 0 {
		Missing(tb, "the test needs root")
	}
}
