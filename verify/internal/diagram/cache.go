package diagram

import "github.com/batlab/batlab/verify/internal/search"

// Cache remembers the results of operations on pairs of numbers, the first of
// which is never 0. It grows with its use up to a share of the memory limit. A
// new result may push an old one out, which costs only time.
type Cache struct {
	entries []entry
	// puts counts the results since the cache last grew.
	puts, most int
}

type entry struct{ a, b, result uint32 }

// NewCache returns an empty cache.
func NewCache(guard *search.Guard) Cache {
	const entryBytes = 12
	return Cache{entries: make([]entry, 256), most: int(guard.LargestBuffer() / entryBytes)}
}

// pair returns the two entries that may hold a result, the newer one first.
func (c *Cache) pair(a, b uint32) []entry {
	hash := (uint64(a)<<32 | uint64(b)) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>32) * 0xd6e8feb86659fd93
	return c.entries[int(hash>>32)&(len(c.entries)-2):][:2]
}

// Get returns the result for two numbers, if it is remembered.
func (c *Cache) Get(a, b uint32) (result uint32, found bool) {
	for _, e := range c.pair(a, b) {
		if e.a == a && e.b == b {
			return e.result, true
		}
	}
	return 0, false
}

// Put remembers a result.
func (c *Cache) Put(a, b, result uint32) {
	if c.puts++; 4*c.puts > len(c.entries) && len(c.entries) <= c.most {
		old := c.entries
		c.entries, c.puts = make([]entry, 2*len(old)), 0
		for _, e := range old {
			if e.a != 0 {
				c.place(e)
			}
		}
	}
	c.place(entry{a, b, result})
}

func (c *Cache) place(e entry) {
	pair := c.pair(e.a, e.b)
	pair[0], pair[1] = e, pair[0]
}
