package search

import (
	"testing"
)

func TestAMemoKeepsAllUntilItIsFullAndNeverErrs(t *testing.T) {
	var m Memo
	for key := range uint64(maxMemoEntries/2 + 100) {
		if _, found := m.Get(key << 20); found {
			t.Fatalf("key %d is found before it is put", key)
		}
		m.Put(key<<20, key)
		if got, found := m.Get(key << 20); !found || got != key {
			t.Fatalf("key %d gives %d, found %t", key, got, found)
		}
		if got, found := m.Get(key / 2 << 20); found != (key < maxMemoEntries/2) || found && got != key/2 {
			t.Fatalf("after key %d, key %d gives %d, found %t", key, key/2, got, found)
		}
	}
}

func TestACatalogNumbersKeysInOrderOfArrival(t *testing.T) {
	var c Catalog[int, int]
	for i := range 400 {
		if number := c.Number(-i%200, func() int { return i }); int(number) != i%200 || *c.At(number) != i%200 {
			t.Fatalf("call %d gives number %d and value %d", i, number, *c.At(number))
		}
	}
}
