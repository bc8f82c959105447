package batman

import "math/bits"

// MaxWindow is the largest size of a sliding window.
const MaxWindow = 128

// Window records which recent sequence numbers have arrived. Positions are
// ages: 0 is the last number recorded, 1 the number before it, and so on.
type Window struct{ young, old uint64 }

// WindowOf returns the window whose marks are the bits of a number, age 0 lowest.
func WindowOf(marks uint64) Window { return Window{young: marks} }

// Marked reports whether the number of the given age has arrived.
func (w Window) Marked(age int) bool {
	word := w.young
	if age&64 != 0 {
		word = w.old
	}
	return word>>(age&63)&1 != 0 && uint(age) < MaxWindow
}

// Count returns the number of marks.
func (w Window) Count() int {
	return bits.OnesCount64(w.young) + bits.OnesCount64(w.old)
}

// Span returns the age of the oldest mark plus one, or 0 if there is none.
func (w Window) Span() int {
	if w.old != 0 {
		return 64 + bits.Len64(w.old)
	}
	return bits.Len64(w.young)
}

// Mark returns w with the number of the given age marked.
func (w Window) Mark(age int) Window {
	if age < 64 {
		return Window{w.young | 1<<(age&63), w.old}
	}
	return Window{w.young, w.old | 1<<(age&63)}
}

// Slide returns w with every mark older by steps, less those that leave full,
// which is the [FullWindow] of the size in use.
func (w Window) Slide(steps int, full Window) Window {
	n := uint(steps)
	if n >= 64 {
		return Window{0, w.young << (n - 64) & full.old}
	}
	return Window{w.young << n & full.young, (w.old<<n | w.young>>1>>(63-n)) & full.old}
}

// SlideAll slides each window.
func SlideAll(windows []Window, steps int, full Window) {
	if full.old == 0 {
		for s := range windows {
			windows[s].young = windows[s].young << uint(steps) & full.young
		}
		return
	}
	for s, w := range windows {
		windows[s] = w.Slide(steps, full)
	}
}

// FullWindow returns the window of the given size with every number marked.
func FullWindow(size int) Window {
	if size <= 64 {
		return Window{1<<size - 1, 0}
	}
	return Window{1<<64 - 1, 1<<(size-64) - 1}
}

// Replace returns the window with other marks at the ages that part has marked.
func (w Window) Replace(part, marks Window) Window {
	return Window{w.young&^part.young | marks.young&part.young, w.old&^part.old | marks.old&part.old}
}
