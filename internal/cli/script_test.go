package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/batlab/batlab/internal/base/layout"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"batlab": func() { os.Exit(Main()) }})
}

// TestScripts plays the dialogues in testdata/script. They have these commands
// beside the standard ones:
//
//	status N PROGRAM ARGS...   run a program, and expect the exit status N
//	refuses TEXT ARGS...       expect batlab to exit with 2 and one line that has the text
//	json FILE PATH VALUE       expect a value at a path such as results.0.runs
//	fits FILE                  expect no line wider than the layout allows
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			captures, err := filepath.Abs("../study/capture/testdata")
			env.Setenv("CAPTURES", captures)
			return err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": expectStatus, "refuses": expectRefusal, "json": expectJSON, "fits": expectFit,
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

func expectRefusal(ts *testscript.TestScript, _ bool, args []string) {
	expectStatus(ts, false, append([]string{"2", "batlab"}, args[1:]...))
	message := ts.ReadFile("stderr")
	if !strings.Contains(message, args[0]) || strings.Count(message, "\n") != 1 || ts.ReadFile("stdout") != "" {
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
