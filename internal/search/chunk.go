package search

// chunk is a run of states that one goroutine expands. Its successors are
// sorted by shard, so that each shard can then take its own with no lock.
type chunk struct {
	parents []ref
	hits    []hit

	keys    []byte
	buckets [shardCount][]candidate
	// order holds the shard of each successor, in the order they were found.
	order []uint8

	admitted []ref
}

type hit struct {
	state ref
	goals Goals
}

// candidate is a successor that may be new.
type candidate struct {
	// ref is its parent. The store turns it into its own place, or noRef.
	ref        ref
	tag        uint32
	start, end uint32 // in keys
}

// A state with a vast number of successors must not outrun the guard, nor the
// offsets of a candidate.
const (
	pollEvery    = 1 << 10
	maxChunkKeys = 1 << 31
)

func (c *chunk) expand(r *run, w *worker) {
	if w.Expander == nil {
		w.Expander, w.state = r.NewExpander(), Scratch(len(r.Start))
	}
	c.hits, c.keys, c.order = c.hits[:0], c.keys[:0], c.order[:0]
	for i := range c.buckets {
		c.buckets[i] = c.buckets[i][:0]
	}
	var parent ref
	add := func(next []uint32) bool {
		start := len(c.keys)
		c.keys = appendKey(c.keys, next)
		shard, tag := r.store.locate(c.keys[start:])
		c.buckets[shard] = append(c.buckets[shard], candidate{parent, tag, uint32(start), uint32(len(c.keys))})
		c.order = append(c.order, shard)
		if len(c.order)%pollEvery != 0 && len(next) < wideState {
			return true
		}
		if uint(len(c.keys)) > maxChunkKeys {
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

// wideState is the width from which one successor is work enough for a poll.
const wideState = 32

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
	c.parents, c.admitted = admitted, append([]ref(nil), admitted...)
}

// Scratch returns room for a state that shares no cache line with another
// goroutine's.
func Scratch(width int) []uint32 {
	const line = 16
	return make([]uint32, width+2*line)[line : line+width]
}
