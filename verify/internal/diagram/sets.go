package diagram

import (
	"cmp"
	"math"
	"slices"
)

// Single returns the set of one vector.
func (f *Forest) Single(vector []uint32) Set {
	s := End
	for _, value := range slices.Backward(vector) {
		s = f.Make([]Edge{{value, s}})
	}
	return s
}

// Has reports whether a vector is in a set.
func (f *Forest) Has(s Set, vector []uint32) bool {
	for _, value := range vector {
		s = f.rest(s, value)
	}
	return s == End
}

func (f *Forest) rest(s Set, value uint32) Set {
	edges := f.Edges(s)
	if i, found := slices.BinarySearchFunc(edges, value, func(e Edge, v uint32) int { return cmp.Compare(e.Value, v) }); found {
		return edges[i].Rest
	}
	return Empty
}

// First returns the least vector of a set that is not empty.
func (f *Forest) First(s Set) (vector []uint32) {
	for ; s > End; s = f.Edges(s)[0].Rest {
		vector = append(vector, f.Edges(s)[0].Value)
	}
	return vector
}

// Union returns the vectors that are in either set.
func (f *Forest) Union(a, b Set) Set {
	if a, b = min(a, b), max(a, b); a == Empty || a == b || f.guard.Tripped() {
		return b
	}
	if known, found := f.unions.Get(uint32(a), uint32(b)); found {
		return Set(known)
	}
	x, y, base := f.Edges(a), f.Edges(b), len(f.stack)
	for len(x) > 0 && len(y) > 0 {
		switch {
		case x[0].Value < y[0].Value:
			f.stack, x = append(f.stack, x[0]), x[1:]
		case x[0].Value > y[0].Value:
			f.stack, y = append(f.stack, y[0]), y[1:]
		default:
			f.push(x[0].Value, f.Union(x[0].Rest, y[0].Rest))
			x, y = x[1:], y[1:]
		}
	}
	f.stack = append(append(f.stack, x...), y...)
	s := f.pop(base)
	f.unions.Put(uint32(a), uint32(b), uint32(s))
	return s
}

// Tidy brings edges in any order into the form that Make takes, in place.
func (f *Forest) Tidy(edges []Edge) []Edge {
	slices.SortFunc(edges, func(a, b Edge) int {
		return cmp.Compare(uint64(a.Value)<<32|uint64(a.Rest), uint64(b.Value)<<32|uint64(b.Rest))
	})
	tidy := edges[:0]
	for edges = slices.Compact(edges); len(edges) > 0; {
		alike := 1
		for alike < len(edges) && edges[alike].Value == edges[0].Value {
			alike++
		}
		tidy, edges = append(tidy, Edge{edges[0].Value, f.unionOfRests(edges[:alike])}), edges[alike:]
	}
	return tidy
}

// unionOfRests unites each half first, which leaves far less garbage than adding one set
// at a time.
func (f *Forest) unionOfRests(edges []Edge) Set {
	if half := len(edges) / 2; half > 0 {
		return f.Union(f.unionOfRests(edges[:half]), f.unionOfRests(edges[half:]))
	}
	return edges[0].Rest
}

// Minus returns the vectors of a that are not in b.
func (f *Forest) Minus(a, b Set) Set {
	known := map[[2]Set]Set{}
	var minus func(a, b Set) Set
	minus = func(a, b Set) Set {
		if a == b || f.guard.Tripped() {
			return Empty
		} else if b == Empty {
			return a
		}
		s, found := known[[2]Set{a, b}]
		if !found {
			base := len(f.stack)
			for _, e := range f.Edges(a) {
				f.push(e.Value, minus(e.Rest, f.rest(b, e.Value)))
			}
			s = f.pop(base)
			known[[2]Set{a, b}] = s
		}
		return s
	}
	return minus(a, b)
}

// Map replaces each value down to a level, and drops the vectors with a value
// that is not kept.
func (f *Forest) Map(s Set, lastLevel int, replace func(level int, value uint32) (by uint32, keep bool)) Set {
	known := map[Set]Set{}
	var image func(level int, s Set) Set
	image = func(level int, s Set) Set {
		if f.guard.Tripped() {
			// Returning s would hand the caller values that were never replaced.
			return Empty
		} else if level > lastLevel {
			return s
		}
		result, found := known[s]
		if !found {
			base := len(f.stack)
			for _, e := range f.Edges(s) {
				if by, keep := replace(level, e.Value); keep {
					f.push(by, image(level+1, e.Rest))
				}
			}
			result = f.Make(f.Tidy(f.stack[base:]))
			known[s], f.stack = result, f.stack[:base]
		}
		return result
	}
	return image(0, s)
}

// Where returns the vectors whose value at a level passes a test.
func (f *Forest) Where(s Set, level int, passes func(value uint32) bool) Set {
	return f.Map(s, level, func(at int, value uint32) (uint32, bool) { return value, at != level || passes(value) })
}

// Count returns the number of vectors, or the largest int64 if there are more.
func (f *Forest) Count(s Set) int64 {
	known := map[Set]int64{End: 1}
	var count func(s Set) int64
	count = func(s Set) int64 {
		sum, found := known[s]
		if !found {
			for _, e := range f.Edges(s) {
				sum += min(count(e.Rest), math.MaxInt64-sum)
			}
			known[s] = sum
		}
		return sum
	}
	return count(s)
}

// Values returns, by level, the values that occur in a set, in ascending order.
func (f *Forest) Values(s Set) (values [][]uint32) {
	for sets := []Set{s}; sets[0] > End; {
		var here []uint32
		var below []Set
		for _, s := range sets {
			for _, e := range f.Edges(s) {
				here, below = append(here, e.Value), append(below, e.Rest)
			}
		}
		slices.Sort(here)
		slices.Sort(below)
		values, sets = append(values, slices.Compact(here)), slices.Compact(below)
	}
	return values
}
