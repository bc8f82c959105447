package stats

// What one byte a second comes to. A month has 30 days.
const (
	KbitPerByte = 8.0 / 1000
	GBPerMonth  = 30 * 24 * 3600 / 1e9
)
