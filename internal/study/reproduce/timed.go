package reproduce

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// The paper reads routes at the first of these times, and queues up to the second.
const (
	routesTime = 250
	endTime    = 255
)

// quantity is one figure of an experiment, and what the paper says of it.
type quantity struct {
	key, label string
	read       func(sim.Result) float64
	criterion  Criterion
	// published is for literal and alternative. The paper plots some figures only.
	published [2]string
	// side is "> 0" or "< 0" if the paper claims that alternative minus literal is so.
	side string
	// milestone is set for a round.
	milestone func(sim.Result) sim.Milestone
}

var quantities = []quantity{
	round("links_round", "all links found by round", "1", func(r sim.Result) sim.Milestone { return r.LinksRound }),
	round("routes_round", "all routes found by round", "6", func(r sim.Result) sim.Milestone { return r.RoutesRound }),
	{key: "next_hops", label: "next hops at 250", read: atRoutesTime("next_hops"), side: "> 0"},
	{
		key: "route_errors", label: "route errors at 250", read: atRoutesTime("route_errors"),
		criterion: Figure, published: [2]string{"2.5", "0.22"}, side: "< 0",
	},
	{
		key: "runs_with_errors", label: "runs with errors", read: atRoutesTime("runs_with_errors"),
		criterion: Figure, published: [2]string{"0.85", "0.17"},
	},
	{
		key: "buffer_mean", label: "mean queue to 255", read: func(r sim.Result) float64 { return r.Metrics["buffer_mean"].Mean },
		criterion: Figure, published: [2]string{"1.7", "2.0"}, side: "> 0",
	},
	{
		key: "buffer_max", label: "longest queue", read: func(r sim.Result) float64 { return r.Metrics["buffer_max"].Max },
		criterion: Figure, published: [2]string{"45", "45"},
	},
}

func round(key, label, published string, milestone func(sim.Result) sim.Milestone) quantity {
	read := func(r sim.Result) float64 {
		if when := milestone(r).When; when != nil {
			return when.Mean
		}
		return 0
	}
	return quantity{key: key, label: label, read: read, criterion: Round, published: [2]string{published, published}, milestone: milestone}
}

func atRoutesTime(metric string) func(sim.Result) float64 {
	return func(r sim.Result) float64 {
		return r.Series.Metrics[metric][slices.Index(r.Series.Times, routesTime)].Mean
	}
}

// simulate makes the paper's timed experiment once.
func simulate(ctx context.Context, seed uint64, jobs int, until float64, variants ...string) ([]sim.Result, error) {
	e := sim.Experiment{Settings: sim.Paper(), Jobs: jobs}
	e.Settings.Runs, e.Settings.Seed, e.Settings.Until, e.Settings.Sample = paperRuns, seed, until, routesTime
	var err error
	if e.Topology, err = topology.Generate("paper", seed); err != nil {
		return nil, err
	}
	if e.Variants, err = settings.Variants(strings.Join(variants, ",")); err != nil {
		return nil, err
	}
	report, err := sim.Run(ctx, e)
	if err != nil {
		return nil, err
	}
	return report.Results, nil
}

// addTimed repeats the timed experiment, since a published figure is itself
// one draw of it.
func (r *Report) addTimed(ctx context.Context, o Options) error {
	repeats := make([][]sim.Result, o.Repeats)
	for i := range repeats {
		var err error
		if repeats[i], err = simulate(ctx, o.Seed+uint64(i), o.Jobs, endTime, literal, alternative); err != nil {
			return err
		}
		if o.Progress != nil {
			o.Progress(float64(i+1) / float64(o.Repeats+1))
		}
	}
	for _, q := range quantities {
		r.Claims = append(r.Claims, q.claims(repeats)...)
	}
	return nil
}

func (q quantity) claims(repeats [][]sim.Result) []Claim {
	var claims []Claim
	var samples [2]stats.Sample
	var difference stats.Sample
	var never [2]int
	for _, results := range repeats {
		difference.Add(q.read(results[1]) - q.read(results[0]))
		for v, result := range results {
			samples[v].Add(q.read(result))
			if q.milestone != nil {
				never[v] += q.milestone(result).Never
			}
		}
	}
	for v, variant := range []string{literal, alternative} {
		c := Claim{Key: q.key, Label: q.label, Variant: variant, Published: q.published[v], Measured: estimate(&samples[v]), Criterion: q.criterion}
		if c.Published != "" {
			c.Agrees = new(agrees(c) && never[v] == 0)
		}
		claims = append(claims, c)
	}
	if q.side != "" {
		c := Claim{Key: q.key, Label: q.label, Variant: "difference", Published: q.side, Measured: estimate(&difference), Criterion: Direction}
		c.Agrees = new(agrees(c))
		claims = append(claims, c)
	}
	return claims
}

func estimate(s *stats.Sample) *Estimate {
	e := &Estimate{Mean: s.Mean(), CI95: new(stats.Student).Interval(s)}
	reach := (e.CI95[1] - e.Mean) * math.Sqrt(float64(s.N()+1))
	e.Range95 = [2]float64{e.Mean - reach, e.Mean + reach}
	if e.Mean >= 0 && e.CI95[0] >= 0 {
		e.Range95[0] = max(0, e.Range95[0])
	}
	return e
}

// agrees applies a claim's criterion to its figures.
func agrees(c Claim) bool {
	m := c.Measured
	published, _ := strconv.ParseFloat(c.Published, 64)
	switch c.Criterion {
	case Direction:
		return c.Published == "> 0" && m.CI95[0] > 0 || c.Published == "< 0" && m.CI95[1] < 0
	case Round:
		return math.Abs(m.Mean-published) <= 0.5
	default:
		_, decimals, _ := strings.Cut(c.Published, ".")
		rounding := math.Pow10(-len(decimals)) / 2
		return published+rounding >= m.Range95[0] && published-rounding <= m.Range95[1]
	}
}
