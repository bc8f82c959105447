package verify

import (
	"slices"

	"github.com/batlab/batlab/batman"
)

// State is the network at one moment, for a predicate to read during its call.
// Nodes are given by their ids in the topology.
type State struct {
	net  *network
	view view
}

// view is what properties read, from a search or from a replay.
type view interface {
	node(id int) batman.Node
	hops(node, destination int) []int
	progress(node int) (sent, queued int)
	brokenPairs() []int
}

// Nodes returns the number of nodes.
func (s State) Nodes() int { return s.net.size }

// Target returns the node that routes must lead to.
func (s State) Target() int { return s.net.target }

// NextHop returns the neighbour that a node's packets take, or -1.
func (s State) NextHop(node, destination int) int {
	slot := s.view.node(node).NextHop(batman.NodeID(destination))
	if slot == batman.NoSlot {
		return -1
	}
	return int(s.net.heard[node][slot])
}

// BestHops returns all of a node's best next hops, in ascending order.
func (s State) BestHops(node, destination int) []int {
	return slices.Clone(s.view.hops(node, destination))
}

// Ranking returns a neighbour's standing as a node's next hop. It is zero for
// a neighbour that the node does not hear.
func (s State) Ranking(node, destination, neighbour int) batman.Ranking {
	slot := s.net.slot(node, neighbour)
	if slot == batman.NoSlot {
		return batman.Ranking{}
	}
	return s.view.node(node).Ranking(batman.NodeID(destination), slot)
}

// LinkQuality returns a node's estimate of the link to a neighbour, out of 255.
// It is above 0 if and only if the node counts the link as bidirectional.
func (s State) LinkQuality(node, neighbour int) uint8 {
	slot := s.net.slot(node, neighbour)
	if slot == batman.NoSlot {
		return 0
	}
	return s.view.node(node).LinkQuality(slot)
}

// LinkUp reports whether there is a link from one node to another that has not failed.
func (s State) LinkUp(from, to int) bool {
	return s.net.slot(to, from) != batman.NoSlot && !slices.Contains(s.view.brokenPairs(), s.net.pair(from, to))
}

// Sent returns the number of own OGMs that a node has sent.
func (s State) Sent(node int) int {
	sent, _ := s.view.progress(node)
	return sent
}

// Queued returns the length of a node's queue.
func (s State) Queued(node int) int {
	_, queued := s.view.progress(node)
	return queued
}
