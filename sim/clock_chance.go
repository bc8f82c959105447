package sim

import "math/bits"

// uniform is a uniform distribution of durations.
type uniform struct {
	least tick
	width uint64
}

func between(least, most float64) uniform {
	return uniform{ticks(least), uint64(ticks(most) - ticks(least))}
}

func (u uniform) draw(from *source) tick {
	offset, _ := bits.Mul64(from.Uint64(), u.width)
	return u.least + tick(offset)
}

// source is the SplitMix64 generator. It is a rand.Source that inlines, unlike
// the standard ones, and one draw is made for nearly every OGM.
type source uint64

// Uint64 returns the next number.
func (s *source) Uint64() uint64 {
	*s += 0x9e3779b97f4a7c15
	x := uint64(*s)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// chance holds a run's random sources. Each purpose has its own, so that
// variants, which differ in how many OGMs they send, meet the same world.
type chance struct {
	timers, delays, losses, churn, movement, ticks, tunnels, boots source
}

func (c *chance) seed(seed uint64, run int) {
	root := source(seed)
	root = source(root.Uint64() + uint64(run))
	root = source(root.Uint64())
	for _, s := range [...]*source{&c.timers, &c.delays, &c.losses, &c.churn, &c.movement, &c.ticks, &c.tunnels, &c.boots} {
		*s = source(root.Uint64())
	}
}

// upTo returns the distribution from 0 to a longest duration.
func upTo(longest tick) uniform { return uniform{width: uint64(longest)} }
