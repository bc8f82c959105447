package batadv

import "slices"

// pair is a source and a destination, by their indexes.
type pair struct{ source, destination int }

// arrival is a packet for a destination that has come in on an interface.
type arrival struct {
	at          port
	destination int
}

// ownPackets takes the place of an interface's index for the packets that a
// node sends itself, which go by its default table.
const ownPackets = -1

// tables is one reading of all nodes' routes.
type tables map[arrival]hop

// follow returns the hops that a packet takes if none loses it. If they end in
// a cycle, it also returns the nodes of that, from the lowest on.
func (t tables) follow(p pair) (path []hop, cycle []int) {
	h, routed := t[arrival{port{p.source, ownPackets}, p.destination}]
	for ; routed; h, routed = t[arrival{h.to, p.destination}] {
		if start := slices.Index(path, h); start >= 0 {
			for _, step := range path[start:] {
				cycle = append(cycle, step.from.node)
			}
			lowest := slices.Index(cycle, slices.Min(cycle))
			return path, slices.Concat(cycle[lowest:], cycle[:lowest])
		}
		if path = append(path, h); h.to.node == p.destination {
			break
		}
	}
	return path, nil
}

// works reports whether a pair's route arrives, over links that all carry frames.
func (t tables) works(n *network, p pair) bool {
	path, _ := t.follow(p)
	arrives := len(path) > 0 && path[len(path)-1].to.node == p.destination
	return arrives && !slices.ContainsFunc(path, func(h hop) bool { return !n.carries(h) })
}

// consulted returns the arrivals at which the routes of some pairs are looked up.
func (t tables) consulted(pairs []pair) map[arrival]bool {
	arrivals := map[arrival]bool{}
	for _, p := range pairs {
		arrivals[arrival{port{p.source, ownPackets}, p.destination}] = true
		path, _ := t.follow(p)
		for _, h := range path {
			if h.to.node != p.destination {
				arrivals[arrival{h.to, p.destination}] = true
			}
		}
	}
	return arrivals
}

// failing returns the connected pairs whose route does not work.
func (t tables) failing(n *network) map[pair]bool {
	failing := map[pair]bool{}
	for _, p := range n.connected() {
		if !t.works(n, p) {
			failing[p] = true
		}
	}
	return failing
}

// cycles returns the distinct cycles that packets for a destination enter.
func (t tables) cycles(n *network, destination int) [][]int {
	var cycles [][]int
	for source := range n.Nodes {
		_, cycle := t.follow(pair{source, destination})
		if cycle != nil && !slices.ContainsFunc(cycles, func(c []int) bool { return slices.Equal(c, cycle) }) {
			cycles = append(cycles, cycle)
		}
	}
	return cycles
}
