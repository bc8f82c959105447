package sim

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// tick is simulated time. Whole numbers order events alike on every machine.
type tick int64

const ticksPerUnit = 1_000_000

func ticks(time float64) tick { return tick(math.Round(time * ticksPerUnit)) }

func (t tick) time() float64 { return float64(t) / ticksPerUnit }

// uniform is a uniform distribution of durations.
type uniform struct {
	least tick
	width uint64
}

func between(least, most float64) uniform {
	return uniform{ticks(least), uint64(ticks(most) - ticks(least))}
}

func (u uniform) draw(source *rand.PCG) tick {
	offset, _ := bits.Mul64(source.Uint64(), u.width)
	return u.least + tick(offset)
}

// chance holds a run's random sources. Each purpose has its own, so that
// variants, which differ in how many OGMs they send, meet the same world.
type chance struct {
	timers, delays, losses, churn, movement rand.PCG
}

func (c *chance) seed(seed uint64, run int) {
	// Each value passes through a mixer, as neighbouring PCG seeds give related streams.
	state := mix(mix(seed) + uint64(run))
	for _, source := range [...]*rand.PCG{&c.timers, &c.delays, &c.losses, &c.churn, &c.movement} {
		high := mix(state)
		state = mix(high)
		source.Seed(high, state)
	}
}

// mix is one step of SplitMix64.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
