package batadv

import (
	"errors"
	"fmt"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// halfDuplexBefore returns a tap device whose frames pass through a veth, as
// only a tap can be told what speed and duplex to report.
func halfDuplexBefore(veth netlink.Link, p port, mbit float64) (netlink.Link, error) {
	// The open queue is never read, but gives the device a carrier.
	tap := &netlink.Tuntap{LinkAttrs: named(p.name("tap")), Mode: netlink.TUNTAP_MODE_TAP, Queues: 1, Flags: netlink.TUNTAP_DEFAULTS}
	if err := addTapBehind(veth, tap); err != nil {
		return nil, err
	}
	return tap, errors.Join(
		run("ethtool", "-s", tap.Name, "speed", fmt.Sprintf("%.0f", mbit), "duplex", "half"),
		// tcpdump on the tap would miss frames that were redirected.
		addFilter(tap, netlink.HANDLE_MIN_EGRESS, mirror(veth)),
	)
}

// tunnelBeside returns a tap device for fastd to open. The veth has no links, and
// serves the monitor: it brings probes, takes their answers before fastd can see
// them, and gets a copy of all other frames that the tap sends.
func tunnelBeside(veth netlink.Link, p port) (netlink.Link, error) {
	tap := &netlink.Tuntap{LinkAttrs: named(p.name("tap")), Mode: netlink.TUNTAP_MODE_TAP, Flags: netlink.TUNTAP_NO_PI}
	if err := addTapBehind(veth, tap); err != nil {
		return nil, err
	}
	return tap, errors.Join(
		addFilter(tap, netlink.HANDLE_MIN_EGRESS, redirection(veth, netlink.TCA_EGRESS_REDIR), netlink.TcU32Key{Mask: 0xff << 24, Val: typePing << 24}),
		addFilter(tap, netlink.HANDLE_MIN_EGRESS, mirror(veth)),
	)
}

// addTapBehind makes a tap that receives all that a veth does.
func addTapBehind(veth netlink.Link, tap *netlink.Tuntap) error {
	if err := netlink.LinkAdd(tap); err != nil {
		return err
	}
	return errors.Join(
		netlink.QdiscAdd(hooksOf(tap)),
		netlink.QdiscAdd(hooksOf(veth)),
		addFilter(veth, netlink.HANDLE_MIN_INGRESS, redirection(tap, netlink.TCA_INGRESS_REDIR)),
		netlink.LinkSetUp(veth),
	)
}

func redirection(to netlink.Link, direction netlink.MirredAct) *netlink.MirredAction {
	action := netlink.NewMirredAction(to.Attrs().Index)
	action.MirredAction = direction
	return action
}

func mirror(to netlink.Link) *netlink.MirredAction {
	action := redirection(to, netlink.TCA_EGRESS_MIRROR)
	action.Action = netlink.TC_ACT_PIPE
	return action
}

// hooksOf returns the queueing discipline that lets a device have filters.
func hooksOf(device netlink.Link) netlink.Qdisc {
	return &netlink.Clsact{QdiscAttrs: netlink.QdiscAttrs{LinkIndex: device.Attrs().Index, Handle: netlink.MakeHandle(0xffff, 0), Parent: netlink.HANDLE_CLSACT}}
}

// addFilter acts on the frames that match all keys, unless an earlier filter has.
// A key's offset counts from the end of the Ethernet header.
func addFilter(device netlink.Link, hook uint32, action netlink.Action, keys ...netlink.TcU32Key) error {
	filter := &netlink.U32{
		FilterAttrs: netlink.FilterAttrs{LinkIndex: device.Attrs().Index, Parent: hook, Priority: 1, Protocol: unix.ETH_P_ALL},
		Actions:     []netlink.Action{action},
	}
	if len(keys) > 0 {
		filter.Sel = &netlink.TcU32Sel{Flags: netlink.TC_U32_TERMINAL, Keys: keys}
	}
	return netlink.FilterAdd(filter)
}
