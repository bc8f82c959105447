package cache

// Prefetch starts to load an address, and those a stride further on, count in all.
// Unlike a read, it does not wait for them, and any address will do. Go has no word for that.
func Prefetch(address, stride uintptr, count int)
