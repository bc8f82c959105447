package search

import "sync/atomic"

const catalogPage = 64

// Catalog numbers distinct keys from 0, and keeps a value for each. One
// goroutine at a time may call Number, while any may call At. The zero Catalog
// is empty.
type Catalog[K comparable, V any] struct {
	pages   atomic.Pointer[[]*[catalogPage]V]
	numbers map[K]uint32
}

// Number returns the number of a key. If the key is new, describe gives its value.
func (c *Catalog[K, V]) Number(key K, describe func() V) uint32 {
	if number, known := c.numbers[key]; known {
		return number
	}
	if c.numbers == nil {
		c.numbers = map[K]uint32{}
		c.pages.Store(new([]*[catalogPage]V))
	}
	number := uint32(len(c.numbers))
	if number%catalogPage == 0 {
		pages := append(*c.pages.Load(), new([catalogPage]V))
		c.pages.Store(&pages)
	}
	*c.At(number) = describe()
	c.numbers[key] = number
	return number
}

// At returns the value under a number. It must not be changed.
func (c *Catalog[K, V]) At(number uint32) *V {
	return &(*c.pages.Load())[number/catalogPage][number%catalogPage]
}
