package assess

import (
	"fmt"
	"math"
	"slices"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/topology"
)

// tqWindow is the number of OGMs over which batman counts.
const tqWindow = 64

// binomial returns the chance of each count of arrivals in a window.
func binomial(chance float64) (counts [tqWindow + 1]float64) {
	if chance > 0.5 {
		counts = binomial(1 - chance)
		slices.Reverse(counts[:])
		return counts
	}
	counts[0] = math.Pow(1-chance, tqWindow)
	for k := range tqWindow {
		counts[k+1] = counts[k] * float64(tqWindow-k) / float64(k+1) * chance / (1 - chance)
	}
	return counts
}

// tqOf is the mean TQ that batman measures on a link, as a share. It is echoes
// over receptions, at most 1, less a penalty for the receptions that are missing.
func tqOf(there, back float64) (tq float64) {
	echoes, receptions := binomial(there*back), binomial(back)
	// counted is the mean of the lesser of echoes and received.
	counted, moreEchoes := 0.0, 1.0
	for received := 1; received <= tqWindow; received++ {
		moreEchoes -= echoes[received-1]
		counted += moreEchoes
		missing := 1 - float64(received)/tqWindow
		tq += receptions[received] * counted / float64(received) * (1 - missing*missing*missing)
	}
	return tq
}

// undoAsymmetryPenalty replaces TQs by the chances that give them, so that a
// simulation does not apply the penalty a second time. It returns notes.
func undoAsymmetryPenalty(connections []topology.Connection) (notes []string) {
	const steps, tolerance = 30, 0.1
	unmatched := 0
	for i := range connections {
		c := &connections[i]
		if c.AToB == 0 || c.BToA == 0 || c.AToB+c.BToA == 2 {
			continue
		}
		there, back := c.AToB, c.BToA
		for range steps {
			// The geometric mean damps the steps, which would swing on a bad link.
			there = min(1, there*math.Sqrt(c.AToB/tqOf(there, back)))
			back = min(1, back*math.Sqrt(c.BToA/tqOf(back, there)))
		}
		if max(c.AToB-tqOf(there, back), c.BToA-tqOf(back, there)) > tolerance {
			unmatched++
		}
		c.AToB, c.BToA = there, back
	}
	if unmatched > 0 {
		notes = append(notes, fmt.Sprintf("On %s, the two ends report TQs that cannot both be true at once. "+
			"The simulation gives the better direction less than the map does.", words.Count(unmatched, "link")))
	}
	return notes
}
