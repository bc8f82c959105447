package cache

// Prefetch starts to load count addresses into the cache, each stride bytes after the last.
// Unlike a read, it does not wait for them, and an invalid address does no harm. It is
// written in assembly because Go cannot express that.
func Prefetch(address, stride uintptr, count int)
