package format

import "github.com/batlab/batlab/internal/base/words"

// OLSRCost turns a link cost of olsrd into an ETX, which is infinite for a link that
// is down. The argument perfect is the cost of a link that loses nothing.
func OLSRCost(text string, perfect float64) string {
	// olsrd gives a broken link 4096, and its early versions 0. It favours
	// Ethernet with a cost of 0.1, which counts as 1 here.
	const broken, ethernet = 4096, 0.09
	cost, ok := ParseNumber(text)
	switch etx := cost / perfect; {
	case ok && (etx == 0 || etx >= broken):
		return "infinite"
	case ok && etx >= ethernet:
		return words.Exact(max(etx, 1))
	}
	return text
}
