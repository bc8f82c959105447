// Package search is an exact breadth-first search over states that are vectors
// of small numbers. It knows nothing of the protocol.
//
// States are numbered as one goroutine would find them, whatever the number of
// goroutines, so counts and paths do not depend on that number.
package search

import (
	"math/bits"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// Goals is a set of up to 64 kinds of state to look for, one bit each.
type Goals uint64

// Has reports whether a goal is in the set.
func (g Goals) Has(goal int) bool { return g>>goal&1 != 0 }

// Expander is one goroutine's view of a state space.
type Expander interface {
	// Expand yields the successors of a state, always in the same order, until
	// yield returns false. yield does not keep the slice.
	Expand(state []uint32, yield func(next []uint32) bool)
	// Judge returns those of the open goals that a state meets.
	Judge(state []uint32, open Goals) Goals
}

// Search describes a search.
type Search struct {
	Start       []uint32
	NewExpander func() Expander
	Goals       Goals
	// Found is called once for each goal that is met, with a shortest path
	// from Start. It may end the search.
	Found func(goal int, path [][]uint32) (stop bool)
	// Large, if set, is called once when there are more than LargeStates. It
	// may end the search.
	Large       func() (stop bool)
	LargeStates int64
	// Jobs is the most goroutines at once. With 0 there is one for each core.
	Jobs  int
	Guard *Guard
}

// Stats say how far a search got.
type Stats struct {
	States, Transitions int64
	// Depth is the distance up to which every state has been judged.
	Depth int
	// Complete says that every reachable state has been judged.
	Complete bool
}

// batchChunks is the number of chunks that are expanded before their successors are
// stored.
const batchChunks = 64

type run struct {
	Search
	Stats
	store   store
	workers []worker
	chunks  [batchChunks]chunk
}

type worker struct {
	Expander
	state []uint32
	// recent holds some states that the worker has found, a row for each. A
	// worker takes chunks in order, so a state that is here is not new.
	recent []uint32
	_      [64]byte // keeps workers off each other's cache lines
}

// Run searches until no state is left, Found ends it, or the guard trips.
func (s Search) Run() Stats {
	jobs := min(runtime.GOMAXPROCS(0), batchChunks)
	if s.Jobs > 0 {
		jobs = min(jobs, s.Jobs)
	}
	r := &run{Search: s, workers: make([]worker, jobs)}
	r.States = 1
	s.Guard.Count(1)
	for level := [][]ref{{r.store.addStart(s.Start)}}; len(level) > 0; r.Depth++ {
		var goOn bool
		if level, goOn = r.explore(level); !goOn {
			r.Depth = max(0, r.Depth-1)
			return r.Stats
		}
	}
	r.Depth--
	r.Complete = true
	return r.Stats
}

// explore expands the states at one distance, and returns those at the next.
func (r *run) explore(level [][]ref) (next [][]ref, goOn bool) {
	// A chunk takes fewer states if they are wide, as these have more successors, and each
	// is longer.
	width := len(r.Start)
	perChunk := min(256, 1+32768/(width*width))
	for len(level) > 0 {
		used := 0
		for ; used < batchChunks && len(level) > 0; used++ {
			c := &r.chunks[used]
			c.parents, level = takeRefs(c.parents[:0], level, perChunk)
		}
		batch := r.chunks[:used]
		r.each(used, used, func(w *worker, i int) { batch[i].expand(r, w) })
		if r.report(batch) || r.Guard.Tripped() {
			return nil, false
		}
		r.each(used, shardCount, func(_ *worker, i int) { r.store.admit(i, batch, r.Guard) })
		if r.Guard.Tripped() {
			return nil, false
		}
		r.each(used, used, func(_ *worker, i int) { batch[i].collect() })
		for i := range batch {
			c := &batch[i]
			r.Transitions += int64(c.transitions)
			r.States += int64(len(c.admitted))
			r.Guard.Count(int64(len(c.admitted)))
			if len(c.admitted) > 0 {
				next = append(next, c.admitted)
			}
		}
		if large := r.Large; large != nil && r.States > r.LargeStates {
			if r.Large = nil; large() {
				return nil, false
			}
		}
	}
	return next, true
}

// takeRefs moves up to count states from the front of a level to taken.
func takeRefs(taken []ref, level [][]ref, count int) ([]ref, [][]ref) {
	for len(level) > 0 && len(taken) < count {
		n := min(count-len(taken), len(level[0]))
		taken = append(taken, level[0][:n]...)
		if level[0] = level[0][n:]; len(level[0]) == 0 {
			level[0], level = nil, level[1:]
		}
	}
	return taken, level
}

// each shares tasks out among at most the given number of workers.
func (r *run) each(workers, tasks int, do func(w *worker, task int)) {
	var taken atomic.Int32
	work := func(w *worker) {
		for task := int(taken.Add(1)) - 1; task < tasks; task = int(taken.Add(1)) - 1 {
			do(w, task)
		}
	}
	var group sync.WaitGroup
	for i := 1; i < min(workers, len(r.workers)); i++ {
		group.Go(func() { work(&r.workers[i]) })
	}
	work(&r.workers[0])
	group.Wait()
}

// report passes on the first state that meets each goal.
func (r *run) report(batch []chunk) (stop bool) {
	for i := range batch {
		for _, h := range batch[i].hits {
			for met := h.goals & r.Goals; met != 0; met &= met - 1 {
				goal := bits.TrailingZeros64(uint64(met))
				r.Goals &^= 1 << goal
				stop = r.Found(goal, r.path(h.state)) || stop
			}
		}
	}
	return stop
}

func (r *run) path(end ref) [][]uint32 {
	var path [][]uint32
	for at := end; at != noRef; {
		state := make([]uint32, len(r.Start))
		at = r.store.read(at, state)
		path = append(path, state)
	}
	slices.Reverse(path)
	return path
}
