package sim

import "github.com/batlab/batlab/batman"

// block adds or removes one cause for a link to be down.
func (n *network) block(p *pair, why cause, down bool) {
	p.blocked &^= why
	if down {
		p.blocked |= why
	}
	n.update(p)
}

// update takes in a change to a pair. Nodes that meet get slots for each other.
func (n *network) update(p *pair) {
	n.version++
	if p.slots[0] == batman.NoSlot {
		n.reshaped = true
		if p.blocked != 0 {
			return
		}
		for end, id := range p.ends {
			p.slots[end] = n.nodes[id].AddNeighbour(n.neighbour(p, end))
			if int(p.slots[end]) == len(n.ports[id]) {
				n.ports[id] = append(n.ports[id], port{})
			}
			n.ports[id][p.slots[end]].pair = p
			if n.waiting != nil {
				n.waiting[n.interfaceIndex(id, p.interfaces[end])] = false
			}
		}
	}
	n.rewire(p.ends[0])
	n.rewire(p.ends[1])
}

func (n *network) setRunning(id batman.NodeID, running bool) {
	n.version++
	n.running[id] = running
	n.rewire(id)
	for _, p := range n.ports[id] {
		if p.pair != nil {
			n.rewire(p.peer)
		}
	}
}

// setOffline cuts all VPN links of a node, or lets them work again.
func (n *network) setOffline(id batman.NodeID, offline bool) {
	n.offline[id] = offline
	for _, p := range n.pairs {
		if p.vpn && (p.ends[0] == id || p.ends[1] == id) {
			n.block(p, byUplink, n.offline[p.ends[0]] || n.offline[p.ends[1]])
		}
	}
}
