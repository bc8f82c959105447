// Package diagram holds sets of equally long vectors of numbers as decision
// diagrams, with one level for each position. Equal parts of sets are stored
// once, so a set can be far larger than memory. It knows nothing of the protocol.
package diagram

import (
	"math"
	"slices"

	"github.com/batlab/batlab/verify/internal/search"
)

// Set is a set of vectors in a [Forest]. Equal sets have equal values.
type Set uint32

const (
	// Empty is the set with no vector, at any level.
	Empty Set = iota
	// End is the set of the vector with no numbers, below the last level.
	End
)

// Edge stands for the vectors that start with a value, and go on as one of a set.
type Edge struct {
	Value uint32
	Rest  Set
}

// Forest stores sets. It is not safe for concurrent use. Once its guard has
// tripped, operations end early and their results mean nothing.
type Forest struct {
	guard *search.Guard
	// places says, by set, where its edges are in pages.
	places []place
	pages  [][]Edge
	// slots is a hash table of all sets, with Empty in a free slot.
	slots []Set
	// edges counts those stored, and work those seen since the last poll.
	edges, work int

	unions Cache
	// stack holds the edges of the sets that operations are building.
	stack []Edge
}

type place struct{ page, start, length, hash uint32 }

const (
	pageEdges = 1 << 16
	pollEdges = 1 << 14
)

// NewForest returns a forest with only [Empty] and [End].
func NewForest(guard *search.Guard) *Forest {
	return &Forest{guard: guard, places: make([]place, 2), pages: [][]Edge{nil}, slots: make([]Set, 64), unions: NewCache(guard)}
}

// Size returns the number of edges that are stored.
func (f *Forest) Size() int { return f.edges }

// Edges returns those of a set, in order of value. They must not be changed.
func (f *Forest) Edges(s Set) []Edge {
	p := f.places[s]
	return f.pages[p.page][p.start : p.start+p.length : p.start+p.length]
}

// Make returns the set of some edges, whose values must ascend and whose rests
// must not be empty. It does not keep the slice.
func (f *Forest) Make(edges []Edge) Set {
	if f.work += len(edges) + 1; f.work > pollEdges {
		f.work = 0
		f.guard.Poll()
	}
	if len(edges) == 0 || f.guard.Tripped() {
		return Empty
	}
	hash := hashOf(edges)
	slot := int(hash) & (len(f.slots) - 1)
	for ; f.slots[slot] != Empty; slot = (slot + 1) & (len(f.slots) - 1) {
		if s := f.slots[slot]; f.places[s].hash == hash && slices.Equal(f.Edges(s), edges) {
			return s
		}
	}
	return f.add(edges, hash, slot)
}

func hashOf(edges []Edge) uint32 {
	h := uint64(0)
	for _, e := range edges {
		h = (h ^ h>>29 + uint64(e.Value)<<32 + uint64(e.Rest)) * 0x9e3779b97f4a7c15
	}
	return uint32(h >> 32)
}

func (f *Forest) add(edges []Edge, hash uint32, slot int) Set {
	if len(f.places) == cap(f.places) && !f.grow() {
		return Empty
	}
	last := len(f.pages) - 1
	if len(f.pages[last])+len(edges) > cap(f.pages[last]) {
		f.pages, last = append(f.pages, make([]Edge, 0, max(min(pageEdges, 64+f.edges), len(edges)))), last+1
	}
	s := Set(len(f.places))
	f.places = append(f.places, place{uint32(last), uint32(len(f.pages[last])), uint32(len(edges)), hash})
	f.pages[last], f.edges = append(f.pages[last], edges...), f.edges+len(edges)
	if f.slots[slot] = s; 2*len(f.places) > len(f.slots) {
		f.rehash()
	}
	return s
}

// grow makes room for more sets, unless that would pass the memory limit.
func (f *Forest) grow() (grown bool) {
	const bytesPerSet = 16 + 16 // its place, and its share of slots
	room := len(f.places) + len(f.places)/4 + 64
	if room > math.MaxInt32 {
		f.guard.Exhaust()
	}
	if !f.guard.Afford(int64(room) * bytesPerSet) {
		return false
	}
	f.places = append(make([]place, 0, room), f.places...)
	return true
}

func (f *Forest) rehash() {
	f.slots = make([]Set, 2*len(f.slots))
	for s := End + 1; int(s) < len(f.places); s++ {
		slot := int(f.places[s].hash) & (len(f.slots) - 1)
		for f.slots[slot] != Empty {
			slot = (slot + 1) & (len(f.slots) - 1)
		}
		f.slots[slot] = s
	}
}

// Keep frees all sets but the roots, and stores the new value of each root in its place.
// No root may be listed twice. Any other Set, and any cache that holds one, is void
// afterwards.
func (f *Forest) Keep(roots []*Set) {
	kept, copies := NewForest(f.guard), make([]Set, len(f.places))
	copies[End], f.slots, f.unions = End, nil, Cache{}
	var move func(s Set) Set
	move = func(s Set) Set {
		if s != Empty && copies[s] == Empty && !f.guard.Tripped() {
			base := len(kept.stack)
			for _, e := range f.Edges(s) {
				kept.push(e.Value, move(e.Rest))
			}
			copies[s] = kept.pop(base)
		}
		return copies[s]
	}
	for _, root := range roots {
		*root = move(*root)
	}
	*f = *kept
}

// push adds an edge to the set that is being built, unless it leads nowhere.
func (f *Forest) push(value uint32, rest Set) {
	if rest != Empty {
		f.stack = append(f.stack, Edge{value, rest})
	}
}

// pop returns the set of the edges that were pushed since the stack had a length.
func (f *Forest) pop(base int) Set {
	s := f.Make(f.stack[base:])
	f.stack = f.stack[:base]
	return s
}
