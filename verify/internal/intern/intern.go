// Package intern keeps each distinct part of a state once and gives it a
// number, so that a state of a search is a short vector of numbers.
package intern

import (
	"encoding/binary"
	"sync"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/search"
)

// Messages numbers the messages of a search, each with its tag. It is safe for concurrent use.
type Messages struct {
	catalog search.Catalog[tagged, tagged]
	mu      sync.Mutex
}

// Tag is what a search remembers of a message beside its fields.
type Tag struct {
	// Blocks is the round that the message holds back, as in untimed.Message.
	Blocks int
	// StaleFor has a bit for each of the sender's listeners that has restarted while the
	// sender held the message.
	StaleFor uint64
}

type tagged struct {
	batman.OGM
	Tag
}

// NoMessage is the number that stands for no broadcast.
const NoMessage = ^uint32(0)

// Number returns the number of a message, or NoMessage for nil.
func (t *Messages) Number(m *batman.OGM, tag Tag) uint32 {
	if m == nil {
		return NoMessage
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.catalog.Number(tagged{*m, tag}, func() tagged { return tagged{*m, tag} })
}

// At returns the message under a number. It must not be changed.
func (t *Messages) At(number uint32) *batman.OGM { return &t.catalog.At(number).OGM }

// Tag returns that of the message under a number.
func (t *Messages) Tag(number uint32) Tag { return t.catalog.At(number).Tag }

// Steps remembers the steps between the numbered states of one node. It is safe
// for concurrent use.
type Steps struct {
	// Compute works out a step that is not remembered. One call runs at a time.
	Compute func(from, input uint32) (to, output uint32)
	known   search.Memo
	mu      sync.Mutex
}

// Step returns what Compute returns.
func (s *Steps) Step(from, input uint32) (to, output uint32) {
	key := uint64(from)<<32 | uint64(input)
	if result, found := s.known.Get(key); found {
		return uint32(result >> 32), uint32(result)
	}
	s.mu.Lock()
	to, output = s.Compute(from, input)
	s.known.Put(key, uint64(to)<<32|uint64(output))
	s.mu.Unlock()
	return to, output
}

// List is a list of numbers that can be a map's key.
type List string

// Len returns the count of numbers.
func (l List) Len() int { return len(l) / 4 }

// At returns the number at an index.
func (l List) At(i int) uint32 { return binary.LittleEndian.Uint32([]byte(l[4*i : 4*i+4])) }

// From returns the numbers from an index on.
func (l List) From(i int) List { return l[4*i:] }

// UpTo returns the numbers before an index.
func (l List) UpTo(i int) List { return l[:4*i] }

// With returns the list with one more number at its end.
func (l List) With(x uint32) List {
	var bytes [4]byte
	binary.LittleEndian.PutUint32(bytes[:], x)
	return l + List(bytes[:])
}

// ListOf returns the list of some numbers.
func ListOf(numbers []uint32) List {
	bytes := make([]byte, 0, 4*len(numbers))
	for _, x := range numbers {
		bytes = binary.LittleEndian.AppendUint32(bytes, x)
	}
	return List(bytes)
}
