// Package clock has the simulator's time and its random sources. Both are whole
// numbers, so that a seed gives the same run on every machine.
package clock

import "math"

// Tick is simulated time. Whole numbers order events alike on every machine.
type Tick int64

// TicksPerUnit is the ticks in a second, or in one of the paper's time units.
const TicksPerUnit = 1_000_000

// Ticks rounds a time to ticks.
func Ticks(time float64) Tick { return Tick(math.Round(time * TicksPerUnit)) }

// Time returns the time in seconds, or in the paper's units.
func (t Tick) Time() float64 { return float64(t) / TicksPerUnit }

// Hundredths returns the time as a node's clock shows it.
func (t Tick) Hundredths() uint32 { return uint32(t / (TicksPerUnit / 100)) }
