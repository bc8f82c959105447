package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestMain lets the test binary stand in for the program.
func TestMain(m *testing.M) {
	if os.Getenv("RUN_AS_BATLAB") != "" {
		main()
	}
	os.Exit(m.Run())
}

func TestEveryCommandKnowsTheVariants(t *testing.T) {
	folder := t.TempDir()
	scenario := "version: 1\ntopology: ring:5\nsettings: {preset: mesh, until: 30, runs: 2}\nvariants: [beacon]\nsweep:\n  missed-hellos: [2, 8]\n"
	if err := os.WriteFile(filepath.Join(folder, "sweep.yaml"), []byte(scenario), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		command, want string
		status        int
	}{
		{"simulate --variant literal,strict,beacon --runs 10", `beacon is better than literal on route errors`, 0},
		{"simulate ring:3 --variant beacon --trace", `sends its own hello`, 0},
		{"simulate ring:4 --variant beacon --runs 2 --html page.html", `beacon`, 0},
		{"sweep sweep.yaml --format csv", `(?m)^2,8,beacon,`, 0},
		{"suite triangle --variant iv,strict,beacon --runs 2", `beacon`, 0},
		{"verify ring:3 --variant strict,beacon --property loop-free", `(?s)loop-free +holds.*holds`, 0},
		{"export promela ring:3 --variant strict", `RANKS \(newer \|\| fresh && \(ttl == last_ttl\)\)`, 0},
		{"export promela --variant beacon", `no reading of the draft`, 2},
		{"simulate --variant beacon --missed-hellos 0", `missed-hellos 0 is out of bounds`, 2},
		{"simulate --variant strict --missed-hellos 2", `a setting of beacon only`, 2},
	} {
		cmd := exec.CommandContext(t.Context(), must(os.Executable()), strings.Fields(c.command)...)
		cmd.Dir, cmd.Env = folder, append(os.Environ(), "RUN_AS_BATLAB=1")
		output, _ := cmd.CombinedOutput()
		if status := cmd.ProcessState.ExitCode(); status != c.status || !regexp.MustCompile(c.want).Match(output) {
			t.Errorf("%s: status %d, and no match for %s in:\n%s", c.command, status, c.want, output)
		}
	}
	if page := string(must(os.ReadFile(filepath.Join(folder, "page.html")))); !strings.Contains(page, beacon.Summary()) {
		t.Error("the page does not describe the variant")
	}
}

func must[T string | []byte](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
