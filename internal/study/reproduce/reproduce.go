// Package reproduce runs the experiments of Chaudhary, Fehnker and Mehta,
// "Modelling, Verification, and Comparative Performance Analysis of the
// B.A.T.M.A.N. Protocol", and sets their claims beside what is measured.
package reproduce

import "context"

// Criterion names a test of whether a claim agrees with what is measured.
type Criterion string

// The criteria.
const (
	Verdict   Criterion = "verdict"
	Figure    Criterion = "figure"
	Round     Criterion = "round"
	Direction Criterion = "direction"
)

// Criteria are in the order that claims first use them.
var Criteria = []Criterion{Verdict, Round, Direction, Figure}

// Meanings say when a claim agrees under each criterion.
var Meanings = map[Criterion]string{
	Verdict:   "a complete search gives the published verdict",
	Round:     "the mean is within half a round of the published one, and every run gets there",
	Direction: "the 95% interval of alternative minus literal lies wholly on the published side of 0",
	Figure: "the published figure, give or take half of its last digit, lies in the range that one " +
		"experiment of 100 runs falls in 95% of the time (Student's prediction interval)",
}

// Claim is a statement of the paper, and what is measured of it.
type Claim struct {
	// Key names the claim for programs, together with Variant.
	Key     string `json:"key"`
	Label   string `json:"label"`
	Variant string `json:"variant"`
	// Published is a verdict, a figure as printed, or "> 0" or "< 0" for a
	// difference. It is empty for a figure that the paper only plots, which
	// then has no criterion and is not judged.
	Published string `json:"published"`
	// Verdict is set for a property, and Measured for all else.
	Verdict   string    `json:"verdict,omitempty"`
	Measured  *Estimate `json:"measured,omitempty"`
	Criterion Criterion `json:"criterion,omitempty"`
	Agrees    *bool     `json:"agrees,omitempty"`
}

// Estimate describes a figure over repeats of the paper's experiment.
type Estimate struct {
	Mean float64 `json:"mean"`
	// CI95 is the 95% confidence interval of the mean.
	CI95 [2]float64 `json:"ci95"`
	// Range95 is where one more experiment falls, 95% of the time.
	Range95 [2]float64 `json:"range95"`
}

// Finding is a result that the paper does not have.
type Finding struct {
	Key  string `json:"key"`
	Text string `json:"text"`
	// Command shows more of it.
	Command string `json:"command"`
}

// Report is the outcome of [Run].
type Report struct {
	// Repeats is how often the timed experiment was made, each time with Runs
	// runs and the next seed from Seed.
	Repeats  int       `json:"repeats"`
	Runs     int       `json:"runs"`
	Seed     uint64    `json:"seed"`
	Claims   []Claim   `json:"claims"`
	Findings []Finding `json:"findings"`
}

// Options say how a reproduction is run.
type Options struct {
	// Repeats must be 2 or more.
	Repeats int
	Seed    uint64
	Jobs    int
	// Progress, if set, is told which share of the work is done.
	Progress func(done float64)
}

// DefaultRepeats keeps a reproduction to a few seconds.
const DefaultRepeats = 20

// paperRuns is the size of the paper's timed experiment.
const paperRuns = 100

// Run makes all experiments.
func Run(ctx context.Context, o Options) (*Report, error) {
	r := &Report{Repeats: o.Repeats, Runs: paperRuns, Seed: o.Seed}
	for _, part := range []func(context.Context, Options) error{r.addProperties, r.addTimed, r.addFindings} {
		if err := part(ctx, o); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// The readings that the paper compares, and the second of them word for word.
const (
	literal     = "literal"
	alternative = "alternative"
	verbatim    = "alternative-verbatim"
)
