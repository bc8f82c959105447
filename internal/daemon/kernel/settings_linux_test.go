package kernel

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/daemon/router"
	"github.com/batlab/batlab/internal/testbed"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func writeFile(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "journal.json")
	expect.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func TestAJournalOfVersion1IsUndoneOnlyWhereItWasWritten(t *testing.T) {
	const redirects = "/proc/sys/net/ipv4/conf/all/send_redirects"
	fixture, err := os.ReadFile("testdata/version1.json")
	expect.NoError(t, err)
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

// twoInterfaces returns a host with the interfaces mesh and lan, and what a daemon
// that announces a network does to its settings.
func twoInterfaces(t *testing.T) (h *testbed.Host, apply, restore func() error) {
	h = testbed.NewHost(t)
	h.Run("sh", "-c", "cd /proc/sys/net/ipv4 && echo 0 > ip_forward && echo 0 > conf/all/rp_filter && echo 0 > conf/default/rp_filter")
	h.IP("link add mesh type veth peer name lan")
	var s *Settings
	var mesh router.Interface
	h.Inside(func() (err error) {
		if mesh, err = Inspect(router.Interface{Name: "mesh"}); err == nil {
			s, err = OpenSettings(filepath.Join(t.TempDir(), "journal.json"))
		}
		return err
	})
	return h, func() error { return s.Apply([]router.Interface{mesh}, true) }, s.Restore
}

func TestForwardingStaysOnIfSomeoneHasTurnedItOnForAll(t *testing.T) {
	h, apply, restore := twoInterfaces(t)
	h.Inside(apply)
	h.Run("sh", "-c", "echo 1 > /proc/sys/net/ipv4/ip_forward")
	h.Inside(restore)
	if off := h.Run("sh", "-c", "grep -L 1 /proc/sys/net/ipv4/conf/*/forwarding; true"); off != "" {
		t.Errorf("ip_forward is on, but these are off:\n%s", off)
	}
}

func TestForwardingThatWasOffAsAnExceptionIsTurnedOffAgain(t *testing.T) {
	const forwarding = "/proc/sys/net/ipv4/conf/lan/forwarding"
	h, apply, restore := twoInterfaces(t)
	h.Run("sh", "-c", "echo 1 > /proc/sys/net/ipv4/ip_forward && echo 0 > "+forwarding)
	h.Inside(apply)
	h.Inside(restore)
	if got := h.Run("cat", forwarding); got != "0\n" {
		t.Errorf("the setting is %q", got)
	}
}

func TestTheLatestValueOfSomeoneElseIsRestored(t *testing.T) {
	const filter = "/proc/sys/net/ipv4/conf/mesh/rp_filter"
	h, apply, restore := twoInterfaces(t)
	for _, value := range []string{"2", "1"} {
		h.Run("sh", "-c", "echo "+value+" > "+filter)
		h.Inside(apply)
	}
	h.Inside(restore)
	if got := h.Run("cat", filter); got != "1\n" {
		t.Errorf("the setting is %q", got)
	}
}
