package sim

import "math"

// tick is simulated time. Whole numbers order events alike on every machine.
type tick int64

const ticksPerUnit = 1_000_000

func ticks(time float64) tick { return tick(math.Round(time * ticksPerUnit)) }

func (t tick) time() float64 { return float64(t) / ticksPerUnit }

func (t tick) hundredths() uint32 { return uint32(t / (ticksPerUnit / 100)) }
