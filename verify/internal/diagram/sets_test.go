package diagram

import (
	"math/rand/v2"
	"testing"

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
