package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/batlab/batlab/internal/testbed/testenv"
)

// TestSweepOnSlurm submits the job-array script to a real Slurm of one node,
// which lives in network, process and host-name namespaces of its own.
func TestSweepOnSlurm(t *testing.T) {
	if os.Getenv("BATLAB_TEST_SLURM") == "" {
		t.Skip("set BATLAB_TEST_SLURM=1, as root and with slurm-wlm installed, to run this")
	}
	testenv.Root(t)
	for _, program := range []string{"slurmctld", "slurmd", "sbatch", "munged", "ip"} {
		testenv.Program(t, program)
	}
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	script := filepath.Join(root, "internal/cli/testdata/slurm.sh")
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "unshare"),
		"--net", "--uts", "--pid", "--mount-proc", "--kill-child", "timeout", "180", "sh", script, root)
	cmd.Dir = t.TempDir()
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	whole, wholeErr := os.ReadFile(filepath.Join(cmd.Dir, "whole.csv"))
	merged, mergedErr := os.ReadFile(filepath.Join(cmd.Dir, "merged.csv"))
	if wholeErr != nil || mergedErr != nil || len(whole) == 0 || string(whole) != string(merged) {
		t.Errorf("the merged table is not that of one machine: %v, %v", wholeErr, mergedErr)
	}
}
