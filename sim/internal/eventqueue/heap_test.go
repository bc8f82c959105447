package eventqueue

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/batlab/batlab/batman"
)

func TestTheHeapAndTheTournamentAgreeWithASearchOfAllTimes(t *testing.T) {
	const nodes = 13
	rng, tournament, times := rand.New(rand.NewPCG(1, 1)), NewTournament(nodes), make([]int64, nodes)
	var heap Heap[batman.NodeID]
	set := func(id batman.NodeID, step int) {
		times[id] = rng.Int64N(1000)<<16 | int64(step) // no two are equal
		tournament.Set(id, times[id])
		heap.Push(uint64(times[id]), id)
	}
	for id := range batman.NodeID(nodes) {
		set(id, int(id))
	}
	for step := nodes; step < 500; step++ {
		earliest := slices.Min(times)
		id := batman.NodeID(slices.Index(times, earliest))
		at, first := tournament.First()
		if top := heap.Pop(); at != earliest || first != id || top != (Keyed[batman.NodeID]{uint64(earliest), id}) {
			t.Fatalf("got node %d at %d and %+v, want node %d at %d", first, at, top, id, earliest)
		}
		set(id, step)
	}
}
