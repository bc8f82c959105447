package batadv

import (
	"encoding/binary"
	"errors"
	"fmt"
	"unsafe"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/batlab/batlab/internal/study/capture/packet"
)

// frameSocket gets the frames of batman-adv that reach a device.
type frameSocket struct{ fd int }

func newFrameSocket(device netlink.Link) (frameSocket, error) {
	const queueBytes = 32 << 20
	socket, err := unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return frameSocket{}, err
	}
	protocol := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, packet.EtherType))
	return frameSocket{socket}, errors.Join(
		unix.SetsockoptInt(socket, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, queueBytes),
		unix.Bind(socket, &unix.SockaddrLinklayer{Protocol: protocol, Ifindex: device.Attrs().Index}),
	)
}

// read hands on the frames that wait. Each is valid only during its call.
func (s frameSocket) read(buffers [][]byte, take func(frame []byte)) error {
	for {
		frames, err := transfer(unix.SYS_RECVMMSG, s.fd, buffers, unix.MSG_DONTWAIT)
		if err != nil && !errors.Is(err, unix.EAGAIN) {
			return fmt.Errorf("reading frames: %w", err)
		}
		for _, frame := range frames {
			take(frame)
		}
		if len(frames) < len(buffers) {
			return nil
		}
	}
}

// checkComplete fails if the socket has missed a frame.
func (s frameSocket) checkComplete() error {
	counts, err := unix.GetsockoptTpacketStats(s.fd, unix.SOL_PACKET, unix.PACKET_STATISTICS)
	if err == nil && counts.Drops > 0 {
		return fmt.Errorf("a socket missed %d frames", counts.Drops)
	}
	return err
}

func (s frameSocket) close() error { return unix.Close(s.fd) }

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
