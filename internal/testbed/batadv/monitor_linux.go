package batadv

import (
	"encoding/binary"
	"errors"
	"fmt"
	"unsafe"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// monitor is a socket on the bridge. It gets each frame that a node sends once,
// and sends probes. System calls are slow in the guest, so it makes few.
type monitor struct {
	socket  int
	buffers [][]byte
	// loopback is a socket that sends to itself.
	loopback int
	traffic  traffic
}

func newMonitor(bridge netlink.Link) (*monitor, error) {
	const batch, frameBytes, queueBytes = 512, 1600, 32 << 20
	m := &monitor{traffic: newTraffic()}
	for range batch {
		m.buffers = append(m.buffers, make([]byte, frameBytes))
	}
	var err error
	if m.socket, err = unix.Socket(unix.AF_PACKET, unix.SOCK_RAW, 0); err != nil {
		return nil, err
	}
	if m.loopback, err = unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0); err != nil {
		return nil, err
	}
	protocol := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, etherType))
	self := &unix.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}, Port: 1}
	return m, errors.Join(
		unix.SetsockoptInt(m.socket, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, queueBytes),
		unix.Bind(m.socket, &unix.SockaddrLinklayer{Protocol: protocol, Ifindex: bridge.Attrs().Index}),
		netlink.LinkSetUp(&netlink.Device{LinkAttrs: named("lo")}),
		unix.Bind(m.loopback, self),
		unix.Connect(m.loopback, self),
	)
}

// probe returns the hop that follows each arrival, where there is one.
func (m *monitor) probe(arrivals []arrival) (tables, error) {
	var frames [][]byte
	for _, a := range arrivals {
		frames = append(frames, probe(a))
	}
	for len(frames) > 0 {
		sent, err := transfer(unix.SYS_SENDMMSG, m.socket, frames, 0)
		if err != nil {
			return nil, fmt.Errorf("sending probes: %w", err)
		}
		frames = frames[len(sent):]
	}
	if err := m.awaitProbes(); err != nil {
		return nil, err
	}
	return m.drain()
}

// awaitProbes keeps a late answer from being taken for a missing route. The
// guest has one queue for received frames, which a probe passes at most three
// times, so it is back once as many datagrams have passed in turn.
func (m *monitor) awaitProbes() error {
	const passes = 3
	datagram := []byte{0}
	for range passes {
		if _, err := unix.Write(m.loopback, datagram); err != nil {
			return err
		}
		if _, err := unix.Read(m.loopback, datagram); err != nil {
			return err
		}
	}
	return nil
}

// drain counts the frames that have been sent, and returns the probes among them.
func (m *monitor) drain() (tables, error) {
	answers := tables{}
	for {
		frames, err := transfer(unix.SYS_RECVMMSG, m.socket, m.buffers, unix.MSG_DONTWAIT)
		if err != nil && !errors.Is(err, unix.EAGAIN) {
			return nil, fmt.Errorf("reading frames: %w", err)
		}
		for _, frame := range frames {
			if a, h, ok := probeAnswer(frame); ok {
				answers[a] = h
			} else {
				m.traffic.add(frame)
			}
		}
		if len(frames) < len(m.buffers) {
			return answers, nil
		}
	}
}

// checkComplete fails if the socket has missed a frame.
func (m *monitor) checkComplete() error {
	counts, err := unix.GetsockoptTpacketStats(m.socket, unix.SOL_PACKET, unix.PACKET_STATISTICS)
	if err == nil && counts.Drops > 0 {
		return fmt.Errorf("the monitor missed %d frames", counts.Drops)
	}
	return err
}

// transfer calls sendmmsg or recvmmsg, and returns the frames that it moved.
func transfer(call uintptr, socket int, buffers [][]byte, flags uintptr) ([][]byte, error) {
	type header struct {
		unix.Msghdr
		length uint32
	}
	headers, vectors := make([]header, len(buffers)), make([]unix.Iovec, len(buffers))
	for i, buffer := range buffers {
		vectors[i].Base = &buffer[0]
		vectors[i].SetLen(len(buffer))
		headers[i].Iov, headers[i].Iovlen = &vectors[i], 1
	}
	count, _, errno := unix.Syscall6(call, uintptr(socket), uintptr(unsafe.Pointer(&headers[0])), uintptr(len(headers)), flags, 0, 0)
	if errno != 0 {
		return nil, errno
	}
	frames := make([][]byte, count)
	for i := range frames {
		frames[i] = buffers[i][:headers[i].length]
	}
	return frames, nil
}
