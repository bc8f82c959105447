package kernel

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/batlab/batlab/internal/daemon/router"
)

// Inspect returns the present state of an interface. It keeps its address for
// as long as it has it, and otherwise takes its first. An alias such as
// eth1:bat has only the addresses with that label.
func Inspect(former router.Interface) (router.Interface, error) {
	now := router.Interface{Name: former.Name}
	if len(now.Name) >= unix.IFNAMSIZ || now.Name == "" {
		return now, nil
	}
	device, _, isAlias := strings.Cut(now.Name, ":")
	link, err := netlink.LinkByName(device)
	if _, gone := errors.AsType[netlink.LinkNotFoundError](err); gone {
		return now, nil
	} else if err != nil {
		return now, fmt.Errorf("cannot inspect interface %s: %w", now.Name, err)
	}
	now.Index = link.Attrs().Index
	addresses, err := netlink.AddrList(link, netlink.FAMILY_V4)
	if err != nil {
		return now, fmt.Errorf("cannot read the addresses of %s: %w", now.Name, err)
	}
	addresses = slices.DeleteFunc(addresses, func(a netlink.Addr) bool { return isAlias && a.Label != now.Name })
	if len(addresses) == 0 {
		return now, nil
	}
	chosen := addresses[max(0, slices.IndexFunc(addresses, func(a netlink.Addr) bool { return addressOf(a.IP) == former.Address }))]
	now.Address, now.Broadcast = addressOf(chosen.IP), broadcastOf(chosen)
	now.Up = link.Attrs().RawFlags&unix.IFF_RUNNING != 0
	return now, nil
}

func addressOf(ip net.IP) netip.Addr {
	address, _ := netip.AddrFromSlice(ip)
	return address.Unmap()
}

func broadcastOf(a netlink.Addr) netip.Addr {
	if set := addressOf(a.Broadcast); set.IsValid() && !set.IsUnspecified() && set != addressOf(a.IP) {
		return set
	}
	bits, _ := a.Mask.Size()
	if bits > 30 {
		return router.LimitedBroadcast
	}
	var last [4]byte
	binary.BigEndian.PutUint32(last[:], binary.BigEndian.Uint32(a.IP.To4())|^uint32(0)>>bits)
	return netip.AddrFrom4(last)
}

// Watcher learns that some interface or address has changed.
type Watcher struct{ fd int }

// Watch starts watching.
func Watch() (*Watcher, error) {
	fd, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, unix.NETLINK_ROUTE)
	if err != nil {
		return nil, fmt.Errorf("cannot watch interfaces: %w", err)
	}
	if err := unix.Bind(fd, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: unix.RTMGRP_LINK | unix.RTMGRP_IPV4_IFADDR}); err != nil {
		_ = unix.Close(fd)
		return nil, fmt.Errorf("cannot watch interfaces: %w", err)
	}
	return &Watcher{fd}, nil
}

// drain discards the notices. The state is read afresh, so a lost one does no harm.
func (w *Watcher) drain() {
	var notice [1]byte
	for {
		if _, err := unix.Read(w.fd, notice[:]); err != nil {
			return
		}
	}
}

// Close stops watching.
func (w *Watcher) Close() error { return unix.Close(w.fd) }
