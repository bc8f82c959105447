// Package network holds the nodes of a run and the links between them. A Wiring says
// which interfaces and links all runs start with. A Network is built from it for one
// variant, and changes as links and nodes fail.
package network

import (
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/topology"
)

// Network is the nodes of a run, and who hears whom at this moment.
type Network struct {
	Config
	Nodes   []*batman.Driver
	Out     *batman.Output // of all nodes
	Running []bool
	Offline []bool   // by node: whether its uplink is down
	Ports   [][]Port // by node and slot
	Arcs    [][]Arc  // by sender: the receivers in reach
	Lossy   []bool   // by sender: whether any of its arcs is
	Pairs   []*Pair
	ByEnds  map[[2]batman.NodeID][]*Pair
	// Interfaces are by node. FirstInterface numbers those that the variant
	// tells apart, through all nodes, and ArcsOn has the arcs of each.
	Interfaces     [][]batman.Interface
	FirstInterface []int
	ArcsOn         [][]CuedArc
	// Waiting marks the interfaces of servers that do not exist until a router dials them.
	Waiting []bool
	// Near has the bit a*len(Nodes)+b set if a and b are the same node or neighbours.
	// It is nil if all nodes are destinations.
	Near []uint64
	// Owners has the node of each routing table.
	Owners []batman.NodeID
	// Version counts the changes since the run began.
	Version int
	// reshaped says that slots differ from those of the topology.
	reshaped bool
}

// Config is what a network is built from.
type Config struct {
	Wiring  *Wiring
	Variant batman.Variant
	Params  batman.Params
	// Own has each node's values for the variant's own settings.
	Own []batman.Values
	// Loss is the chance that a reception is lost, beyond the link's own loss.
	Loss float64
	// Retries is how often a packet is sent again on a wireless link.
	Retries int
	// Destinations is how many nodes, from the first, are routed to.
	Destinations int
}

// New returns a network as it is at the start of a run.
func New(c Config) *Network {
	p, variant := c.Wiring, c.Variant
	size, wires := len(p.Interfaces), p.Wires(variant)
	n := &Network{
		Running: make([]bool, size), Offline: make([]bool, size), Ports: make([][]Port, size), Arcs: make([][]Arc, size), Lossy: make([]bool, size),
		ByEnds: map[[2]batman.NodeID][]*Pair{}, Config: c, Out: new(batman.Output), Interfaces: p.Interfaces,
	}
	if n.Destinations < size {
		n.Near = make([]uint64, size*size/64+1)
	}
	n.numberInterfaces(variant)
	if len(p.Spare) > 0 && variant.Traits().Interfaces {
		n.Waiting = make([]bool, n.FirstInterface[size])
		for server, first := range p.Spare {
			for i := n.InterfaceIndex(server, first); i < n.FirstInterface[server+1]; i++ {
				n.Waiting[i] = true
			}
		}
	}
	wirings := make([]batman.Wiring, size)
	for _, w := range wires {
		pair := n.AddPair(w)
		for end, id := range pair.Ends {
			pair.Slots[end] = batman.Slot(len(n.Ports[id]))
			wirings[id].Neighbours = append(wirings[id].Neighbours, n.neighbour(pair, end))
			n.Ports[id] = append(n.Ports[id], Port{Pair: pair})
		}
	}
	block := make([]Arc, 2*len(wires)) // one block stays in the cache best
	for id, list := range n.Ports {
		n.Arcs[id], block = block[:0:len(list)], block[len(list):]
		wirings[id].Interfaces, wirings[id].Own = p.Interfaces[id], c.Own[id]
	}
	n.Nodes = variant.NewDriversFor(n.Destinations, c.Params, wirings, n.Out)
	n.restoreLinks()
	return n
}

// numberInterfaces gives each node a routing table for its own packets, and
// with a variant that tells interfaces apart, one more for each interface.
func (n *Network) numberInterfaces(variant batman.Variant) {
	n.FirstInterface = make([]int, len(n.Interfaces)+1)
	for id := range n.Interfaces {
		n.Owners = append(n.Owners, batman.NodeID(id))
	}
	for id, interfaces := range n.Interfaces {
		n.FirstInterface[id+1] = n.FirstInterface[id] + 1
		if variant.Traits().Interfaces {
			n.FirstInterface[id+1] = n.FirstInterface[id] + len(interfaces)
			n.Owners = append(n.Owners, slices.Repeat([]batman.NodeID{batman.NodeID(id)}, len(interfaces))...)
		}
	}
	if variant.Definition().Framing != nil {
		n.ArcsOn = make([][]CuedArc, n.FirstInterface[len(n.Interfaces)])
	}
}

// HasInterfaceTables reports whether each interface has a routing table of its own.
func (n *Network) HasInterfaceTables() bool { return len(n.Owners) > len(n.Ports) }

// InterfacesOf returns how many of a node's interfaces the variant tells apart.
func (n *Network) InterfacesOf(id batman.NodeID) int {
	return n.FirstInterface[id+1] - n.FirstInterface[id]
}

// InterfaceIndex numbers an interface among those of all nodes.
func (n *Network) InterfaceIndex(id batman.NodeID, iface uint8) int {
	return min(n.FirstInterface[id]+int(iface), n.FirstInterface[id+1]-1)
}

// neighbour returns a link as the node at one end is told of it.
func (n *Network) neighbour(p *Pair, end int) batman.Neighbour {
	neighbour := p.neighbour(end)
	if !n.HasInterfaceTables() {
		neighbour.Interface, neighbour.PeerInterface = 0, 0
	}
	return neighbour
}

