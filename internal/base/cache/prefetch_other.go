//go:build !amd64

package cache

// Prefetch does nothing on this processor.
func Prefetch(_, _ uintptr, _ int) {}
