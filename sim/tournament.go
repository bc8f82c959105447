package sim

import (
	"math"

	"github.com/batlab/batlab/batman"
)

// tournament holds one time per node and knows the earliest. Its updates have
// no branch to mispredict, which makes it faster than a heap.
//
// Leaves fill the second half, and each entry above them is the lesser of its
// two children. An entry is a time with the node's id in its low bits.
type tournament []uint64

const idBits = 16

func newTournament(nodes int) tournament {
	t := make(tournament, 2*nodes)
	for i := range t {
		t[i] = math.MaxUint64
	}
	return t
}

// first returns a time beyond every run if no node has one.
func (t tournament) first() (tick, batman.NodeID) {
	return tick(t[1] >> idBits), batman.NodeID(t[1])
}

func (t tournament) set(id batman.NodeID, at tick) { t.update(id, uint64(at)<<idBits|uint64(id)) }

func (t tournament) cancel(id batman.NodeID) { t.update(id, math.MaxUint64) }

func (t tournament) update(id batman.NodeID, entry uint64) {
	i := uint(len(t))/2 + uint(id)
	for ; i > 1; i /= 2 {
		t[i] = entry
		entry = min(entry, t[i^1])
	}
	t[1] = entry
}
