package batadv

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"

	"github.com/google/nftables"
	"github.com/google/nftables/expr"
	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// medium is a bridge with a port for each interface, whose filter says who hears whom.
type medium struct {
	bridge *netlink.Bridge
	filter *nftables.Conn
	plugs  map[port]plug
	// delivery is what the filter now holds.
	delivery map[hop]float64
}

// plug is an interface's place in the medium. A dummy has only its device.
type plug struct {
	device, bridgePort netlink.Link
	// chain judges the frames that the device sends.
	chain *nftables.Chain
}

func newMedium(n *network) (*medium, error) {
	m := &medium{bridge: &netlink.Bridge{LinkAttrs: named("air"), MulticastSnooping: new(false)}, plugs: map[port]plug{}}
	var err error
	if m.filter, err = nftables.New(nftables.AsLasting()); err != nil {
		return nil, err
	}
	if err := errors.Join(netlink.LinkAdd(m.bridge), netlink.SetPromiscOn(m.bridge), netlink.LinkSetUp(m.bridge)); err != nil {
		return nil, fmt.Errorf("making the bridge: %w", err)
	}
	forward := m.filter.AddChain(&nftables.Chain{
		Table: m.filter.AddTable(&nftables.Table{Family: nftables.TableFamilyBridge, Name: "air"}),
		Name:  "forward", Type: nftables.ChainTypeFilter, Hooknum: nftables.ChainHookForward,
		Priority: nftables.ChainPriorityFilter, Policy: new(nftables.ChainPolicyDrop),
	})
	m.filter.AddRule(&nftables.Rule{Table: forward.Table, Chain: forward, Exprs: []expr.Any{
		&expr.Payload{DestRegister: 1, Base: expr.PayloadBaseLLHeader, Offset: ethernetBytes, Len: 1},
		&expr.Cmp{Op: expr.CmpOpEq, Register: 1, Data: []byte{typePing}},
		&expr.Verdict{Kind: expr.VerdictDrop},
	}})
	for node := range n.Nodes {
		for _, p := range n.ports(node) {
			if n.isDummy(p) {
				err = m.addDummy(p)
			} else {
				err = m.addPlug(p, n.Nodes[node].Interfaces[p.index], forward)
			}
			if err != nil {
				return nil, fmt.Errorf("making interface %d of node %q: %w", p.index, n.Nodes[node].Name, err)
			}
		}
	}
	return m, m.setDelivery(n.delivery)
}

func (p port) name(kind string) string { return fmt.Sprintf("%s%d-%d", kind, p.node, p.index) }

func named(name string) netlink.LinkAttrs {
	attributes := netlink.NewLinkAttrs()
	attributes.Name = name
	return attributes
}

func (m *medium) addDummy(p port) error {
	dummy := &netlink.Dummy{LinkAttrs: named(p.name("dummy"))}
	dummy.HardwareAddr = p.address()
	m.plugs[p] = plug{device: dummy}
	return netlink.LinkAdd(dummy)
}

func (m *medium) addPlug(p port, i Interface, forward *nftables.Chain) error {
	bridgePort := &netlink.Veth{LinkAttrs: named(p.name("port")), PeerName: p.name("veth")}
	bridgePort.MasterIndex = m.bridge.Index
	if err := errors.Join(netlink.LinkAdd(bridgePort), netlink.LinkSetUp(bridgePort)); err != nil {
		return err
	}
	device, err := netlink.LinkByName(bridgePort.PeerName)
	if err == nil && i.Tunnel {
		device, err = tunnelBeside(device, p)
	} else if err == nil && i.HalfDuplex {
		device, err = halfDuplexBefore(device, p, i.Mbit)
	}
	if err != nil {
		return err
	}
	chain := m.filter.AddChain(&nftables.Chain{Table: forward.Table, Name: bridgePort.Name})
	m.addRule(forward, expr.MetaKeyIIF, bridgePort, &expr.Verdict{Kind: expr.VerdictGoto, Chain: chain.Name})
	m.plugs[p] = plug{device, bridgePort, chain}
	return errors.Join(m.filter.Flush(), netlink.LinkSetHardwareAddr(device, p.address()))
}

// setDelivery rewrites the chains of the senders whose links have changed.
func (m *medium) setDelivery(delivery map[hop]float64) error {
	const steps = 10000
	for from, sender := range m.plugs {
		changed := false
		for to := range m.plugs {
			changed = changed || delivery[hop{from, to}] != m.delivery[hop{from, to}]
		}
		if !changed {
			continue
		}
		m.filter.FlushChain(sender.chain)
		for h, chance := range delivery {
			if h.from == from {
				m.addRule(sender.chain, expr.MetaKeyOIF, m.plugs[h.to].bridgePort,
					&expr.Numgen{Register: 1, Modulus: steps, Type: unix.NFT_NG_RANDOM},
					&expr.Byteorder{SourceRegister: 1, DestRegister: 1, Op: expr.ByteorderHton, Len: 4, Size: 4},
					&expr.Cmp{Op: expr.CmpOpLt, Register: 1, Data: binary.BigEndian.AppendUint32(nil, uint32(math.Round(chance*steps)))},
					&expr.Verdict{Kind: expr.VerdictAccept})
			}
		}
		if err := m.filter.Flush(); err != nil {
			return fmt.Errorf("setting links: %w", err)
		}
	}
	m.delivery = maps.Clone(delivery)
	return nil
}

// addRule adds a rule for the frames that come from a bridge port, or go to it.
func (m *medium) addRule(chain *nftables.Chain, side expr.MetaKey, bridgePort netlink.Link, rest ...expr.Any) {
	match := []expr.Any{
		&expr.Meta{Key: side, Register: 1},
		&expr.Cmp{Op: expr.CmpOpEq, Register: 1, Data: binary.NativeEndian.AppendUint32(nil, uint32(bridgePort.Attrs().Index))},
	}
	m.filter.AddRule(&nftables.Rule{Table: chain.Table, Chain: chain, Exprs: append(match, rest...)})
}
