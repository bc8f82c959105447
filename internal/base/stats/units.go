package stats

// These factors turn bytes a second into kbit/s, and into GB in a month of 30 days.
const (
	KbitPerByte = 8.0 / 1000
	GBPerMonth  = 30 * 24 * 3600 / 1e9
)
