package search

import "slices"

// chunk is a run of states that one goroutine expands. Its successors are
// sorted by shard, so that each shard can then take its own with no lock.
type chunk struct {
	parents []ref
	hits    []hit

	transitions int

	keys    []byte
	buckets [shardCount][]candidate
	// order holds the shard of each successor, in the order they were found.
	order []uint8

	admitted []ref
	_        [128]byte // keeps chunks off each other's cache lines
}

type hit struct {
	state ref
	goals Goals
}

// candidate is a successor that may be new.
type candidate struct {
	// ref is at first the place of its parent. The store replaces that with the candidate's
	// own place, or with noRef if it is not new.
	ref        ref
	tag        uint32
	start, end uint32 // in keys
}

const (
	// recentWords is a size that stays in the processor's cache.
	recentWords = 1 << 15
	// pollWords is the work between two polls, as one state may have a vast
	// number of successors.
	pollWords = 1 << 14
)

func (c *chunk) expand(r *run, w *worker) {
	if w.Expander == nil {
		w.Expander, w.state = r.NewExpander(), Scratch(len(r.Start))
		w.recent = slices.Repeat(r.Start, 1+recentWords/len(r.Start))
	}
	c.hits, c.keys, c.order, c.transitions = c.hits[:0], c.keys[:0], c.order[:0], 0
	for i := range c.buckets {
		c.buckets[i] = c.buckets[i][:0]
	}
	var parent ref
	rows, work := uint64(len(w.recent)/len(w.state)), 0
	add := func(next []uint32) bool {
		c.transitions++
		// Many successors were found a moment ago, by the same steps in another order.
		h := hash(next)
		if row := w.recent[int(uint64(uint32(h))*rows>>32)*len(next):][:len(next)]; !slices.Equal(row, next) {
			copy(row, next)
			c.propose(parent, next, h)
		}
		if work += len(next); work < pollWords {
			return true
		}
		if work = 0; int64(len(c.keys)) > r.Guard.LargestBuffer() {
			r.Guard.Exhaust()
		}
		return !r.Guard.Poll()
	}
	open := r.Goals
	r.Guard.Poll()
	for _, parent = range c.parents {
		if r.Guard.Tripped() {
			return
		}
		r.store.read(parent, w.state)
		if met := w.Judge(w.state, open); met != 0 {
			c.hits = append(c.hits, hit{parent, met})
			open &^= met
		}
		w.Expand(w.state, add)
	}
}

func (c *chunk) propose(parent ref, state []uint32, hash uint64) {
	start := len(c.keys)
	c.keys = appendKey(c.keys, state)
	shard, tag := locate(hash)
	c.buckets[shard] = append(c.buckets[shard], candidate{parent, tag, uint32(start), uint32(len(c.keys))})
	c.order = append(c.order, shard)
}

// collect lists the new states in the order that they were found.
func (c *chunk) collect() {
	var taken [shardCount]int
	admitted := c.parents[:0]
	for _, shard := range c.order {
		if at := c.buckets[shard][taken[shard]].ref; at != noRef {
			admitted = append(admitted, at)
		}
		taken[shard]++
	}
	c.parents, c.admitted = admitted, slices.Clone(admitted)
}

// Scratch returns room for a state that shares no cache line with another
// goroutine's.
func Scratch(width int) []uint32 {
	const line = 16
	return make([]uint32, width+2*line)[line : line+width]
}
