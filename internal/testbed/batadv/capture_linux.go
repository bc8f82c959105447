package batadv

import (
	"encoding/binary"
	"errors"
	"fmt"
	"unsafe"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// capture is a socket that gets the frames of batman-adv that reach a device.
type capture struct{ socket int }

func newCapture(device netlink.Link) (capture, error) {
	const queueBytes = 32 << 20
	socket, err := unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return capture{}, err
	}
	protocol := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, etherType))
	return capture{socket}, errors.Join(
		unix.SetsockoptInt(socket, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, queueBytes),
		unix.Bind(socket, &unix.SockaddrLinklayer{Protocol: protocol, Ifindex: device.Attrs().Index}),
	)
}

// read hands on the frames that wait. Each is valid only during its call.
func (c capture) read(buffers [][]byte, take func(frame []byte)) error {
	for {
		frames, err := transfer(unix.SYS_RECVMMSG, c.socket, buffers, unix.MSG_DONTWAIT)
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
func (c capture) checkComplete() error {
	counts, err := unix.GetsockoptTpacketStats(c.socket, unix.SOL_PACKET, unix.PACKET_STATISTICS)
	if err == nil && counts.Drops > 0 {
		return fmt.Errorf("a capture missed %d frames", counts.Drops)
	}
	return err
}

func (c capture) close() error { return unix.Close(c.socket) }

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
