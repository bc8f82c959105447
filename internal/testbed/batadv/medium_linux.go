package batadv

import (
	"errors"
	"fmt"

	"github.com/vishvananda/netlink"

	"github.com/batlab/batlab/internal/study/capture/packet"
	"github.com/batlab/batlab/internal/testbed"
	"github.com/batlab/batlab/topology"
)

// medium is a bridge with a port for each interface, whose filter says who hears whom.
type medium struct {
	bridge *netlink.Bridge
	// devices are those that the nodes are given.
	devices map[port]netlink.Link
}

func newMedium(n *network) (*medium, error) {
	m := &medium{&netlink.Bridge{LinkAttrs: named("air"), MulticastSnooping: new(false)}, map[port]netlink.Link{}}
	if err := errors.Join(netlink.LinkAdd(m.bridge), netlink.SetPromiscOn(m.bridge), netlink.LinkSetUp(m.bridge)); err != nil {
		return nil, fmt.Errorf("making the bridge: %w", err)
	}
	for node := range n.Nodes {
		for _, p := range n.ports(node) {
			device, err := m.newDevice(n.Case, p)
			if err != nil {
				return nil, fmt.Errorf("making interface %d of node %q: %w", p.index, n.Nodes[node].Name, err)
			}
			m.devices[p] = device
		}
	}
	return m, setDelivery(n.delivery)
}

// number tells the bridge's ports apart.
func (p port) number() int { return p.node<<8 | p.index }

func (p port) name(kind string) string { return fmt.Sprintf("%s%d-%d", kind, p.node, p.index) }

func named(name string) netlink.LinkAttrs {
	attributes := netlink.NewLinkAttrs()
	attributes.Name = name
	return attributes
}

func (m *medium) newDevice(c Case, p port) (netlink.Link, error) {
	if c.isDummy(p) {
		dummy := &netlink.Dummy{LinkAttrs: named(p.name("dummy"))}
		dummy.HardwareAddr = p.address()
		return dummy, netlink.LinkAdd(dummy)
	}
	bridgePort := &netlink.Veth{LinkAttrs: named(fmt.Sprint("port", p.number())), PeerName: p.name("veth")}
	bridgePort.MasterIndex = m.bridge.Index
	if err := errors.Join(netlink.LinkAdd(bridgePort), netlink.LinkSetUp(bridgePort)); err != nil {
		return nil, err
	}
	device, err := netlink.LinkByName(bridgePort.PeerName)
	if i := c.Nodes[p.node].Interfaces[p.index]; err == nil && i.Tunnel {
		device, err = tunnelBeside(device, p)
	} else if err == nil && i.HalfDuplex {
		device, err = halfDuplexBefore(device, p, i.Mbit)
	}
	if err != nil {
		return nil, err
	}
	return device, netlink.LinkSetHardwareAddr(device, p.address())
}

// setDelivery replaces all links of the medium. None carries a probe.
func setDelivery(delivery map[hop]float64) error {
	var links []topology.Link
	for h, chance := range delivery {
		links = append(links, topology.Link{From: h.from.number(), To: h.to.number(), Quality: chance})
	}
	dropProbes := fmt.Sprintf("@ll,%d,8 %d drop", 8*packet.EthernetBytes, typePing)
	return run("nft", testbed.BridgeRules(links, dropProbes))
}
