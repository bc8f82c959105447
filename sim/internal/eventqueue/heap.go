package eventqueue

// Heap is a binary min-heap. container/heap would allocate on every push.
type Heap[T comparable] []Keyed[T]

// Keyed is an entry of a heap.
type Keyed[T comparable] struct {
	Key   uint64
	Value T
}

// Push adds an entry.
func (h *Heap[T]) Push(key uint64, value T) {
	items := append(*h, Keyed[T]{})
	i := len(items) - 1
	for ; i > 0 && items[(i-1)/2].Key > key; i = (i - 1) / 2 {
		items[i] = items[(i-1)/2]
	}
	items[i] = Keyed[T]{key, value}
	*h = items
}

// Pop removes the entry with the least key.
func (h *Heap[T]) Pop() Keyed[T] {
	items, last := *h, len(*h)-1
	top, moved := items[0], items[last]
	i := 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && items[child+1].Key < items[child].Key {
			child++
		}
		if moved.Key <= items[child].Key {
			break
		}
		items[i], i = items[child], child
	}
	items[i] = moved
	*h = items[:last]
	return top
}
