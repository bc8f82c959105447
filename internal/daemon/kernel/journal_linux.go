package kernel

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/batlab/batlab/internal/base/atomicfile"
	"github.com/batlab/batlab/internal/base/layout"
)

const journalVersion = 1

// journal lists the settings that were changed, so that they can be restored
// after the daemon was killed.
type journal struct {
	FormatVersion int `json:"format_version"`
	// Owner is the boot and network namespace that the changes were made in.
	Owner   string   `json:"owner"`
	Changes []change `json:"changes"`
}

type change struct {
	setting
	Was string `json:"was"`
	Set string `json:"set"`
	// All is the value that ip_forward had when an interface's forwarding was changed.
	All string `json:"all,omitzero"`
}

// readJournal returns an empty journal if there is no file.
func readJournal(path string) (j journal, err error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return j, nil
	} else if err != nil {
		return j, fmt.Errorf("cannot read the settings to restore: %w", err)
	}
	err = json.Unmarshal(data, &j)
	switch {
	case j.FormatVersion > journalVersion:
		return j, fmt.Errorf("%s has format version %d, from a newer batlab: start and stop that one, or remove the file", path, j.FormatVersion)
	case err != nil || j.FormatVersion < 1:
		return j, fmt.Errorf("%s should list the settings to restore, but is damaged: remove it", path)
	}
	return j, nil
}

func (j journal) write(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return layout.JSON(w, j) })
}

// journalOwner tells this namespace from an earlier one with the same name.
// Before Linux 5.14 namespaces have no cookie, and only the boot counts.
func journalOwner() string {
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	var cookie uint64
	if fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0); err == nil {
		cookie, _ = unix.GetsockoptUint64(fd, unix.SOL_SOCKET, unix.SO_NETNS_COOKIE)
		_ = unix.Close(fd)
	}
	return fmt.Sprintf("%s/%d", strings.TrimSpace(string(boot)), cookie)
}
