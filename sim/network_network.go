package sim

import (
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// network is the nodes of a run, and who hears whom at this moment.
type network struct {
	networkConfig
	nodes   []*batman.Driver
	out     *batman.Output // of all nodes
	running []bool
	offline []bool   // by node: whether its uplink is down
	ports   [][]port // by node and slot
	arcs    [][]arc  // by sender: the receivers in reach
	lossy   []bool   // by sender: whether any of its arcs is
	pairs   []*pair
	byEnds  map[[2]batman.NodeID][]*pair
	// interfaces are by node. firstInterface numbers those that the variant
	// tells apart, through all nodes, and arcsOn has the arcs of each.
	interfaces     [][]batman.Interface
	firstInterface []int
	arcsOn         [][]cuedArc
	// waiting marks the interfaces of servers that do not exist until a router dials them.
	waiting []bool
	// near has a bit for each two nodes, set if they are the same or neighbours. It
	// is nil if all nodes are destinations.
	near []uint64
	// owners has the node of each routing table.
	owners []batman.NodeID
	// version counts the changes since the run began.
	version int
	// reshaped says that slots differ from those of the topology.
	reshaped bool
}

// networkConfig is what a network is built from.
type networkConfig struct {
	wiring  *wiring
	variant batman.Variant
	params  batman.Params
	// own has each node's values for the variant's own settings.
	own []batman.Values
	// loss is the chance that a reception is lost, beyond the link's own loss.
	loss float64
	// retries is how often a packet is sent again on a wireless link.
	retries int
	// destinations is how many nodes, from the first, are routed to.
	destinations int
}

// newNetwork returns a network as it is at the start of a run.
func newNetwork(c networkConfig) *network {
	p, variant := c.wiring, c.variant
	size, wires := len(p.interfaces), p.wires(variant)
	n := &network{
		running: make([]bool, size), offline: make([]bool, size), ports: make([][]port, size), arcs: make([][]arc, size), lossy: make([]bool, size),
		byEnds: map[[2]batman.NodeID][]*pair{}, networkConfig: c, out: new(batman.Output), interfaces: p.interfaces,
	}
	if n.destinations < size {
		n.near = make([]uint64, size*size/64+1)
	}
	n.numberInterfaces(variant)
	if len(p.spare) > 0 && variant.Traits().Interfaces {
		n.waiting = make([]bool, n.firstInterface[size])
		for server, first := range p.spare {
			for i := n.interfaceIndex(server, first); i < n.firstInterface[server+1]; i++ {
				n.waiting[i] = true
			}
		}
	}
	wirings := make([]batman.Wiring, size)
	for _, w := range wires {
		pair := n.addPair(w)
		for end, id := range pair.ends {
			pair.slots[end] = batman.Slot(len(n.ports[id]))
			wirings[id].Neighbours = append(wirings[id].Neighbours, n.neighbour(pair, end))
			n.ports[id] = append(n.ports[id], port{pair: pair})
		}
	}
	block := make([]arc, 2*len(wires)) // one block stays in the cache best
	for id, list := range n.ports {
		n.arcs[id], block = block[:0:len(list)], block[len(list):]
		wirings[id].Interfaces, wirings[id].Own = p.interfaces[id], c.own[id]
	}
	n.nodes = variant.NewDriversFor(n.destinations, c.params, wirings, n.out)
	n.restore()
	return n
}

// numberInterfaces gives each node a routing table for its own packets, and
// with a variant that tells interfaces apart, one more for each interface.
func (n *network) numberInterfaces(variant batman.Variant) {
	n.firstInterface = make([]int, len(n.interfaces)+1)
	for id := range n.interfaces {
		n.owners = append(n.owners, batman.NodeID(id))
	}
	for id, interfaces := range n.interfaces {
		n.firstInterface[id+1] = n.firstInterface[id] + 1
		if variant.Traits().Interfaces {
			n.firstInterface[id+1] = n.firstInterface[id] + len(interfaces)
			n.owners = append(n.owners, slices.Repeat([]batman.NodeID{batman.NodeID(id)}, len(interfaces))...)
		}
	}
	if variant.Definition().Framing != nil {
		n.arcsOn = make([][]cuedArc, n.firstInterface[len(n.interfaces)])
	}
}

func (n *network) hasInterfaceTables() bool { return len(n.owners) > len(n.ports) }

// interfacesOf returns how many of a node's interfaces the variant tells apart.
func (n *network) interfacesOf(id batman.NodeID) int {
	return n.firstInterface[id+1] - n.firstInterface[id]
}

// interfaceIndex numbers an interface among those of all nodes.
func (n *network) interfaceIndex(id batman.NodeID, iface uint8) int {
	return min(n.firstInterface[id]+int(iface), n.firstInterface[id+1]-1)
}

// neighbour returns a link as the node at one end is told of it.
func (n *network) neighbour(p *pair, end int) batman.Neighbour {
	neighbour := p.neighbour(end)
	if !n.hasInterfaceTables() {
		neighbour.Interface, neighbour.PeerInterface = 0, 0
	}
	return neighbour
}

// restore gives a network that is not reshaped its first links again.
func (n *network) restore() {
	for i, w := range n.wiring.wires(n.variant) {
		n.pairs[i].wire, n.pairs[i].blocked = w, 0
	}
	for id := range n.running {
		n.running[id], n.offline[id] = true, false
	}
	for id := range n.nodes {
		n.rewire(batman.NodeID(id))
	}
	n.version = 0
}

// between returns the links of two nodes, and makes one, unlinked, if need be.
func (n *network) between(a, b batman.NodeID) []*pair {
	w := newWire(a, b)
	if n.byEnds[w.ends] == nil {
		n.addPair(w)
	}
	return n.byEnds[w.ends]
}

func (n *network) addPair(w wire) *pair {
	p := &pair{wire: w, slots: [2]batman.Slot{batman.NoSlot, batman.NoSlot}}
	n.byEnds[w.ends], n.pairs = append(n.byEnds[w.ends], p), append(n.pairs, p)
	n.markNear(w.ends)
	return p
}

// rewire derives a node's ports and arcs from its pairs.
func (n *network) rewire(id batman.NodeID) {
	n.arcs[id], n.lossy[id] = n.arcs[id][:0], false
	for i := n.firstInterface[id]; n.arcsOn != nil && i < n.firstInterface[id+1]; i++ {
		n.arcsOn[i] = n.arcsOn[i][:0]
	}
	for s := range n.ports[id] {
		p := n.ports[id][s].pair
		if p == nil {
			continue
		}
		end := p.end(id)
		out := port{pair: p, peer: p.ends[1-end], table: tableID(p.ends[1-end])}
		if n.hasInterfaceTables() {
			out.table = n.tableOf(out.peer, p.interfaces[1-end])
		}
		if p.blocked == 0 && n.running[id] && n.running[out.peer] && p.quality[end] > 0 {
			out.open, out.twoWay, out.chance = true, p.quality[1-end] > 0, p.quality[end]*(1-n.loss)
			out.delivery = out.chance
			if medium := n.interfaces[id][p.interfaces[end]].Medium; n.retries > 0 && (medium == batman.Wifi || medium == batman.UnknownMedium) {
				out.delivery = 1 - math.Pow(1-out.chance, float64(1+n.retries))
			}
			out.perfect = out.twoWay && out.chance == 1
			out.arc = arc{out.peer, uint16(p.slots[1-end]), uint32((1 - float64(out.chance)) * math.MaxUint32)}
			out.arcIndex, n.arcs[id] = int32(len(n.arcs[id])), append(n.arcs[id], out.arc)
			if i := n.interfaceIndex(id, p.interfaces[end]); n.arcsOn != nil {
				n.arcsOn[i] = append(n.arcsOn[i], cuedArc{out.arc, n.nodes[out.peer].Cue(p.slots[1-end])})
			}
			n.lossy[id] = n.lossy[id] || out.arc.loss > 0
		}
		n.ports[id][s] = out
	}
}

func (n *network) adjacency() topology.Adjacency {
	adjacency := make(topology.Adjacency, len(n.nodes))
	for id, ports := range n.ports {
		for _, p := range ports {
			if p.twoWay {
				adjacency[id] = append(adjacency[id], int(p.peer))
			}
		}
	}
	return adjacency
}

func (n *network) undetectedLinks() int {
	undetected := 0
	for id, ports := range n.ports {
		node := n.nodes[id]
		for s := range ports {
			if node.LinkQuality(batman.Slot(s)) == 0 && ports[s].twoWay {
				undetected++
			}
		}
	}
	return undetected
}

// tableID numbers the routing tables of a network. A node's id is that of the
// table for its own packets, and the tables of interfaces follow.
type tableID uint16

// tableOf returns the table that forwards the packets that come in on an interface.
func (n *network) tableOf(id batman.NodeID, iface uint8) tableID {
	return tableID(len(n.nodes) + n.interfaceIndex(id, iface))
}

func (n *network) ownersOf(tables []tableID) (nodes []int) {
	for _, table := range tables {
		nodes = append(nodes, int(n.owners[table]))
	}
	return nodes
}

// markNear notes that two nodes are neighbours, for concerns.
func (n *network) markNear(ends [2]batman.NodeID) {
	for _, a := range ends {
		for _, b := range ends {
			if bit := int(a)*len(n.ports) + int(b); n.near != nil {
				n.near[bit/64] |= 1 << (bit % 64)
			}
		}
	}
}

// noNode stands for a node that is not known.
const noNode = batman.NodeID(batman.MaxNodes)

// areNear reports whether two nodes are the same or neighbours. It is only for a
// network in which some nodes are no destinations.
func (n *network) areNear(a, b batman.NodeID) bool {
	bit := int(a)*len(n.ports) + int(b)
	return n.near[bit/64]>>(bit%64)&1 != 0
}

// reset puts the network back to the start of a run, in the same memory if it can.
func (n *network) reset() {
	if n.reshaped {
		*n = *newNetwork(n.networkConfig)
		return
	}
	n.restore()
	for _, node := range n.nodes {
		node.Reset()
	}
}
