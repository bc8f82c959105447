package sim

import (
	"math"
	"testing"
)

// reference is a mean of 10,000 runs of an independent implementation, with
// the standard deviation of one run and the unit of the mean's last digit.
type reference struct{ mean, sd, digit float64 }

var references = map[string]map[string]reference{
	"literal": {
		"route_errors": {2.06, 1.58, 0.01}, "runs_with_errors": {0.851, 0.356, 0.001}, "wrong_routes": {2.06, 1.58, 0.01},
		"next_hops": {272, 0, 0}, "loops": {0, 0, 0},
		"buffer_mean": {2.49, 0.17, 0.01}, "buffer_max": {47.2, 4.2, 0.1}, "ogms_sent": {2660, 24, 1},
	},
	"alternative": {
		"route_errors": {0.018, 0.14, 0.001}, "runs_with_errors": {0.018, 0.133, 0.001}, "wrong_routes": {0, 0, 0.001},
		"next_hops": {432.4, 3.0, 0.1}, "loops": {0, 0, 0.001},
		"buffer_mean": {3.01, 0.17, 0.01}, "buffer_max": {51.6, 4.2, 0.1}, "ogms_sent": {2841, 11, 1},
	},
	"alternative-verbatim": {
		"route_errors": {437.2, 9.4, 0.1}, "runs_with_errors": {1, 0, 0}, "wrong_routes": {0.69, 0.85, 0.01},
		"next_hops": {859.9, 14.2, 0.1}, "loops": {17, 0, 0},
		"buffer_mean": {3.00, 0.17, 0.01}, "buffer_max": {51.6, 4.2, 0.1}, "ogms_sent": {2832, 12, 1},
	},
}

func TestPaperExperimentMatchesTheReferenceValues(t *testing.T) {
	const referenceRuns, standardErrors = 10000, 3.5
	runs := shortOr(150, 2000) // the tolerance follows from the number
	e := experiment(t, "paper", Paper(), "literal", "alternative", "alternative-verbatim")
	e.Settings.Runs, e.Settings.Sample = runs, e.Settings.Until
	for _, r := range run(t, e).Results {
		for key, want := range references[r.Variant] {
			tolerance := standardErrors*want.sd*math.Sqrt(1/float64(runs)+1.0/referenceRuns) + want.digit/2
			expectMean(t, r, key, want.mean, tolerance)
		}
		if links := r.LinksRound; links.Never != 0 || links.When.Max != 1 {
			t.Errorf("%s: links were found by round %+v, and never in %d runs; want round 1", r.Variant, links.When, links.Never)
		}
	}
}
