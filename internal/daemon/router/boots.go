package router

import (
	"math"
	"slices"
)

// boots maps the random boot numbers that an originator has lately sent to the small
// numbers of [batman.OGM.Boot]. It remembers more boots than the driver does.
type boots struct {
	latest [4]numberedBoot // newest first
}

type numberedBoot struct {
	drawn  uint32
	number uint8 // 0 for none
}

// number returns the number of a boot, and whether the boot is new and replaces another.
func (b *boots) number(drawn uint32) (number uint8, restarted bool) {
	if i := slices.IndexFunc(b.latest[:], func(n numberedBoot) bool { return n.drawn == drawn && n.number != 0 }); i >= 0 {
		return b.latest[i].number, false
	}
	former := b.latest[0].number
	copy(b.latest[1:], b.latest[:])
	b.latest[0] = numberedBoot{drawn, former%math.MaxUint8 + 1}
	return b.latest[0].number, former != 0
}
