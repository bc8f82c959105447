package search

import "sync/atomic"

// Memo remembers the results of steps. Any number of goroutines may read it
// with no lock, while one at a time writes. When it is full it starts afresh,
// which costs only time. The zero Memo is empty.
type Memo struct {
	table atomic.Pointer[[]memoEntry]
	_     [64]byte
	used  int
}

type memoEntry struct {
	key   atomic.Uint64 // plus one; it is written last
	value uint64
}

// maxMemoEntries bounds a table, so that doubling it never takes much memory at once.
const maxMemoEntries = 1 << 19

func spread(key uint64) int { return int((key ^ key>>29) * 0x9e3779b97f4a7c15 >> 40) }

// Get returns the value that was put under a key.
func (m *Memo) Get(key uint64) (value uint64, found bool) {
	table := m.table.Load()
	if table == nil {
		return 0, false
	}
	for i, entries := spread(key), *table; ; i++ {
		e := &entries[i&(len(entries)-1)]
		switch e.key.Load() {
		case key + 1:
			return e.value, true
		case 0:
			return 0, false
		}
	}
}

// Put remembers a value. The key must not have all bits set.
func (m *Memo) Put(key, value uint64) {
	table := m.table.Load()
	if table == nil || 2*m.used >= len(*table) {
		table = m.renew(table)
	}
	place(*table, key, value)
	m.used++
}

func (m *Memo) renew(old *[]memoEntry) *[]memoEntry {
	var kept []memoEntry
	if old != nil && len(*old) < maxMemoEntries {
		kept = *old
	} else {
		m.used = 0
	}
	entries := make([]memoEntry, max(16, 2*len(kept)))
	for i := range kept {
		if key := kept[i].key.Load(); key != 0 {
			place(entries, key-1, kept[i].value)
		}
	}
	m.table.Store(&entries)
	return &entries
}

func place(entries []memoEntry, key, value uint64) {
	for i := spread(key); ; i++ {
		if e := &entries[i&(len(entries)-1)]; e.key.Load() == 0 {
			e.value = value
			e.key.Store(key + 1)
			return
		}
	}
}
