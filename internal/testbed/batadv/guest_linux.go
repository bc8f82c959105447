package batadv

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"

	"golang.org/x/sys/unix"
)

// guestFolder is where the guest mounts the host's folder.
const guestFolder = "/run/host"

// init takes the program over when it is the first process of a guest.
func init() {
	folder := os.Getenv(folderVariable)
	if folder == "" || os.Getpid() != 1 {
		return
	}
	if err := runGuest(folder); err != nil {
		fmt.Fprintln(os.Stderr, "guest:", err)
	}
	unix.Sync()
	panic(unix.Reboot(unix.LINUX_REBOOT_CMD_POWER_OFF))
}

func runGuest(folder string) error {
	// Page faults are slow in the guest, so the heap keeps its memory.
	debug.SetGCPercent(400)
	if err := prepareGuest(folder); err != nil {
		return err
	}
	r := &Recording{FormatVersion: FormatVersion}
	if err := readCase(os.DirFS(guestFolder), caseFile, &r.Case); err != nil {
		return err
	}
	for path, to := range map[string]*string{"/sys/module/batman_adv/version": &r.Module, "/proc/sys/kernel/osrelease": &r.Kernel} {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		*to = strings.TrimSpace(string(text))
	}
	if r.Case.Gluon {
		// Other cases do without 8021q, as it makes the OGMs of all nodes larger.
		if err := loadModules("8021q", "act_gact"); err != nil {
			return err
		}
	}
	if err := play(r); err != nil {
		return err
	}
	return writeJSON(filepath.Join(guestFolder, recordingFile), r)
}

func prepareGuest(folder string) error {
	return errors.Join(
		unix.Mount("proc", "/proc", "proc", 0, ""),
		unix.Mount("sys", "/sys", "sysfs", 0, ""),
		unix.Mount("run", "/run", "tmpfs", 0, ""),
		os.Mkdir(guestFolder, 0o755),
		unix.Mount("none", guestFolder, "hostfs", 0, folder),
		os.Mkdir("/run/lib", 0o755),
		os.Symlink("/usr/lib/uml/modules", "/run/lib/modules"),
		loadModules("batman-adv", "veth", "dummy", "tun", "nf_tables", "nft_numgen", "sch_ingress", "cls_u32", "act_mirred"),
		os.WriteFile("/proc/sys/net/ipv6/conf/default/disable_ipv6", []byte("1"), 0),
		// All probes of a reading may be queued at once.
		os.WriteFile("/proc/sys/net/core/netdev_max_backlog", []byte("1000000"), 0),
	)
}

func loadModules(names ...string) error {
	return run("modprobe", append([]string{"-d", "/run", "-a"}, names...)...)
}

func run(program string, args ...string) error {
	if output, err := exec.Command(program, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", program, err, output)
	}
	return nil
}