// restoreLinks gives a network that is not reshaped its first links again.
func (n *Network) restoreLinks() {
	for i, w := range n.Wiring.Wires(n.Variant) {
		n.Pairs[i].Wire, n.Pairs[i].Blocked = w, 0
	}
	for id := range n.Running {
		n.Running[id], n.Offline[id] = true, false
	}
	for id := range n.Nodes {
		n.rewire(batman.NodeID(id))
	}
	n.Version = 0
}

// Between returns the links of two nodes, and makes one, unlinked, if need be.
func (n *Network) Between(a, b batman.NodeID) []*Pair {
	w := NewWire(a, b)
	if n.ByEnds[w.Ends] == nil {
		n.AddPair(w)
	}
	return n.ByEnds[w.Ends]
}

// AddPair adds a link. Its nodes get slots for each other when Block first finds it
// up.
func (n *Network) AddPair(w Wire) *Pair {
	p := &Pair{Wire: w, Slots: [2]batman.Slot{batman.NoSlot, batman.NoSlot}}
	n.ByEnds[w.Ends], n.Pairs = append(n.ByEnds[w.Ends], p), append(n.Pairs, p)
	n.markNear(w.Ends)
	return p
}

// rewire derives a node's ports and arcs from its pairs.
func (n *Network) rewire(id batman.NodeID) {
	n.Arcs[id], n.Lossy[id] = n.Arcs[id][:0], false
	for i := n.FirstInterface[id]; n.ArcsOn != nil && i < n.FirstInterface[id+1]; i++ {
		n.ArcsOn[i] = n.ArcsOn[i][:0]
	}
	for s := range n.Ports[id] {
		p := n.Ports[id][s].Pair
		if p == nil {
			continue
		}
		end := p.End(id)
		out := Port{Pair: p, Peer: p.Ends[1-end], Table: TableID(p.Ends[1-end])}
		if n.HasInterfaceTables() {
			out.Table = n.TableOf(out.Peer, p.Interfaces[1-end])
		}
		if p.Blocked == 0 && n.Running[id] && n.Running[out.Peer] && p.Quality[end] > 0 {
			out.Open, out.TwoWay, out.Chance = true, p.Quality[1-end] > 0, p.Quality[end]*(1-n.Loss)
			out.Delivery = out.Chance
			if medium := n.Interfaces[id][p.Interfaces[end]].Medium; n.Retries > 0 && (medium == batman.Wifi || medium == batman.UnknownMedium) {
				out.Delivery = 1 - math.Pow(1-out.Chance, float64(1+n.Retries))
			}
			out.Perfect = out.TwoWay && out.Chance == 1
			out.Arc = Arc{out.Peer, uint16(p.Slots[1-end]), uint32((1 - float64(out.Chance)) * math.MaxUint32)}
			out.ArcIndex, n.Arcs[id] = int32(len(n.Arcs[id])), append(n.Arcs[id], out.Arc)
			if i := n.InterfaceIndex(id, p.Interfaces[end]); n.ArcsOn != nil {
				n.ArcsOn[i] = append(n.ArcsOn[i], CuedArc{out.Arc, n.Nodes[out.Peer].Cue(p.Slots[1-end])})
			}
			n.Lossy[id] = n.Lossy[id] || out.Arc.Loss > 0
		}
		n.Ports[id][s] = out
	}
}

// Adjacency returns the links that work both ways.
func (n *Network) Adjacency() topology.Adjacency {
	adjacency := make(topology.Adjacency, len(n.Nodes))
	for id, ports := range n.Ports {
		for _, p := range ports {
			if p.TwoWay {
				adjacency[id] = append(adjacency[id], int(p.Peer))
			}
		}
	}
	return adjacency
}

// UndetectedLinks counts the ends of two-way links whose node has not confirmed them.
func (n *Network) UndetectedLinks() int {
	undetected := 0
	for id, ports := range n.Ports {
		node := n.Nodes[id]
		for s := range ports {
			if node.LinkQuality(batman.Slot(s)) == 0 && ports[s].TwoWay {
				undetected++
			}
		}
	}
	return undetected
}

// TableID numbers the routing tables of a network. A node's id is that of the
// table for its own packets, and the tables of interfaces follow.
type TableID uint16

// TableOf returns the table that forwards the packets that come in on an interface.
func (n *Network) TableOf(id batman.NodeID, iface uint8) TableID {
	return TableID(len(n.Nodes) + n.InterfaceIndex(id, iface))
}

// OwnersOf returns the node of each table.
func (n *Network) OwnersOf(tables []TableID) []int {
	return lists.Map(tables, func(table TableID) int { return int(n.Owners[table]) })
}

// markNear notes that two nodes are neighbours.
func (n *Network) markNear(ends [2]batman.NodeID) {
	for _, a := range ends {
		for _, b := range ends {
			if bit := int(a)*len(n.Ports) + int(b); n.Near != nil {
				n.Near[bit/64] |= 1 << (bit % 64)
			}
		}
	}
}

// NoNode stands for a node that is not known.
const NoNode = batman.NodeID(batman.MaxNodes)

// Restore puts the network back to the start of a run, in the same memory if it can.
func (n *Network) Restore() {
	if n.reshaped {
		*n = *New(n.Config)
		return
	}
	n.restoreLinks()
	for _, node := range n.Nodes {
		node.Reset()
	}
}
