//go:build !linux

package cache

// UseHugePages does nothing on this system.
func UseHugePages([]byte) {}
