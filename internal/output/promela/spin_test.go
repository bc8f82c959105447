package promela

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/testbed/testenv"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify"
)

// awkward has one-way links, and names that must not end a comment.
func awkward(t *testing.T) *topology.Graph {
	nodes := []topology.Node{{Name: "a */ b"}, {Name: "line\nbreak\\"}, {Name: "c"}, {Name: "d"}}
	var links []topology.Link
	for _, l := range [][2]int{{0, 1}, {1, 0}, {1, 2}, {2, 1}, {0, 2}, {3, 2}} {
		links = append(links, topology.Link{From: l[0], To: l[1], Quality: 1})
	}
	g, err := topology.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func needSpin(t *testing.T) {
	if testing.Short() {
		t.Skip("it compiles a C program for each model")
	}
	testenv.Program(t, "spin")
	testenv.Program(t, "cc")
}

func TestSpinAgreesOnVerdictsAndStates(t *testing.T) {
	needSpin(t)
	type settings = verify.Settings
	for _, c := range []struct {
		name, spec, variant string
		change              func(*settings)
	}{
		{"paper", "ring:4", "literal", func(*settings) {}},
		{"paper", "ring:4", "alternative", func(*settings) {}},
		{"loop", "ring:3", "alternative-verbatim", func(*settings) {}},
		{"missing route", "line:4", "literal", func(*settings) {}},
		{"other target", "line:4", "alternative", func(s *settings) { s.Target = "2" }},
		{"free", "ring:3", "alternative", func(s *settings) { s.Schedule = verify.Free }},
		{"overlap", "line:3", "literal", func(s *settings) { s.Overlap, s.TargetOGMs, s.OGMs = 1, 4, 2 }},
		{"overlap", "ring:3", "alternative", func(s *settings) { s.Overlap, s.TargetOGMs = 1, 3 }},
		{"overlap with a loss", "line:3", "alternative", func(s *settings) { s.Overlap, s.TargetOGMs, s.Losses = 2, 5, 1 }},
		{"faults", "ring:3", "alternative", func(s *settings) { s.TargetOGMs, s.Losses, s.LinkFailures = 3, 1, 1 }},
		{"failures", "line:3", "literal", func(s *settings) { s.LinkFailures = 2 }},
		{"wrapping", "ring:3", "literal", func(s *settings) { s.SeqRange, s.Window, s.TargetOGMs, s.Losses = 4, 2, 6, 2 }},
		{"expiry", "line:3", "alternative", func(s *settings) { s.OGMs, s.LinkTimeout, s.TTL, s.Losses = 2, 1, 2, 1 }},
		{"overflow", "ring:3", "literal", func(s *settings) { s.Buffer, s.Losses = 2, 1 }},
		{"one way", "", "literal", func(s *settings) { s.Target = "c" }},
	} {
		t.Run(c.name+" "+c.variant, func(t *testing.T) {
			t.Parallel()
			m := verify.Model{Topology: awkward(t), Settings: verify.Paper()}
			m.Settings.Buffer = 12
			c.change(&m.Settings)
			var err error
			if m.Variant, err = batman.Lookup(c.variant); err == nil && c.spec != "" {
				m.Topology, err = topology.Generate(c.spec, 1)
			}
			if err != nil {
				t.Fatal(err)
			}
			expectAgreement(t, m, runSpin(t, m))
		})
	}
}

// These readings use every fact, and rank OGMs that lie outside the window.
func TestSpinAgreesOnReadingsFromOutside(t *testing.T) {
	needSpin(t)
	for _, r := range []batman.Reading{
		{
			Name: "eager", Rank: func(batman.Facts) bool { return true },
			Relay: func(f batman.Facts) bool { return f.GoodTTL && !f.InRange },
		},
		{
			Name: "loyal", Designated: true, Relay: func(f batman.Facts) bool { return !f.SameTTL },
			Rank: func(f batman.Facts) bool { return f.Newer && (f.ViaBest || f.GoodTTL) || f.Fresh && !f.FromOriginator },
		},
	} {
		t.Run(r.Name, func(t *testing.T) {
			t.Parallel()
			g, err := topology.Generate("ring:3", 1)
			if err != nil {
				t.Fatal(err)
			}
			m := verify.Model{Topology: g, Variant: r.Variant(), Settings: verify.Paper()}
			m.Settings.Buffer, m.Settings.Window, m.Settings.TTL, m.Settings.Schedule = 12, 1, 3, verify.Free
			expectAgreement(t, m, runSpin(t, m))
		})
	}
}

func expectAgreement(t *testing.T, m verify.Model, spin string) {
	stored := regexp.MustCompile(`(\d+) states, stored`).FindStringSubmatch(spin)
	if stored == nil || strings.Contains(spin, "max search depth too small") || strings.Contains(spin, "invalid array index") {
		t.Fatalf("Spin did not finish:\n%s", spin)
	}
	for _, unreduced := range []bool{true, false} {
		r, err := verify.Check(t.Context(), m, verify.Options{Properties: verify.Properties(), Unreduced: unreduced})
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range r.Properties {
			want := verify.Holds
			if strings.Contains(spin, "assertion violated "+strings.ReplaceAll(f.Name, "-", "_")) {
				want = verify.Violated
			}
			if f.Verdict != want {
				t.Errorf("unreduced %t: %s is %s, and for Spin %s", unreduced, f.Name, f.Verdict, want)
			}
		}
		if !unreduced || !r.Searches[0].Complete {
			continue
		}
		if got := strconv.FormatInt(r.States, 10); got != stored[1] {
			t.Errorf("%s states, and Spin has %s", got, stored[1])
		}
		if r.Overflow != strings.Contains(spin, "assertion violated no_overflow") {
			t.Errorf("overflow is %t, and not for Spin", r.Overflow)
		}
	}
}

func runSpin(t *testing.T, m verify.Model) string {
	var model bytes.Buffer
	dir := t.TempDir()
	if err := Write(&model, m, lists.Map(verify.Properties(), verify.Property.Name), "a test"); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "model.pml"), model.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	var output []byte
	for _, args := range [][]string{
		{"spin", "-a", "model.pml"},
		{"cc", "-w", "-DSAFETY", "-DNOREDUCE", "-DVECTORSZ=4096", "-o", "pan", "pan.c"},
		{"./pan", "-E", "-c0", "-n", "-w20"},
	} {
		cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
		cmd.Dir = dir
		var err error
		if output, err = cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", args[0], err, output)
		}
	}
	return string(output)
}
