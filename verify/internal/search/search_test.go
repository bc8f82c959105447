package search

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"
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
	if state[0]+state[1] == 30*stride && state[2] >= 20*stride {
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
	const side = 30
	want := Stats{States: side * side * side * side, Transitions: 4 * (side - 1) * side * side * side, Depth: 4 * (side - 1), Complete: true}
	one, paths := searchCube(side, 1, NewGuard(t.Context(), 0, nil))
	if one != want || len(paths) != 1 || len(paths[0]) != 1+30+20 {
		t.Fatalf("got %+v and the paths %v, want %+v and one of 50 steps", one, paths, want)
	}
	if many, others := searchCube(side, 0, NewGuard(t.Context(), 0, nil)); many != want || !reflect.DeepEqual(paths, others) {
		t.Errorf("on all cores, got %+v and the paths %v", many, others)
	}
}

func TestAGuardEndsAnEndlessSearch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for want, guard := range map[error]*Guard{
		ErrMemory:        NewGuard(t.Context(), 40<<20, nil),
		context.Canceled: NewGuard(ctx, 0, func(int64, int64) { cancel() }),
	} {
		if stats, _ := searchCube(1<<20, 0, guard); stats.Complete || !errors.Is(guard.Err(), want) {
			t.Errorf("got %+v and %v, want %v", stats, guard.Err(), want)
		}
	}
}

func TestAFullMemoForgetsButNeverErrs(t *testing.T) {
	var m Memo
	for key := range uint64(maxMemoEntries) {
		m.Put(key<<20, key)
		if got, found := m.Get(key << 20); !found || got != key {
			t.Fatalf("key %d gives %d, found %t", key, got, found)
		}
		if got, found := m.Get(key / 2 << 20); found && got != key/2 {
			t.Fatalf("key %d gives %d", key/2, got)
		}
	}
}
