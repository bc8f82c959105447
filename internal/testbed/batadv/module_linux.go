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
	commandSetMesh        = 15
	commandSetInterface   = 16

	attributeMesh               = 3
	attributeInterface          = 6
	attributeOriginator         = 9
	attributeBest               = 22
	attributeNeighbour          = 24
	attributeTQ                 = 25
	attributeThroughput         = 26
	attributeLoopAvoidance      = 46
	attributeHopPenalty         = 53
	attributeNetworkCoding      = 56
	attributeInterval           = 57
	attributeThroughputOverride = 59
)

// module runs a mesh interface of batman-adv for each node.
type module struct {
	network *network
	plugs   map[port]plug
	conn    *genetlink.Conn
	family  genetlink.Family
	meshes  map[int]netlink.Link
}

func newModule(n *network, plugs map[port]plug) (*module, error) {
	if err := os.WriteFile("/sys/module/batman_adv/parameters/routing_algo", []byte(n.Algorithm), 0); err != nil {
		return nil, err
	}
	conn, err := genetlink.Dial(&message.Config{MessageBufferSize: 32 << 10})
	if err != nil {
		return nil, err
	}
	family, err := conn.GetFamily("batadv")
	return &module{n, plugs, conn, family, map[int]netlink.Link{}}, err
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
	for _, p := range m.network.ports(node) {
		err = errors.Join(err, m.attach(p))
	}
	return errors.Join(err, netlink.LinkSetUp(mesh))
}

func (m *module) attach(p port) error {
	device, settings := m.plugs[p].device, m.network.Nodes[p.node].Interfaces[p.index]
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
		err = errors.Join(err, netlink.LinkSetDown(m.plugs[p].device))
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

// readDefaultTable adds a node's routes to the primary interfaces of the others.
func (m *module) readDefaultTable(node int, routes map[pair]listedRoute) error {
	rows, err := m.ask(node, commandGetOriginators, message.Dump, func(*message.AttributeEncoder) {})
	if err != nil {
		return err
	}
	for _, row := range rows {
		a, err := message.NewAttributeDecoder(row.Data)
		if err != nil {
			return err
		}
		var route listedRoute
		var originator port
		best := false
		for a.Next() {
			switch a.Type() {
			case attributeOriginator:
				originator = portAt(a.Bytes())
			case attributeNeighbour:
				route.next = portAt(a.Bytes()).node
			case attributeTQ:
				route.score = float64(a.Uint8())
			case attributeThroughput:
				route.score = float64(a.Uint32())
			case attributeBest:
				best = true
			}
		}
		if err := a.Err(); err != nil {
			return err
		}
		if best && originator.index == 0 {
			routes[pair{node, originator.node}] = route
		}
	}
	return nil
}
