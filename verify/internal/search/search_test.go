package search

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/batlab/batlab/internal/testbed/expect"
)

// cube counts each number up to a side, in steps so large that keys differ in length.
type cube struct{ side uint32 }

const stride = 1000

func (c cube) Expand(state []uint32, yield func([]uint32) bool) {
	for i, x := range state {
		next := slices.Clone(state)
		if next[i] += stride; x/stride+1 < c.side && !yield(next) {
			return
		}
	}
}

// Judge has goal 0 in many states at once, and goal 1 in none.
func (c cube) Judge(state []uint32, open Goals) Goals {
	if state[0]+state[1] == 15*stride && state[2] >= 10*stride {
		return open & 1
	}
	return 0
}

func searchCube(side uint32, jobs int, guard *Guard) (stats Stats, paths [][][]uint32) {
	stats = Search{
		Start: make([]uint32, 4), NewExpander: func() Expander { return cube{side} }, Goals: 3, Jobs: jobs, Guard: guard,
		Found: func(_ int, path [][]uint32) bool {
			paths = append(paths, path)
			return false
		},
	}.Run()
	return stats, paths
}

func TestEveryStateIsFoundOnceWhateverTheJobs(t *testing.T) {
	side := int64(30)
	if testing.Short() {
		side = 18
	}
	want := Stats{States: side * side * side * side, Transitions: 4 * (side - 1) * side * side * side, Depth: 4 * int(side-1), Complete: true}
	one, paths := searchCube(uint32(side), 1, NewGuard(t.Context(), 0, nil))
	if one != want || len(paths) != 1 || len(paths[0]) != 1+15+10 {
		t.Fatalf("got %+v and the paths %v, want %+v and one of 25 steps", one, paths, want)
	}
	if many, others := searchCube(uint32(side), 0, NewGuard(t.Context(), 0, nil)); many != want || !reflect.DeepEqual(paths, others) {
		t.Errorf("on all cores, got %+v and the paths %v", many, others)
	}
}

func TestAGuardEndsAnEndlessSearch(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	for want, guard := range map[error]*Guard{
		ErrMemory:                NewGuard(t.Context(), 24<<20, nil),
		context.DeadlineExceeded: NewGuard(ctx, 0, nil),
	} {
		if stats, _ := searchCube(1<<20, 0, guard); stats.Complete || !errors.Is(guard.Err(), want) {
			t.Errorf("got %+v and %v, want %v", stats, guard.Err(), want)
		}
	}
}

// The square of side 20 has d+1 states at each distance d up to 19.
func TestAGoalOrASizeCanEndASearch(t *testing.T) {
	s := Search{Start: make([]uint32, 2), NewExpander: func() Expander { return square{cube{20}} }, Guard: NewGuard(t.Context(), 0, nil), LargeStates: 9}
	calls := 0
	s.Large = func() bool { calls++; return true }
	expect.Equal(t, "at the size", s.Run(), Stats{States: 10, Transitions: 12, Depth: 1})
	s.Large = func() bool { calls++; return false }
	s.Goals, s.Found = 1, func(int, [][]uint32) bool { return true }
	expect.Equal(t, "at the goal", s.Run(), Stats{States: 21, Transitions: 30, Depth: 4})
	expect.Equal(t, "calls of Large", calls, 2)
	expect.Equal(t, "states that progress shows", s.Guard.states.Load(), 10+21)
}

// square has its goal five steps from the start.
type square struct{ cube }

func (square) Judge(state []uint32, open Goals) Goals {
	if state[0] == 5*stride {
		return open
	}
	return 0
}

// fan has one state with endless successors.
type fan struct{ cube }

func (fan) Expand(_ []uint32, yield func([]uint32) bool) {
	for next := []uint32{1, 0, 0}; yield(next); {
		next[0]++
	}
}

func TestAGuardEndsAnEndlessExpansion(t *testing.T) {
	guard := NewGuard(t.Context(), 64<<20, nil)
	stats := Search{Start: make([]uint32, 3), NewExpander: func() Expander { return fan{} }, Guard: guard}.Run()
	if stats != (Stats{States: 1}) || !errors.Is(guard.Err(), ErrMemory) {
		t.Errorf("got %+v and %v", stats, guard.Err())
	}
}

// These states fill several pages, and many share a tag.
func TestAStoreTellsStatesWithTheSameHashApart(t *testing.T) {
	var s store
	var places []ref
	sh, state := &s.shards[0], func(i int) []uint32 { return slices.Repeat([]uint32{uint32(i) << 20}, 40) }
	sh.reserve(1000)
	for i := range 2000 {
		offset, isNew := sh.add(appendKey(nil, state(i%1000)), uint32(i%1000/8), ref(i)<<28)
		if places = append(places, ref(offset)); isNew != (i < 1000) {
			t.Fatalf("state %d is new: %t", i, isNew)
		}
	}
	for i, at := range places[:1000] {
		if got := make([]uint32, 40); s.read(at, got) != ref(i)<<28 || !slices.Equal(got, state(i)) {
			t.Fatalf("state %d or its parent comes back wrong: %v", i, got)
		}
	}
}
