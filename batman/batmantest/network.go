package batmantest

import (
	"math/rand/v2"
	"slices"

	"github.com/batlab/batlab/batman"
)

// network is a few nodes, and the messages on their way to each.
type network struct {
	variant batman.Variant
	params  batman.Params
	random  *rand.Rand
	wirings []batman.Wiring
	nodes   []*batman.Driver
	out     batman.Output
	inboxes [][]batman.Arrival
}

func newNetwork(v batman.Variant, random *rand.Rand) *network {
	size, numbers, interfaces := 2+random.IntN(4), 4+random.IntN(18), 1
	n := &network{variant: v, random: random, wirings: make([]batman.Wiring, size), inboxes: make([][]batman.Arrival, size)}
	n.params = batman.Params{SeqRange: numbers, Window: 1 + random.IntN(numbers/2), TTL: 2 + random.IntN(5), LinkTimeout: 1 + random.IntN(6)}
	if random.IntN(4) == 0 {
		n.params.SeqRange, n.params.Window = 1<<16, batman.MaxWindow
	}
	if v.Traits().Interfaces {
		interfaces += random.IntN(3)
	}
	for a := range n.wirings {
		for range interfaces {
			n.wirings[a].Interfaces = append(n.wirings[a].Interfaces, batman.Interface{Medium: batman.Medium(random.IntN(4))})
		}
		for b := range a {
			if b == a-1 || random.IntN(2) == 0 {
				here, there := uint8(random.IntN(interfaces)), uint8(random.IntN(interfaces))
				n.join(a, b, here, there)
				n.join(b, a, there, here)
			}
		}
	}
	n.nodes = v.NewDrivers(n.params, n.wirings, &n.out)
	return n
}

func (n *network) join(node, peer int, here, there uint8) {
	neighbour := batman.Neighbour{ID: batman.NodeID(peer), Interface: here, PeerInterface: there, Rate: 1000 << n.random.IntN(8)}
	n.wirings[node].Neighbours = append(n.wirings[node].Neighbours, neighbour)
}

// step lets one random thing happen at a node.
func (n *network) step(node *batman.Driver) error {
	inbox, timers := &n.inboxes[node.ID()], len(n.variant.Definition().Timers)
	switch chance := n.random.IntN(200); {
	case chance == 0:
		node.Restart()
		return nil
	case chance == 1:
		for range n.random.IntN(2 * batman.ForgetAges) {
			node.Age()
		}
		return nil
	case chance == 2:
		s := batman.Slot(n.random.IntN(node.Slots()))
		node.RemoveNeighbour(s)
		node.AddNeighbour(n.wirings[node.ID()].Neighbours[s])
		return nil
	case len(*inbox) > 0 && chance > 10:
		i := n.random.IntN(min(len(*inbox), 3))
		arrival := (*inbox)[i]
		*inbox = slices.Delete(*inbox, i, i+1)
		if err := n.checkReception(node, n.altered(arrival)); err != nil {
			return err
		}
	case timers > 0 && chance%2 == 0:
		node.Tick(n.random.IntN(timers))
	default:
		node.Originate()
	}
	return n.broadcast(node)
}

// altered sometimes changes a message, as a restart or a long way can.
func (n *network) altered(a batman.Arrival) batman.Arrival {
	switch n.random.IntN(30) {
	case 0:
		a.Seq = batman.Seq(n.random.IntN(n.params.SeqRange))
	case 1:
		a.TTL = 1
	case 2:
		a.Quality = uint8(n.random.IntN(int(a.Quality) + 1))
	}
	return a
}

// broadcast delivers most of what a node has just sent.
func (n *network) broadcast(sender *batman.Driver) error {
	for _, m := range n.out.Sent {
		if err := n.checkMessage(m); err != nil {
			return err
		}
		for id, w := range n.wirings {
			for s, neighbour := range w.Neighbours {
				if neighbour.ID == sender.ID() && neighbour.PeerInterface == m.Interface && m.Reaches(batman.NodeID(id)) && n.random.IntN(10) > 0 {
					n.inboxes[id] = append(n.inboxes[id], batman.Arrival{OGM: m, From: uint32(s)})
				}
			}
		}
	}
	return nil
}
