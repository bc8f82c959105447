package batlab_test

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var codeBlock = regexp.MustCompile("(?ms)^```(console|go)\n(.*?)^```$")

// Each page is followed as a reader would, in an empty folder. A Go block is
// saved as main.go, and a console block has commands and what they print.
func TestTheCommandsOfTheManualPrintWhatItShows(t *testing.T) {
	if testing.Short() {
		t.Skip("the manual builds two programs")
	}
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the manual's commands need sh")
	}
	clone, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	programs := t.TempDir()
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-o", programs, "./cmd/batlab").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	// The modules are in the cache, as this test was built from them. With -e,
	// go mod tidy does without those that only their tests need.
	environment := append(os.Environ(), "PATH="+programs+string(os.PathListSeparator)+os.Getenv("PATH"), "BATLAB="+clone, "GOPROXY=off", "GOSUMDB=off", "GOFLAGS=-e")
	for _, page := range []string{"README.md", "docs/guides/tutorial.md"} {
		t.Run(page, func(t *testing.T) {
			text, err := os.ReadFile(page)
			if err != nil {
				t.Fatal(err)
			}
			folder, blocks := t.TempDir(), codeBlock.FindAllStringSubmatch(string(text), -1)
			if len(blocks) == 0 {
				t.Fatal("the page has no commands")
			}
			for _, block := range blocks {
				if block[1] == "go" {
					if err := os.WriteFile(filepath.Join(folder, "main.go"), []byte(block[2]), 0o600); err != nil {
						t.Fatal(err)
					}
					continue
				}
				for _, step := range strings.Split("\n"+block[2], "\n$ ")[1:] {
					command, shown, _ := strings.Cut(step, "\n")
					checkCommand(t, folder, environment, command, shown)
				}
			}
		})
	}
}

func checkCommand(t *testing.T, folder string, environment []string, command, shown string) {
	t.Helper()
	var warnings bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "sh", "-c", command)
	cmd.Dir, cmd.Env, cmd.Stderr = folder, environment, &warnings
	output, err := cmd.Output()
	if exit, failed := errors.AsType[*exec.ExitError](err); err != nil && (!failed || exit.ExitCode() != 1 || !strings.Contains(shown, "violated")) {
		t.Fatalf("%s: %v\n%s", command, err, &warnings)
	}
	pattern := ""
	for line := range strings.Lines(shown) {
		if line = strings.TrimSuffix(line, "\n"); line == "..." {
			pattern += `(.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(line) + `\n`
		}
	}
	if !regexp.MustCompile("^" + pattern + "$").Match(output) {
		t.Errorf("%s printed\n%s\nand the page shows\n%s", command, output, shown)
	}
}
