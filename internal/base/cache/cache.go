// Package cache helps the processor to reach large tables at random.
package cache

import "unsafe"

// Line is the bytes that are loaded together.
const Line = 64

// Load starts to load a value, which may be nil.
func Load[T any](value *T) {
	Prefetch(uintptr(unsafe.Pointer(value)), Line, int(unsafe.Sizeof(*value)+Line-1)/Line)
}
