package diagram

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/verify/internal/search"
)

type plainSet map[[4]uint32]bool

func (p plainSet) in(f *Forest) (s Set) {
	for vector := range p {
		s = f.Union(s, f.Single(vector[:]))
	}
	return s
}

func TestOperationsAgreeWithPlainSets(t *testing.T) {
	random, f := rand.New(rand.NewPCG(3, 4)), NewForest(search.NewGuard(t.Context(), 0, nil))
	draw := func() plainSet {
		p := plainSet{}
		for range random.IntN(120) {
			p[[4]uint32{random.Uint32N(3), random.Uint32N(4), random.Uint32N(3), random.Uint32N(5)}] = true
		}
		return p
	}
	for range 100 {
		a, b := draw(), draw()
		union, minus, halved := plainSet{}, plainSet{}, plainSet{}
		for v := range b {
			union[v] = true
		}
		for v := range a {
			if union[v] = true; !b[v] {
				minus[v] = true
			}
			if v[0] != 1 && v[1] != 1 {
				halved[[4]uint32{v[0] / 2, v[1] / 2, v[2], v[3]}] = true
			}
		}
		x, y := a.in(f), b.in(f)
		f.Keep([]*Set{&x, &y})
		if f.Union(x, y) != union.in(f) || f.Minus(x, y) != minus.in(f) || f.Count(x) != int64(len(a)) ||
			f.Map(x, 1, func(_ int, v uint32) (uint32, bool) { return v / 2, v != 1 }) != halved.in(f) {
			t.Fatalf("an operation is wrong for %v and %v", a, b)
		}
		for v := range union {
			if f.Has(x, v[:]) != a[v] {
				t.Fatalf("Has is wrong for %v in %v", v, a)
			}
		}
	}
}

func newForest(t *testing.T) *Forest { return NewForest(search.NewGuard(t.Context(), 0, nil)) }

func TestASetTellsItsValuesAndItsLeastVector(t *testing.T) {
	f := newForest(t)
	s := plainSet{{2, 0, 0, 1}: true, {1, 5, 0, 3}: true, {1, 4, 0, 9}: true}.in(f)
	expect.Equal(t, "values", f.Values(s), [][]uint32{{1, 2}, {0, 4, 5}, {0}, {1, 3, 9}})
	expect.Equal(t, "the least vector", f.First(s), []uint32{1, 4, 0, 9})
	expect.Equal(t, "the vectors with a 5", f.Where(s, 1, func(v uint32) bool { return v == 5 }), f.Single([]uint32{1, 5, 0, 3}))
}

// Without their memory of results, these operations would take 2^70 steps.
func TestAHugeSetIsSmall(t *testing.T) {
	f := newForest(t)
	low, high, both := f.Single([]uint32{0}), f.Single([]uint32{1}), f.Make([]Edge{{0, End}, {1, End}})
	for range 70 {
		for _, s := range []*Set{&low, &high, &both} {
			*s = f.Make([]Edge{{0, *s}, {1, *s}})
		}
	}
	expect.Equal(t, "the union", f.Union(low, high), both)
	expect.Equal(t, "the difference", f.Minus(both, high), low)
	expect.Equal(t, "the part that ends in 1", f.Where(both, 70, func(v uint32) bool { return v == 1 }), high)
	expect.Equal(t, "the count", f.Count(both), math.MaxInt64)
	f.Keep([]*Set{&low})
	expect.Equal(t, "the edges that are kept", f.Size(), 2*70+1)
}

func TestAMapThatIsStoppedReturnsNoValueThatItHasNotReplaced(t *testing.T) {
	f := newForest(t)
	s := f.Single([]uint32{7, 7})
	f.guard.Exhaust()
	expect.Equal(t, "the set", f.Map(s, 1, func(int, uint32) (uint32, bool) { return 0, true }), Empty)
}

func TestACacheGrowsToItsShareOfMemoryAndNeverErrs(t *testing.T) {
	// The second limit is 32 times the bytes of 256 entries.
	for limit, want := range map[int64][2]int{0: {3000, 4000}, 32 * 12 * 256: {256, 512}} {
		c, kept := NewCache(search.NewGuard(t.Context(), limit, nil)), 0
		for i := range uint32(4000) {
			c.Put(1+i/50, i%50, i)
		}
		for i := range uint32(4000) {
			if got, found := c.Get(1+i/50, i%50); found && got != i {
				t.Fatalf("result %d comes back as %d", i, got)
			} else if found {
				kept++
			}
		}
		if kept < want[0] || kept > want[1] {
			t.Errorf("with the limit %d, %d results are kept, want %d to %d", limit, kept, want[0], want[1])
		}
	}
}

func TestAForestStopsByItselfAtALimit(t *testing.T) {
	f := NewForest(search.NewGuard(t.Context(), 1<<20, nil))
	expect.Equal(t, "a set beyond the memory limit", f.Single([]uint32{1}), Empty)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	f = NewForest(search.NewGuard(ctx, 0, nil))
	for value := range uint32(pollEdges) {
		f.Single([]uint32{value})
	}
	expect.Equal(t, "a set after the context has ended", f.Single([]uint32{0}), Empty)
}

func TestAForestGrowsByAboutAQuarter(t *testing.T) {
	f := newForest(t)
	f.places = make([]place, 100_000)
	if !f.grow() || cap(f.places) < 125_000 || cap(f.places) > 126_000 {
		t.Errorf("there is room for %d sets", cap(f.places))
	}
}
