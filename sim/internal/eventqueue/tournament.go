package eventqueue

import (
	"math"

	"github.com/batlab/batlab/batman"
)

// Tournament holds one time per node and knows the earliest. Its updates have
// no branch to mispredict, which makes it faster than a heap.
//
// Leaves fill the second half, and each entry above them is the lesser of its
// two children. An entry is a time with the node's id in its low bits.
type Tournament []uint64

const idBits = 16

// NewTournament returns one in which no node has a time.
func NewTournament(nodes int) Tournament {
	t := make(Tournament, 2*nodes)
	for i := range t {
		t[i] = math.MaxUint64
	}
	return t
}

// First returns the earliest time, which is beyond every run if no node has one.
func (t Tournament) First() (int64, batman.NodeID) {
	return int64(t[1] >> idBits), batman.NodeID(t[1])
}

// Set gives a node a time.
func (t Tournament) Set(id batman.NodeID, at int64) { t.update(id, uint64(at)<<idBits|uint64(id)) }

// Cancel takes a node's time away.
func (t Tournament) Cancel(id batman.NodeID) { t.update(id, math.MaxUint64) }

func (t Tournament) update(id batman.NodeID, entry uint64) {
	i := uint(len(t))/2 + uint(id)
	for ; i > 1; i /= 2 {
		t[i] = entry
		entry = min(entry, t[i^1])
	}
	t[1] = entry
}
