package clock

import "math/bits"

// Uniform is a uniform distribution of durations.
type Uniform struct {
	Least Tick
	Width uint64
}

// Between returns the distribution from one duration to another.
func Between(least, most float64) Uniform {
	return Uniform{Ticks(least), uint64(Ticks(most) - Ticks(least))}
}

// Draw returns a random duration.
func (u Uniform) Draw(from *Source) Tick {
	offset, _ := bits.Mul64(from.Uint64(), u.Width)
	return u.Least + Tick(offset)
}

// Source is the SplitMix64 generator. It is a rand.Source that inlines, unlike
// the standard ones, and one draw is made for nearly every OGM.
type Source uint64

// Uint64 returns the next number.
func (s *Source) Uint64() uint64 {
	*s += 0x9e3779b97f4a7c15
	x := uint64(*s)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Chance holds a run's random sources. Each purpose has its own, so that
// variants, which differ in how many OGMs they send, meet the same world.
type Chance struct {
	Timers, Delays, Losses, Churn, Movement, Ticks, Tunnels, Boots Source
}

// Seed sets all sources for the run of a number.
func (c *Chance) Seed(seed uint64, run int) {
	root := Source(seed)
	root = Source(root.Uint64() + uint64(run))
	root = Source(root.Uint64())
	for _, s := range [...]*Source{&c.Timers, &c.Delays, &c.Losses, &c.Churn, &c.Movement, &c.Ticks, &c.Tunnels, &c.Boots} {
		*s = Source(root.Uint64())
	}
}

// UpTo returns the distribution from 0 to a longest duration.
func UpTo(longest Tick) Uniform { return Uniform{Width: uint64(longest)} }
