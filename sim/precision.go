package sim

import (
	"math"
	"slices"

	"github.com/batlab/batlab/internal/base/stats"
)

// risk is the chance that an interval misses the true value.
const risk = 0.05

// looks returns the numbers of runs after which an experiment may stop. They are
// fixed beforehand and share the risk, so each interval keeps its confidence
// whichever look is the last.
func (s Settings) looks() (looks []int) {
	if s.Precision == 0 {
		return []int{s.Runs}
	}
	// The first look suffices if no run violates, and the last for any share, by Hoeffding's bound.
	first, enough := math.Ceil(6/s.Precision), min(3.5/(s.Precision*s.Precision), float64(s.Runs))
	for runs := first; runs < enough; runs *= 2 {
		looks = append(looks, int(runs))
	}
	return append(looks, int(math.Ceil(enough)))
}

// share returns the share of some runs that hit, with an interval that is exact at every look.
func (p *plan) share(hits, runs int) Summary {
	interval := stats.ClopperPearson(hits, runs, risk/float64(len(p.looks)))
	return Summary{Mean: tidy(float64(hits) / float64(runs)), CI95: &[2]float64{tidy(interval[0]), tidy(interval[1])}, Max: float64(min(hits, 1))}
}

// Within reports whether the interval reaches no further than a distance from the mean.
func (s Summary) Within(distance float64) bool {
	return s.CI95 != nil && max(s.Mean-s.CI95[0], s.CI95[1]-s.Mean) <= distance
}

// runsNeeded returns the first look, from the present one on, at which the intervals
// would be narrow enough if the shares stayed as they are. Failing that, it returns
// the last.
func (t *totals) runsNeeded(present int) int {
	looks := t.plan.looks[present:]
	for _, runs := range looks {
		isTooWide := func(p propertyTotals) bool {
			return !t.plan.share(p.times.N()*runs/looks[0], runs).Within(t.plan.Settings.Precision)
		}
		if !slices.ContainsFunc(t.variants, func(v variantTotals) bool { return slices.ContainsFunc(v.properties, isTooWide) }) {
			return runs
		}
	}
	return looks[len(looks)-1]
}
