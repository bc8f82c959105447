package batadv

import (
	"errors"
	"fmt"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/batlab/batlab/internal/base/lists"
)

// monitor is a socket on the bridge. It gets each frame that a node sends once,
// and sends probes. System calls are slow in the guest, so it makes few.
type monitor struct {
	frameSocket
	buffers [][]byte
	// entrance is the index of an interface that every node has on the bridge.
	entrance int
	// loopback is a socket that sends to itself.
	loopback int
	// receivers are sockets on the interfaces whose heard frames are counted too.
	receivers map[port]frameSocket
	traffic   traffic
}

func newMonitor(bridge netlink.Link, entrance int) (*monitor, error) {
	const batch, frameBytes = 512, 1600
	m := &monitor{entrance: entrance, traffic: newTraffic()}
	for range batch {
		m.buffers = append(m.buffers, make([]byte, frameBytes))
	}
	var err error
	if m.frameSocket, err = newFrameSocket(bridge); err != nil {
		return nil, err
	}
	if m.loopback, err = unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0); err != nil {
		return nil, err
	}
	self := &unix.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}, Port: 1}
	return m, errors.Join(
		netlink.LinkSetUp(&netlink.Device{LinkAttrs: named("lo")}),
		unix.Bind(m.loopback, self),
		unix.Connect(m.loopback, self),
	)
}

// probe returns the hop that follows each arrival, where there is one.
func (m *monitor) probe(arrivals []arrival) (tables, error) {
	frames := lists.Map(arrivals, func(a arrival) []byte { return probe(a, m.entrance) })
	for len(frames) > 0 {
		sent, err := transfer(unix.SYS_SENDMMSG, m.fd, frames, 0)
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

// awaitProbes keeps a late answer from being taken for a missing route. The guest
// has one queue for received frames, which a probe and its answer pass at most three
// times. So all answers are in once three datagrams have passed it, one after another.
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

// drain counts the frames that have been sent and heard, and returns the probes among them.
func (m *monitor) drain() (tables, error) {
	answers := tables{}
	err := m.read(m.buffers, func(frame []byte) {
		if a, h, ok := probeAnswer(frame); ok {
			answers[a] = h
		} else {
			m.traffic.add(frame)
		}
	})
	for at, socket := range m.receivers {
		err = errors.Join(err, socket.read(m.buffers, func(frame []byte) { m.traffic.addHeard(at, frame) }))
	}
	return answers, err
}

// countAnew forgets the traffic so far.
func (m *monitor) countAnew() error {
	_, err := m.drain()
	m.traffic = newTraffic()
	return err
}
