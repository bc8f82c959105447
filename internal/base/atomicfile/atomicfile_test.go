//go:build unix

package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func writing(text string, result error) func(io.Writer) error {
	return func(w io.Writer) error {
		if _, err := io.WriteString(w, text); err != nil {
			return err
		}
		return result
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestAFailureLeavesTheOldFileAndNothingElse(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Write("out", writing("old", nil)))
	if err := Write("out", writing(strings.Repeat("new", 9999), io.ErrNoProgress)); !errors.Is(err, io.ErrNoProgress) {
		t.Errorf("error %v", err)
	}
	expectContent(t, "out", "old")
	if files, _ := os.ReadDir("."); len(files) != 1 {
		t.Errorf("files %v", files)
	}
}

func TestLinksAndPermissionsStay(t *testing.T) {
	link := filepath.Join(t.TempDir(), "link")
	target := filepath.Join(filepath.Dir(link), "target")
	must(t, os.Symlink("target", link))
	must(t, Write(link, writing("first", nil)))
	must(t, os.Chmod(target, 0o660))
	must(t, Write(link, writing("second", nil)))
	expectContent(t, target, "second")
	if info, _ := os.Stat(target); info.Mode() != 0o660 {
		t.Errorf("mode %v", info.Mode())
	}
}

func TestAPipeIsWrittenAndNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	reader, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	defer reader.Close()
	must(t, Write(path, writing("through", nil)))
	if got, err := io.ReadAll(reader); string(got) != "through" {
		t.Errorf("read %q, %v", got, err)
	}
}

func TestBadPathsAreExplained(t *testing.T) {
	t.Chdir(t.TempDir())
	for path, want := range map[string]string{".": "is a directory", "absent/out": "directory does not exist"} {
		if err := Write(path, writing("", nil)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", path, err, want)
		}
	}
}
