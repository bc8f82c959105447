// Package eventqueue has the three priority queues of the simulator, each the
// fastest for its use. Times are whole numbers.
package eventqueue

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/batlab/batlab/batman"
)

// Calendar orders pending broadcasts by time, and equal times by arrival. As
// none is further ahead than the longest delay, a ring of buckets does that in
// constant time each. Only the current bucket is kept sorted.
type Calendar struct {
	buckets [][]departure
	shift   uint  // a bucket spans 1<<shift ticks
	current int64 // the number of the bucket being emptied
	next    int   // the position in it
	size    int

	spare  []departure
	counts []int32
}

type departure struct {
	offset uint32 // from the start of the bucket
	m      batman.OGM
}

// Timed is a departure with its time, outside a calendar.
type Timed struct {
	At  int64
	OGM batman.OGM
}

// EntryBytes is the size of a waiting broadcast.
const EntryBytes = int64(unsafe.Sizeof(departure{}))

// NewCalendar sizes a calendar for the expected number of waiting broadcasts.
func NewCalendar(longestDelay int64, expected int) *Calendar {
	const perBucket, mostBuckets = 8, 1024
	wanted := int64(min(max(expected/perBucket, 1), mostBuckets))
	c := &Calendar{shift: uint(bits.Len64(uint64(longestDelay / wanted)))}
	c.buckets = make([][]departure, 1<<bits.Len64(uint64(longestDelay>>c.shift+1)))
	return c
}

// Len returns the number of waiting broadcasts.
func (c *Calendar) Len() int { return c.size }

func (c *Calendar) bucket(number int64) *[]departure {
	return &c.buckets[int(number)&(len(c.buckets)-1)]
}

// Add takes a time from the latest one given to Ready, up to the longest delay after it.
func (c *Calendar) Add(at int64, m *batman.OGM) {
	number := at >> c.shift
	b := c.bucket(number)
	*b = append(*b, departure{offset: uint32(at - number<<c.shift)})
	(*b)[len(*b)-1].m = *m
	c.size++
	if number == c.current {
		sinkLast((*b)[c.next:])
	}
}

// Ready reports whether a broadcast is due by the given time.
func (c *Calendar) Ready(until int64) bool {
	for {
		b := c.bucket(c.current)
		if c.next < len(*b) {
			return c.current<<c.shift+int64((*b)[c.next].offset) <= until
		}
		*b, c.next = (*b)[:0], 0
		if c.size == 0 || c.current == until>>c.shift {
			c.current = until >> c.shift
			return false
		}
		c.current++
		c.sort(c.bucket(c.current))
	}
}

// Take removes the broadcast that Ready has found.
func (c *Calendar) Take(m *batman.OGM) int64 {
	d := &(*c.bucket(c.current))[c.next]
	c.next++
	c.size--
	*m = d.m
	return c.current<<c.shift + int64(d.offset)
}

// Drain empties the calendar into a list, which keeps the order of equal times.
func (c *Calendar) Drain(list []Timed) []Timed {
	for ; c.size > 0; c.current, c.next = c.current+1, 0 {
		b := c.bucket(c.current)
		for _, d := range (*b)[c.next:] {
			list = append(list, Timed{c.current<<c.shift + int64(d.offset), d.m})
		}
		c.size -= len(*b) - c.next
		*b = (*b)[:0]
	}
	*c.bucket(c.current), c.next = (*c.bucket(c.current))[:0], 0
	return list
}

// Refill fills an empty calendar, and sets it to a time before the whole list.
func (c *Calendar) Refill(now int64, list []Timed) {
	c.current = now >> c.shift
	for i := range list {
		c.Add(list[i].At, &list[i].OGM)
	}
}

// sort is stable. A full bucket is first dealt into about as many groups as it
// has entries, which leaves little for the insertion sort to move.
func (c *Calendar) sort(b *[]departure) {
	const fewEntries = 12
	if len(*b) > fewEntries {
		c.deal(b)
	}
	for i := 2; i <= len(*b); i++ {
		sinkLast((*b)[:i])
	}
}

func (c *Calendar) deal(b *[]departure) {
	groupBits := min(uint(bits.Len(uint(len(*b)))), c.shift)
	drop := c.shift - groupBits
	c.counts = slices.Grow(c.counts[:0], 1<<groupBits+1)[:1<<groupBits+1]
	clear(c.counts)
	for i := range *b {
		c.counts[(*b)[i].offset>>drop+1]++
	}
	for i := 1; i < len(c.counts); i++ {
		c.counts[i] += c.counts[i-1]
	}
	dealt := slices.Grow(c.spare[:0], len(*b))[:len(*b)]
	for i := range *b {
		position := &c.counts[(*b)[i].offset>>drop]
		dealt[*position] = (*b)[i]
		*position++
	}
	*b, c.spare = dealt, *b
}

// sinkLast moves the last entry to its place among the sorted ones before it.
func sinkLast(b []departure) {
	for i := len(b) - 1; i > 0 && b[i-1].offset > b[i].offset; i-- {
		b[i-1], b[i] = b[i], b[i-1]
	}
}
