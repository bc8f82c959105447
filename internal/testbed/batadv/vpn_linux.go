package batadv

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

const (
	fastdProgram = "fastd"
	fastdLog     = "/run/fastd.log"
)

// vpn runs a fastd for each tap, over the guest's loopback.
type vpn struct {
	network  *network
	loopback netlink.Link
	daemons  map[int]*os.Process
	log      *os.File
	// unread is the end of the log, until it makes a whole line.
	unread bytes.Buffer
}

// newVPN returns once each router has the server that the case gives it.
func newVPN(n *network, devices map[port]netlink.Link) (*vpn, error) {
	v := &vpn{network: n, daemons: map[int]*os.Process{}}
	var err error
	if v.loopback, err = netlink.LinkByName("lo"); err != nil {
		return nil, err
	}
	first := n.firstTunnels()
	if err := v.block(func(t tunnel) bool { return !slices.Contains(first, t) }); err != nil {
		return nil, err
	}
	if err := v.startDaemons(devices); err != nil {
		return nil, fmt.Errorf("starting fastd: %w", err)
	}
	if err := v.await(first); err != nil {
		return nil, err
	}
	return v, v.unblockAll()
}

func (v *vpn) startDaemons(devices map[port]netlink.Link) error {
	// Servers come first, as a lost handshake is repeated only after 20 s.
	nodes := slices.Concat(v.network.servers(), v.network.uplinkRouters())
	keys := map[int]fastdKeys{}
	for _, node := range nodes {
		output, err := exec.Command(fastdProgram, "--generate-key").Output()
		if err != nil {
			return fmt.Errorf("generating a key: %w", err)
		}
		if keys[node], err = parseFastdKeys(string(output)); err != nil {
			return err
		}
	}
	log, err := os.OpenFile(fastdLog, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	defer log.Close()
	for _, node := range nodes {
		tap, path := v.network.tapOf(node), fmt.Sprintf("/run/fastd%d.conf", node)
		if err := os.WriteFile(path, []byte(fastdConfig(v.network.Case, node, devices[tap].Attrs().Name, keys)), 0o600); err != nil {
			return err
		}
		cmd := exec.Command(fastdProgram, "--config", path)
		cmd.Stderr = log
		if err := cmd.Start(); err != nil {
			return err
		}
		v.daemons[node] = cmd.Process
	}
	v.log, err = os.Open(fastdLog)
	return err
}

func (v *vpn) await(tunnels []tunnel) error {
	const patience, pause = time.Minute, 250 * time.Millisecond
	start := time.Now()
	for _, t := range tunnels {
		for !v.network.established(t) {
			if time.Since(start) > patience {
				return withFastdLog(fmt.Errorf("%q got no tunnel to %q within %v", v.network.Nodes[t.router].Name, v.network.Nodes[t.server].Name, patience))
			}
			time.Sleep(pause)
			if err := errors.Join(v.readSessions(), v.checkRunning()); err != nil {
				return err
			}
		}
	}
	return nil
}

// readSessions brings the network up to date with the log.
func (v *vpn) readSessions() error {
	if _, err := v.unread.ReadFrom(v.log); err != nil {
		return fmt.Errorf("reading fastd's log: %w", err)
	}
	whole := v.unread.Next(bytes.LastIndexByte(v.unread.Bytes(), '\n') + 1)
	for line := range strings.Lines(string(whole)) {
		v.network.noteSession(line)
	}
	return nil
}

// block drops the datagrams of the chosen tunnels as they arrive, so that their
// sender sees no error. Nothing may be blocked yet.
func (v *vpn) block(chosen func(tunnel) bool) error {
	err := netlink.QdiscAdd(hooksOf(v.loopback))
	for _, router := range v.network.uplinkRouters() {
		for _, server := range v.network.servers() {
			if chosen(tunnel{router, server}) {
				err = errors.Join(err, v.drop(router, server), v.drop(server, router))
			}
		}
	}
	if err != nil {
		return fmt.Errorf("blocking tunnels: %w", err)
	}
	return nil
}

func (v *vpn) unblockAll() error { return netlink.QdiscDel(hooksOf(v.loopback)) }

func (v *vpn) drop(from, to int) error {
	const sourceAt, destinationAt = 12, 16
	address := func(at int32, node int) netlink.TcU32Key {
		return netlink.TcU32Key{Off: at, Mask: 0xffffffff, Val: binary.BigEndian.Uint32(fastdAddress(node).Addr().AsSlice())}
	}
	shoot := &netlink.GenericAction{ActionAttrs: netlink.ActionAttrs{Action: netlink.TC_ACT_SHOT}}
	return addFilter(v.loopback, netlink.HANDLE_MIN_INGRESS, shoot, address(sourceAt, from), address(destinationAt, to))
}

// fail blocks the tunnels that have failed, and ends the fastd of stopped nodes.
func (v *vpn) fail() error {
	err := v.block(v.network.blocked)
	for node, daemon := range v.daemons {
		if !v.network.running[node] {
			err = errors.Join(err, daemon.Kill())
			delete(v.daemons, node)
		}
	}
	return err
}

// checkRunning keeps a crash of fastd from being recorded as an outage.
func (v *vpn) checkRunning() error {
	for node, daemon := range v.daemons {
		ended, err := unix.Wait4(daemon.Pid, nil, unix.WNOHANG, nil)
		if err != nil {
			return fmt.Errorf("asking after the fastd of %q: %w", v.network.Nodes[node].Name, err)
		}
		if ended != 0 {
			return withFastdLog(fmt.Errorf("the fastd of %q has ended", v.network.Nodes[node].Name))
		}
	}
	return nil
}

func withFastdLog(cause error) error {
	log, err := os.ReadFile(fastdLog)
	return fmt.Errorf("%w\n%s", errors.Join(cause, err), log)
}
