package stats

import "math"

// These factors turn bytes a second into kbit/s, and into GB in a month of 30 days.
const (
	KbitPerByte = 8.0 / 1000
	GBPerMonth  = 30 * 24 * 3600 / 1e9
)

// Round keeps four decimals, which is enough for a result and keeps its JSON short.
func Round(x float64) float64 { return math.Round(x*1e4) / 1e4 }
