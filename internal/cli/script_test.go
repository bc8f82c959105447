package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/rivo/uniseg"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"batlab": func() { os.Exit(Main()) }})
}

// TestScripts plays the dialogues in testdata/script. They have these commands
// beside the standard ones:
//
//	status N PROGRAM ARGS...   run a program, and expect the exit status N
//	accepts ARGS...            expect batlab to exit with 0
//	refuses TEXT ARGS...       expect batlab to exit with 2 and one line that has the text
//	json FILE PATH VALUE       expect a value at a path such as results.0.runs
//	fits FILE                  expect no line wider than the layout allows
func TestScripts(t *testing.T) {
	here, err := os.Getwd()
	expect.NoError(t, err)
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join(here, "testdata/script"),
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("CAPTURES", filepath.Join(here, "../study/capture/testdata"))
			env.Setenv("TRACES", filepath.Join(here, "../study/tracefile/testdata"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": expectStatus, "accepts": expectSuccess, "refuses": expectRefusal, "json": expectJSON, "fits": expectFit,
		},
	})
}

func expectStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// workingFolder is held by the script whose folder the process has entered.
var workingFolder sync.Mutex

// runBatlab expects an exit status, and returns the output. Under -short it starts no
// process, as that costs more than most commands do.
func runBatlab(ts *testscript.TestScript, want status, args []string) (stdout, stderr string) {
	if !testing.Short() {
		expectStatus(ts, false, append([]string{strconv.Itoa(int(want)), "batlab"}, args...))
		return ts.ReadFile("stdout"), ts.ReadFile("stderr")
	}
	workingFolder.Lock()
	defer workingFolder.Unlock()
	former, err := os.Getwd()
	ts.Check(err)
	ts.Check(os.Chdir(ts.MkAbs(".")))
	var out, messages bytes.Buffer
	got := run(context.Background(), args, strings.NewReader(""), io.MultiWriter(&out, ts.Stdout()), io.MultiWriter(&messages, ts.Stderr()))
	ts.Check(os.Chdir(former))
	if got != int(want) {
		ts.Fatalf("exit status %d, want %d", got, int(want))
	}
	return out.String(), messages.String()
}

func expectSuccess(ts *testscript.TestScript, _ bool, args []string) { runBatlab(ts, done, args) }

func expectRefusal(ts *testscript.TestScript, _ bool, args []string) {
	output, message := runBatlab(ts, badInput, args[1:])
	if !strings.Contains(message, args[0]) || strings.Count(message, "\n") != 1 || output != "" {
		ts.Fatalf("want one line on stderr with %q, and no output", args[0])
	}
}

func expectJSON(ts *testscript.TestScript, negated bool, args []string) {
	value := json.RawMessage(ts.ReadFile(args[0]))
	for key := range strings.SplitSeq(args[1], ".") {
		if index, err := strconv.Atoi(key); err == nil {
			var list []json.RawMessage
			ts.Check(json.Unmarshal(value, &list))
			value = list[index]
			continue
		}
		var object map[string]json.RawMessage
		ts.Check(json.Unmarshal(value, &object))
		value = object[key]
	}
	got := strings.Trim(string(value), `"`)
	if value == nil {
		got = "absent"
	}
	if (got == args[2]) == negated {
		ts.Fatalf("%s is %s", args[1], got)
	}
}

func expectFit(ts *testscript.TestScript, _ bool, args []string) {
	for line := range strings.SplitSeq(ts.ReadFile(args[0]), "\n") {
		if uniseg.StringWidth(line) > layout.Width {
			ts.Check(fmt.Errorf("this line is too wide: %s", line))
		}
	}
}
