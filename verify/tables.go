package verify

import (
	"encoding/binary"
	"fmt"
	"slices"
	"sync"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/search"
)

// messages numbers the OGMs of a search. It is safe for concurrent use.
type messages struct {
	search.Catalog[batman.OGM, batman.OGM]
	mu sync.Mutex
}

func (t *messages) number(m batman.OGM) uint32 {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.Number(m, func() batman.OGM { return m })
}

// stepper remembers the steps of one node. It is safe for concurrent use.
type stepper struct {
	// rule works a step out. One call runs at a time.
	rule  func(from, input uint32) (to, output uint32)
	known search.Memo
	mu    sync.Mutex
}

func (s *stepper) step(from, input uint32) (to, output uint32) {
	key := uint64(from)<<32 | uint64(input)
	if result, found := s.known.Get(key); found {
		return uint32(result >> 32), uint32(result)
	}
	s.mu.Lock()
	to, output = s.rule(from, input)
	s.known.Put(key, uint64(to)<<32|uint64(output))
	s.mu.Unlock()
	return to, output
}

// faults are those that a run has used so far.
type faults struct {
	losses int
	// broken lists the failed pairs, in ascending order.
	broken []int
	// A reduced search lays some losses on links, where they can change the
	// quality. These list a pair for each, in ascending order: direct for the
	// destination's own OGMs, and other for the rest.
	direct, other []int
}

type faultKind uint8

const (
	loseOne faultKind = iota
	breakPair
	loseDirect
	loseOther
)

// faultTable numbers the values of faults, with 0 for none. It is safe for
// concurrent use.
type faultTable struct {
	search.Catalog[string, faults]
	steps search.Memo
	mu    sync.Mutex
}

func newFaultTable() *faultTable {
	t := new(faultTable)
	t.number(faults{})
	return t
}

func (t *faultTable) number(f faults) uint32 {
	return t.Number(fmt.Sprint(f), func() faults { return f })
}

// add returns the faults with one more.
func (t *faultTable) add(id uint32, kind faultKind, pair int) uint32 {
	key := uint64(id)<<32 | uint64(pair)<<2 | uint64(kind)
	if next, known := t.steps.Get(key); known {
		return uint32(next)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	f := *t.At(id)
	switch kind {
	case loseOne:
		f.losses++
	case breakPair:
		f.broken = union(f.broken, []int{pair})
	case loseDirect:
		f.losses, f.direct = f.losses+1, slices.Sorted(slices.Values(slices.Concat(f.direct, []int{pair})))
	case loseOther:
		f.losses, f.other = f.losses+1, slices.Sorted(slices.Values(slices.Concat(f.other, []int{pair})))
	}
	next := t.number(f)
	t.steps.Put(key, uint64(next))
	return next
}

// charge returns the faults with more losses on a link.
func (t *faultTable) charge(id uint32, pair int, d damage) uint32 {
	for range d.direct {
		id = t.add(id, loseDirect, pair)
	}
	for range d.other {
		id = t.add(id, loseOther, pair)
	}
	return id
}

// union returns the members of two sets in ascending order, in a new slice.
func union(a, b []int) []int {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}

// packer keeps a node's packed states short. They are mostly zeros, so each
// run of zeros is stored as a zero and its length.
type packer struct{ plain, short []byte }

func (p *packer) pack(node batman.Node, part batman.Part) string {
	p.plain, p.short = node.Pack(p.plain[:0], part), p.short[:0]
	for i := 0; i < len(p.plain); {
		start := i
		for i < len(p.plain) && i-start < 255 && p.plain[i] == 0 {
			i++
		}
		if i > start {
			p.short = append(p.short, 0, byte(i-start))
		} else {
			p.short, i = append(p.short, p.plain[i]), i+1
		}
	}
	return string(p.short)
}

func (p *packer) unpack(node batman.Node, part batman.Part, packed string) {
	p.plain = p.plain[:0]
	for i := 0; i < len(packed); i++ {
		if packed[i] != 0 {
			p.plain = append(p.plain, packed[i])
		} else {
			i++
			p.plain = append(p.plain, make([]byte, packed[i])...)
		}
	}
	node.Unpack(p.plain, part)
}

// numbers is a list of numbers that can be a map's key.
type numbers string

func (l numbers) len() int { return len(l) / 4 }

func (l numbers) at(i int) uint32 { return binary.LittleEndian.Uint32([]byte(l[4*i : 4*i+4])) }

func (l numbers) from(i int) numbers { return l[4*i:] }

func (l numbers) upTo(i int) numbers { return l[:4*i] }

func (l numbers) with(x uint32) numbers {
	var bytes [4]byte
	binary.LittleEndian.PutUint32(bytes[:], x)
	return l + numbers(bytes[:])
}
