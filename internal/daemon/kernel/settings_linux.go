package kernel

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/daemon/router"
)

// setting is a file under /proc/sys/net/ipv4/conf.
type setting struct {
	// Interface is an index, which survives renaming, or allInterfaces.
	Interface int    `json:"interface"`
	Key       string `json:"key"`
}

const allInterfaces = 0

// interfaceNames are the directories of settings, by index.
type interfaceNames map[int]string

func readInterfaceNames() (interfaceNames, error) {
	interfaces, err := net.Interfaces()
	names := interfaceNames{allInterfaces: "all"}
	for _, i := range interfaces {
		names[i.Index] = i.Name
	}
	return names, err
}

// read returns "" for a setting whose interface is gone.
func (n interfaceNames) read(s setting) string {
	if n[s.Interface] == "" {
		return ""
	}
	value, _ := os.ReadFile(n.path(s))
	return strings.TrimSpace(string(value))
}

// overriding returns the value of ip_forward if the setting is an interface's forwarding,
// and otherwise "". Whoever writes ip_forward sets the forwarding of every interface.
func (n interfaceNames) overriding(s setting) string {
	if s.Key != "forwarding" {
		return ""
	}
	return n.read(setting{allInterfaces, s.Key})
}

func (n interfaceNames) write(s setting, value string) error {
	if err := os.WriteFile(n.path(s), []byte(value), 0); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: set it to %s beforehand, or let the daemon write to /proc/sys/net", err, value)
	}
	return nil
}

func (n interfaceNames) path(s setting) string {
	return filepath.Join("/proc/sys/net/ipv4/conf", n[s.Interface], filepath.Base(s.Key))
}

// Settings are the kernel's settings that a mesh router needs.
type Settings struct {
	path    string
	journal journal
}

// OpenSettings restores what the journal at path says that a killed daemon changed.
func OpenSettings(path string) (*Settings, error) {
	left, err := readJournal(path)
	if err != nil {
		return nil, err
	}
	s := &Settings{path, journal{FormatVersion: journalVersion, Owner: journalOwner()}}
	if left.Owner == s.journal.Owner {
		s.journal.Changes = left.Changes
	}
	return s, s.Restore()
}

// Apply lets the mesh's interfaces forward packets back out of where they came
// in. With everywhere, all others forward too, as announced networks need.
//
// It leaves ip_forward alone, as writing that overwrites the settings of all interfaces.
func (s *Settings) Apply(mesh []router.Interface, everywhere bool) error {
	names, err := readInterfaceNames()
	if err != nil {
		return err
	}
	// The kernel applies the higher of an interface's rp_filter and that of "all". So if
	// that of "all" is on, the mildest that an interface can have is loose filtering (2).
	filter := "0"
	if names.read(setting{allInterfaces, "rp_filter"}) != "0" {
		filter = "2"
	}
	wanted := map[setting]string{{allInterfaces, "send_redirects"}: "0"}
	for _, i := range mesh {
		for key, value := range map[string]string{"forwarding": "1", "rp_filter": filter, "send_redirects": "0", "accept_redirects": "0"} {
			if i.Index != 0 {
				wanted[setting{i.Index, key}] = value
			}
		}
	}
	for index := range names {
		if everywhere && index != allInterfaces {
			wanted[setting{index, "forwarding"}] = "1"
		}
	}
	return s.change(names, wanted)
}

// change writes the journal first, so that a kill at any point loses nothing.
func (s *Settings) change(names interfaceNames, wanted map[setting]string) (err error) {
	s.journal.Changes = slices.DeleteFunc(s.journal.Changes, func(c change) bool { return names[c.Interface] == "" })
	for at, value := range wanted {
		was := names.read(at)
		if was == "" || was == value {
			delete(wanted, at)
			continue
		}
		next := change{at, was, value, names.overriding(at)}
		switch i := slices.IndexFunc(s.journal.Changes, func(c change) bool { return c.setting == at }); {
		case i < 0:
			s.journal.Changes = append(s.journal.Changes, next)
		case s.journal.Changes[i].Set == was:
			s.journal.Changes[i].Set = value
		default:
			// Someone has changed it since, and theirs is now the value to restore.
			s.journal.Changes[i] = next
		}
	}
	if len(wanted) == 0 {
		return nil
	}
	if err := s.journal.write(s.path); err != nil {
		return err
	}
	for at, value := range wanted {
		err = cmp.Or(err, names.write(at, value))
	}
	return err
}

// Restore undoes each change, unless someone has changed that setting again.
func (s *Settings) Restore() error {
	names, err := readInterfaceNames()
	for _, c := range s.journal.Changes {
		overridden := c.All != "" && c.All != names.overriding(c.setting)
		if names.read(c.setting) == c.Set && !overridden {
			err = cmp.Or(err, names.write(c.setting, c.Was))
		}
	}
	if err != nil {
		return err
	}
	s.journal.Changes = nil
	if err := os.Remove(s.path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
