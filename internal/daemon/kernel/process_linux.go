package kernel

import (
	"errors"
	"fmt"

	"golang.org/x/sys/unix"
)

// CheckPrivileges returns an error unless the process may change routes.
func CheckPrivileges() error {
	var sets [2]unix.CapUserData
	if err := unix.Capget(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &sets[0]); err != nil {
		return fmt.Errorf("cannot read the capabilities of this process: %w", err)
	}
	if sets[0].Effective&(1<<unix.CAP_NET_ADMIN) == 0 {
		return errors.New("changing routes needs the capability CAP_NET_ADMIN: run the daemon as root, or with the systemd unit")
	}
	return nil
}

// Namespace returns a file name that no other living network namespace has.
func Namespace() string {
	var namespace unix.Stat_t
	if err := unix.Stat("/proc/self/ns/net", &namespace); err != nil {
		return "net" // a kernel without namespaces
	}
	return fmt.Sprint("net-", namespace.Ino)
}
