package batadv

import (
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/mdlayher/genetlink"
	message "github.com/mdlayher/netlink"
	"github.com/vishvananda/netlink"
)

// These are facts of the kernel's batman_adv.h.
const (
	commandGetOriginators = 8
	commandGetGateways    = 10
	commandSetMesh        = 15
	commandSetInterface   = 16

	attributeMesh               = 3
	attributeInterface          = 6
	attributeOriginator         = 9
	attributeBest               = 22
	attributeNeighbour          = 24
	attributeTQ                 = 25
	attributeThroughput         = 26
	attributeRouter             = 29
	attributeLoopAvoidance      = 46
	attributeBandwidthDown      = 49
	attributeBandwidthUp        = 50
	attributeGatewayMode        = 51
	attributeGatewayClass       = 52
	attributeHopPenalty         = 53
	attributeNetworkCoding      = 56
	attributeInterval           = 57
	attributeThroughputOverride = 59

	gatewayClient, gatewayServer = 1, 2
)

// module runs a mesh interface of batman-adv for each node.
type module struct {
	network *network
	devices map[port]netlink.Link
	conn    *genetlink.Conn
	family  genetlink.Family
	meshes  map[int]netlink.Link
}

func newModule(n *network, devices map[port]netlink.Link) (*module, error) {
	if err := os.WriteFile("/sys/module/batman_adv/parameters/routing_algo", []byte(n.Algorithm), 0); err != nil {
		return nil, err
	}
	conn, err := genetlink.Dial(&message.Config{MessageBufferSize: 32 << 10})
	if err != nil {
		return nil, err
	}
	family, err := conn.GetFamily("batadv")
	return &module{n, devices, conn, family, map[int]netlink.Link{}}, err
}

// start starts a node afresh.
func (m *module) start(node int) error {
	if old, ran := m.meshes[node]; ran {
		if err := errors.Join(m.stop(node), netlink.LinkDel(old)); err != nil {
			return err
		}
	}
	mesh := &netlink.GenericLink{LinkAttrs: named(port{node: node}.name("bat")), LinkType: "batadv"}
	if err := netlink.LinkAdd(mesh); err != nil {
		return err
	}
	m.meshes[node] = mesh
	_, err := m.ask(node, commandSetMesh, message.Acknowledge, func(a *message.AttributeEncoder) {
		a.Uint8(attributeHopPenalty, m.network.HopPenalty)
		a.Uint32(attributeInterval, uint32(math.Round(m.network.Interval*1000)))
		a.Uint8(attributeLoopAvoidance, 0)
		a.Uint8(attributeNetworkCoding, 0)
	})
	if m.network.Gluon {
		err = errors.Join(err, m.setGatewayMode(node), m.addClientBridge(node))
	}
	for _, p := range m.network.ports(node) {
		err = errors.Join(err, m.attach(p))
	}
	return errors.Join(err, netlink.LinkSetUp(mesh))
}

func (m *module) setGatewayMode(node int) error {
	// The module counts bandwidth in steps of 0.1 Mbit/s.
	const bandwidth, gluonGatewayClass = 1000 * 10, 20
	_, err := m.ask(node, commandSetMesh, message.Acknowledge, func(a *message.AttributeEncoder) {
		if m.network.Nodes[node].Server {
			a.Uint8(attributeGatewayMode, gatewayServer)
			a.Uint32(attributeBandwidthDown, bandwidth)
			a.Uint32(attributeBandwidthUp, bandwidth)
		} else {
			a.Uint8(attributeGatewayMode, gatewayClient)
			a.Uint32(attributeGatewayClass, gluonGatewayClass)
		}
	})
	return err
}

// addClientBridge makes the node announce one more VLAN in its OGMs, as Gluon's do.
func (m *module) addClientBridge(node int) error {
	bridge := &netlink.Bridge{LinkAttrs: named(port{node: node}.name("client"))}
	return errors.Join(netlink.LinkAdd(bridge), netlink.LinkSetMaster(m.meshes[node], bridge), netlink.LinkSetUp(bridge))
}

func (m *module) attach(p port) error {
	device, settings := m.devices[p], m.network.Nodes[p.node].Interfaces[p.index]
	// IV would be deaf for an interval on a device that came up after it was added.
	if err := errors.Join(netlink.LinkSetUp(device), netlink.LinkSetMaster(device, m.meshes[p.node])); err != nil {
		return err
	}
	_, err := m.ask(p.node, commandSetInterface, message.Acknowledge, func(a *message.AttributeEncoder) {
		a.Uint32(attributeInterface, uint32(device.Attrs().Index))
		a.Uint8(attributeHopPenalty, settings.HopPenalty)
		// With an override, the module never asks the device for its duplex.
		if !settings.HalfDuplex {
			a.Uint32(attributeThroughputOverride, uint32(math.Round(settings.Mbit*10)))
		}
	})
	return err
}

func (m *module) stop(node int) (err error) {
	for _, p := range m.network.ports(node) {
		err = errors.Join(err, netlink.LinkSetDown(m.devices[p]))
	}
	return err
}

func (m *module) ask(node int, command uint8, flags message.HeaderFlags, encode func(*message.AttributeEncoder)) ([]genetlink.Message, error) {
	attributes := message.NewAttributeEncoder()
	attributes.Uint32(attributeMesh, uint32(m.meshes[node].Attrs().Index))
	encode(attributes)
	data, err := attributes.Encode()
	if err != nil {
		return nil, err
	}
	request := genetlink.Message{Header: genetlink.Header{Command: command, Version: m.family.Version}, Data: data}
	answers, err := m.conn.Execute(request, m.family.ID, message.Request|flags)
	if err != nil {
		return nil, fmt.Errorf("command %d to node %q: %w", command, m.network.Nodes[node].Name, err)
	}
	return answers, nil
}
