package sim

import (
	"math/bits"
	"slices"

	"github.com/batlab/batlab/batman"
)

// calendar orders pending broadcasts by time, and equal times by arrival. As
// none is further ahead than the longest delay, a ring of buckets does that in
// constant time each. Only the current bucket is kept sorted.
type calendar struct {
	buckets [][]departure
	shift   uint // a bucket spans 1<<shift ticks
	current tick // the number of the bucket being emptied
	next    int  // the position in it
	size    int

	spare  []departure
	counts []int32
}

type departure struct {
	offset uint32 // from the start of the bucket
	m      batman.OGM
}

// shelved is a departure outside a calendar.
type shelved struct {
	at tick
	m  batman.OGM
}

func newCalendar(longestDelay tick, expected int) *calendar {
	const perBucket, mostBuckets = 8, 1024
	wanted := tick(min(max(expected/perBucket, 1), mostBuckets))
	c := &calendar{shift: uint(bits.Len64(uint64(longestDelay / wanted)))}
	c.buckets = make([][]departure, 1<<bits.Len64(uint64(longestDelay>>c.shift+1)))
	return c
}

func (c *calendar) bucket(number tick) *[]departure {
	return &c.buckets[int(number)&(len(c.buckets)-1)]
}

// add takes a time from the latest one given to ready, up to the longest delay after it.
func (c *calendar) add(at tick, m *batman.OGM) {
	number := at >> c.shift
	b := c.bucket(number)
	*b = append(*b, departure{offset: uint32(at - number<<c.shift)})
	(*b)[len(*b)-1].m = *m
	c.size++
	if number == c.current {
		sinkLast((*b)[c.next:])
	}
}

// ready reports whether a broadcast is due by the given time.
func (c *calendar) ready(until tick) bool {
	for {
		b := c.bucket(c.current)
		if c.next < len(*b) {
			return c.current<<c.shift+tick((*b)[c.next].offset) <= until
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

// take removes the broadcast that ready has found.
func (c *calendar) take(m *batman.OGM) tick {
	d := &(*c.bucket(c.current))[c.next]
	c.next++
	c.size--
	*m = d.m
	return c.current<<c.shift + tick(d.offset)
}

// shelve empties the calendar into a list, which keeps the order of equal times.
func (c *calendar) shelve(list []shelved) []shelved {
	for ; c.size > 0; c.current, c.next = c.current+1, 0 {
		b := c.bucket(c.current)
		for _, d := range (*b)[c.next:] {
			list = append(list, shelved{c.current<<c.shift + tick(d.offset), d.m})
		}
		c.size -= len(*b) - c.next
		*b = (*b)[:0]
	}
	*c.bucket(c.current), c.next = (*c.bucket(c.current))[:0], 0
	return list
}

// unshelve fills an empty calendar, and sets it to a time before the whole list.
func (c *calendar) unshelve(now tick, list []shelved) {
	c.current = now >> c.shift
	for i := range list {
		c.add(list[i].at, &list[i].m)
	}
}

// sort is stable. A full bucket is first dealt into about as many groups as it
// has entries, which leaves little for the insertion sort to move.
func (c *calendar) sort(b *[]departure) {
	const fewEntries = 12
	if len(*b) > fewEntries {
		c.deal(b)
	}
	for i := 2; i <= len(*b); i++ {
		sinkLast((*b)[:i])
	}
}

func (c *calendar) deal(b *[]departure) {
	groupBits := min(uint(bits.Len(uint(len(*b)))), c.shift)
	drop := c.shift - groupBits
	c.counts = zeroed(c.counts, 1<<groupBits+1)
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

// zeroed returns size zeros, in the memory of old if that is enough.
func zeroed(old []int32, size int) []int32 {
	counts := slices.Grow(old[:0], size)[:size]
	clear(counts)
	return counts
}
