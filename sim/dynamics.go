package sim

import "github.com/batlab/batlab/batman"

// Dynamics are the ways in which a network changes during a run.
type Dynamics struct {
	Events   []Event   `json:"events,omitempty"`
	Churn    *Churn    `json:"churn,omitempty"`
	Movement *Movement `json:"movement,omitempty"`
}

// Static reports whether the network never changes.
func (d Dynamics) Static() bool { return len(d.Events) == 0 && d.Churn == nil && d.Movement == nil }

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
