package kernel

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed"
)

func writeFile(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "journal.json")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAJournalOfVersion1IsUndoneOnlyWhereItWasWritten(t *testing.T) {
	const redirects = "/proc/sys/net/ipv4/conf/all/send_redirects"
	fixture, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	for want, here := range map[string]bool{"1\n": true, "0\n": false} {
		h := testbed.NewHost(t)
		h.Run("sh", "-c", "echo 0 > "+redirects)
		h.Inside(func() error {
			content := string(fixture)
			if here {
				content = strings.Replace(content, "5f0c2a9e-7d41-4b6a-9c3e-0a1b2c3d4e5f/4097", journalOwner(), 1)
			}
			_, err := OpenSettings(writeFile(t, content))
			return err
		})
		if got := h.Run("cat", redirects); got != want {
			t.Errorf("written here: %v; the setting is %q", here, got)
		}
	}
}

func TestANewerOrDamagedJournalIsRefused(t *testing.T) {
	for content, want := range map[string]string{`{"format_version": 2, "changes": 7}`: "newer batlab", "{}": "damaged", "": "damaged"} {
		if _, err := readJournal(writeFile(t, content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", content, err, want)
		}
	}
}
