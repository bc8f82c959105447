package cache

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// UseHugePages asks for memory to be mapped in large pages, of which far more
// fit the processor's table of addresses.
func UseHugePages(memory []byte) {
	const hugePage = 2 << 20
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(memory))) % hugePage)
	if len(memory) >= skip+hugePage {
		_ = unix.Madvise(memory[skip:][:(len(memory)-skip)/hugePage*hugePage], unix.MADV_HUGEPAGE) // It is only a hint.
	}
}
