package network

import "github.com/batlab/batlab/batman"

// Block adds or removes one cause for a link to be down.
func (n *Network) Block(p *Pair, why Cause, down bool) {
	p.Blocked &^= why
	if down {
		p.Blocked |= why
	}
	n.update(p)
}

// update takes in a change to a pair. Nodes that meet get slots for each other.
func (n *Network) update(p *Pair) {
	n.Version++
	if p.Slots[0] == batman.NoSlot {
		n.reshaped = true
		if p.Blocked != 0 {
			return
		}
		for end, id := range p.Ends {
			p.Slots[end] = n.Nodes[id].AddNeighbour(n.neighbour(p, end))
			if int(p.Slots[end]) == len(n.Ports[id]) {
				n.Ports[id] = append(n.Ports[id], Port{})
			}
			n.Ports[id][p.Slots[end]].Pair = p
			if n.Waiting != nil {
				n.Waiting[n.InterfaceIndex(id, p.Interfaces[end])] = false
			}
		}
	}
	n.rewire(p.Ends[0])
	n.rewire(p.Ends[1])
}

// SetRunning stops or starts a node. A stopped node neither sends nor hears.
func (n *Network) SetRunning(id batman.NodeID, running bool) {
	n.Version++
	n.Running[id] = running
	n.rewire(id)
	for _, p := range n.Ports[id] {
		if p.Pair != nil {
			n.rewire(p.Peer)
		}
	}
}

// SetOffline cuts all VPN links of a node, or lets them work again.
func (n *Network) SetOffline(id batman.NodeID, offline bool) {
	n.Offline[id] = offline
	for _, p := range n.Pairs {
		if p.VPN && (p.Ends[0] == id || p.Ends[1] == id) {
			n.Block(p, byUplink, n.Offline[p.Ends[0]] || n.Offline[p.Ends[1]])
		}
	}
}
