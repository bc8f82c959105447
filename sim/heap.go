package sim

// heap is a binary min-heap. container/heap would allocate on every push.
type heap[T comparable] []keyed[T]

type keyed[T comparable] struct {
	key   uint64
	value T
}

func (h *heap[T]) push(key uint64, value T) {
	items := append(*h, keyed[T]{})
	i := len(items) - 1
	for ; i > 0 && items[(i-1)/2].key > key; i = (i - 1) / 2 {
		items[i] = items[(i-1)/2]
	}
	items[i] = keyed[T]{key, value}
	*h = items
}

func (h *heap[T]) pop() keyed[T] {
	items, last := *h, len(*h)-1
	top, moved := items[0], items[last]
	i := 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && items[child+1].key < items[child].key {
			child++
		}
		if moved.key <= items[child].key {
			break
		}
		items[i], i = items[child], child
	}
	items[i] = moved
	*h = items[:last]
	return top
}
