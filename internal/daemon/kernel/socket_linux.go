package kernel

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/batlab/batlab/internal/daemon/router"
	"github.com/batlab/batlab/internal/daemon/wire"
)

// Socket is the protocol's port on all interfaces, so it outlives any of them.
// Holding it also keeps a second daemon from starting.
//
// It stays out of package net, whose poller would wake a thread for each
// datagram even while the daemon lets them gather.
type Socket struct {
	fd int
	// Overflows counts the datagrams that met a full receive buffer.
	Overflows uint32

	message unix.Msghdr
	vector  unix.Iovec
	from    unix.RawSockaddrInet4
	// data has one byte to spare, so that a datagram that is too long shows.
	data    [wire.MaxDatagram + 1]byte
	control []byte
}

const receiveBuffer = 1 << 20

// Listen opens the port.
func Listen() (*Socket, error) {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, fmt.Errorf("cannot open a UDP socket: %w", err)
	}
	if unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, receiveBuffer) != nil {
		// A user namespace may not force the size, so the buffer is limited by rmem_max.
		_ = unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUF, receiveBuffer)
	}
	if err := errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_BROADCAST, 1),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RXQ_OVFL, 1),
		unix.SetsockoptInt(fd, unix.IPPROTO_IP, unix.IP_PKTINFO, 1),
		unix.Bind(fd, &unix.SockaddrInet4{Port: wire.Port}),
	); err != nil {
		_ = unix.Close(fd)
		if errors.Is(err, unix.EADDRINUSE) {
			return nil, fmt.Errorf("UDP port %d is taken: stop the batmand or batlab daemon that has it (see ss -ulpn)", wire.Port)
		}
		return nil, fmt.Errorf("cannot open UDP port %d: %w", wire.Port, err)
	}
	s := &Socket{fd: fd, control: make([]byte, unix.CmsgSpace(unix.SizeofInet4Pktinfo)+unix.CmsgSpace(4))}
	s.vector.Base = &s.data[0]
	s.vector.SetLen(len(s.data))
	s.message = unix.Msghdr{Name: (*byte)(unsafe.Pointer(&s.from)), Iov: &s.vector, Iovlen: 1, Control: &s.control[0]}
	return s, nil
}

// Close frees the port.
func (s *Socket) Close() error { return unix.Close(s.fd) }

// Read returns a datagram that has arrived, whose data the next call reuses.
// Unlike [unix.Recvmsg] it allocates nothing, so junk makes no garbage.
func (s *Socket) Read() (d router.Datagram, ok bool) {
	s.message.Namelen = unix.SizeofSockaddrInet4
	s.message.SetControllen(len(s.control))
	size, _, errno := unix.RawSyscall(unix.SYS_RECVMSG, uintptr(s.fd), uintptr(unsafe.Pointer(&s.message)), 0)
	if errno != 0 {
		return d, false
	}
	d.From, d.Data = netip.AddrFrom4(s.from.Addr), s.data[:size]
	for rest := s.control[:s.message.Controllen]; len(rest) > 0; {
		header, data, remainder, err := unix.ParseOneSocketControlMessage(rest)
		if err != nil {
			break
		}
		switch rest = remainder; {
		case header.Level == unix.IPPROTO_IP && header.Type == unix.IP_PKTINFO:
			info := (*unix.Inet4Pktinfo)(unsafe.Pointer(&data[0]))
			d.Interface, d.To = int(info.Ifindex), netip.AddrFrom4(info.Addr)
		case header.Level == unix.SOL_SOCKET && header.Type == unix.SO_RXQ_OVFL:
			s.Overflows = binary.NativeEndian.Uint32(data)
		}
	}
	return d, true
}

// Broadcast sends a datagram on one interface, and fails rather than wait.
func (s *Socket) Broadcast(on router.Interface, datagram []byte) error {
	source := unix.PktInfo4(&unix.Inet4Pktinfo{Ifindex: int32(on.Index), Spec_dst: on.Address.As4()})
	return unix.Sendmsg(s.fd, datagram, source, &unix.SockaddrInet4{Port: wire.Port, Addr: on.Broadcast.As4()}, 0)
}

// Wait returns when a datagram has arrived, an interface has changed, a signal
// has come or the time is up. It reports whether an interface has changed.
func (s *Socket) Wait(w *Watcher, limit time.Duration) (changed bool) {
	files := [...]unix.PollFd{{Fd: int32(s.fd), Events: unix.POLLIN}, {Fd: int32(w.fd), Events: unix.POLLIN}}
	timeout := unix.NsecToTimespec(int64(max(limit, 0)))
	if _, err := unix.Ppoll(files[:], &timeout, nil); err != nil || files[1].Revents == 0 {
		return false
	}
	w.drain()
	return true
}
