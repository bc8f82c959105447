package verify

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// State is the network at one moment, for a predicate to read during its call.
// Nodes are given by their ids in the topology.
type State struct {
	model *untimed.Model
	view  untimed.State
}

// Nodes returns the number of nodes.
func (s State) Nodes() int { return s.model.Size }

// Target returns the node that routes must lead to.
func (s State) Target() int { return s.model.Target }

// NextHop returns the neighbour that a node's packets take, or -1.
func (s State) NextHop(node, destination int) int {
	slot := s.view.Node(node).NextHop(batman.NodeID(destination))
	if slot == batman.NoSlot {
		return -1
	}
	return int(s.model.Heard[node][slot])
}

// BestHops returns all of a node's best next hops, in ascending order.
func (s State) BestHops(node, destination int) []int {
	return slices.Clone(s.view.Hops(node, destination))
}

// Ranking returns a neighbour's standing as a node's next hop. It is zero for
// a neighbour that the node does not hear.
func (s State) Ranking(node, destination, neighbour int) batman.Ranking {
	slot := s.model.Slot(node, neighbour)
	if slot == batman.NoSlot {
		return batman.Ranking{}
	}
	return s.view.Node(node).Ranking(batman.NodeID(destination), slot)
}

// LinkQuality returns a node's estimate of the link to a neighbour, out of 255.
// It is above 0 if and only if the node counts the link as bidirectional.
func (s State) LinkQuality(node, neighbour int) uint8 {
	slot := s.model.Slot(node, neighbour)
	if slot == batman.NoSlot {
		return 0
	}
	return s.view.Node(node).LinkQuality(slot)
}

// LinkUp reports whether there is a link from one node to another that has not failed.
func (s State) LinkUp(from, to int) bool {
	return s.model.Slot(to, from) != batman.NoSlot && !slices.Contains(s.view.Broken(), s.model.Pair(from, to))
}

// Sent returns the number of own OGMs that a node has sent. An unbounded model counts
// them only from the oldest round in which some timer has yet to fire.
func (s State) Sent(node int) int { return s.view.Sent(node) }

// Stopped reports whether a limit has ended the search. A slow predicate should
// then return true at once, which gives no verdict.
func (s State) Stopped() bool { return s.view.Stopped() }

// Queued returns the length of a node's queue.
func (s State) Queued(node int) int { return s.view.Queued(node) }
