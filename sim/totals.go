package sim

import (
	"math"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/stats"
)

// never marks a milestone that a run did not reach.
const never = -1

// record is what one run measured.
type record struct {
	samples                 []values
	linksRound, routesRound int
	recoveries              []recovered // by event
	receptions              int64
	traffic                 trafficRates
	hops                    hopCounts
}

type recovered struct {
	broken int
	after  tick
	trips  recoveredTrips
}

type recoveredTrips struct {
	broken, cutOff int
	last, mean     tick
}

// recoveryTotals accumulates one event's recoveries.
type recoveryTotals struct {
	pairs, after              stats.Sample
	trips, cutOff, last, mean stats.Sample
}

func (t *recoveryTotals) add(r recovered) {
	t.pairs.Add(float64(r.broken))
	addReached(&t.after, r.after.time())
	t.trips.Add(float64(r.trips.broken))
	t.cutOff.Add(float64(r.trips.cutOff))
	addReached(&t.last, r.trips.last.time())
	addReached(&t.mean, r.trips.mean.time())
}

func newRecord(p *plan) *record {
	return &record{samples: make([]values, len(p.samples)), recoveries: make([]recovered, len(p.events)), hops: p.newHopCounts()}
}

func (r *record) reset() {
	clear(r.hops)
	r.linksRound, r.routesRound = never, never
	for i := range r.recoveries {
		r.recoveries[i] = recovered{after: never, trips: recoveredTrips{last: never, mean: never}}
	}
}

// totals accumulates records, which must come in order of run and then variant.
type totals struct {
	plan     *plan
	variants []variantTotals
	student  stats.Student

	baseline    values // the first variant's, at the end of baselineRun
	baselineRun int
}

type variantTotals struct {
	runs                    int
	series                  [][metricCount]stats.Sample
	linksRound, routesRound stats.Sample
	recoveries              []recoveryTotals
	receptions              int64
	frames, wireBytes       [media]stats.Sample
	hops                    hopCounts
	differences             [metricCount]pairedSample
}

func newTotals(p *plan) *totals {
	t := &totals{plan: p, variants: make([]variantTotals, len(p.Variants)), baselineRun: never}
	for i := range t.variants {
		t.variants[i] = variantTotals{
			series: make([][metricCount]stats.Sample, len(p.samples)), hops: p.newHopCounts(),
			recoveries: make([]recoveryTotals, len(p.events)),
		}
	}
	return t
}

func (t *totals) add(run, variant int, r *record) {
	v := &t.variants[variant]
	v.runs++
	v.receptions += r.receptions
	for i := range r.samples {
		for metric, value := range &r.samples[i] {
			v.series[i][metric].Add(value)
		}
	}
	for medium, rate := range r.traffic {
		v.frames[medium].Add(rate.frames)
		v.wireBytes[medium].Add(rate.bytes)
	}
	for route, counts := range r.hops {
		for _, count := range counts {
			v.hops.add(route, count)
		}
	}
	addReached(&v.linksRound, float64(r.linksRound))
	addReached(&v.routesRound, float64(r.routesRound))
	for i, outcome := range r.recoveries {
		v.recoveries[i].add(outcome)
	}

	final := &r.samples[len(r.samples)-1]
	if variant == 0 {
		t.baseline, t.baselineRun = *final, run
	} else if run == t.baselineRun {
		for metric, value := range final {
			v.differences[metric].add(value, t.baseline[metric])
		}
	}
}

func addReached(s *stats.Sample, when float64) {
	if when >= 0 {
		s.Add(when)
	}
}

func (t *totals) report() *Report {
	report := &Report{Settings: t.plan.Settings, Results: []Result{}, Headline: metrics[t.plan.headline()].Key}
	for i := range t.variants {
		v := &t.variants[i]
		if v.runs == 0 {
			continue
		}
		result := t.result(t.plan.Variants[i], v)
		if v.differences[0].sample.N() > 0 {
			result.Comparison = t.compare(&result, &report.Results[0], v)
		}
		report.Results = append(report.Results, result)
	}
	return report
}

func (t *totals) result(variant batman.Variant, v *variantTotals) Result {
	r := Result{
		Variant: variant.Name(), Runs: v.runs, Receptions: v.receptions, Metrics: map[string]Summary{},
		LinksRound: t.milestone(&v.linksRound, v.runs), RoutesRound: t.milestone(&v.routesRound, v.runs),
		Series: &Series{Metrics: map[string][]Summary{}}, Traffic: map[string]Traffic{}, Routes: t.plan.shares(variant, v.hops, v.runs),
	}
	for medium, linkType := range linkTypes {
		if v.frames[medium].Max() > 0 {
			r.Traffic[linkType.String()] = Traffic{t.summary(&v.frames[medium], amount), t.summary(&v.wireBytes[medium], amount)}
		}
	}
	for _, at := range t.plan.samples {
		r.Series.Times = append(r.Series.Times, at.time())
	}
	for i, metric := range metrics {
		curve := make([]Summary, len(v.series))
		for point := range curve {
			curve[point] = t.summary(&v.series[point][i], metric.scale)
		}
		r.Series.Metrics[metric.Key], r.Metrics[metric.Key] = curve, curve[len(curve)-1]
	}
	for i, e := range t.plan.events {
		sums := &v.recoveries[i]
		recovery := Recovery{Event: e.Event, BrokenPairs: t.summary(&sums.pairs, amount), Time: t.milestone(&sums.after, v.runs)}
		if t.plan.selectsGateways(variant) {
			recovery.Gateways = &GatewayRecovery{
				t.summary(&sums.trips, amount), t.summary(&sums.cutOff, amount), t.milestone(&sums.last, v.runs), t.milestone(&sums.mean, v.runs).When,
			}
		}
		r.Recoveries = append(r.Recoveries, recovery)
	}
	return r
}

func (t *totals) summary(s *stats.Sample, scale scale) Summary {
	summary := Summary{Mean: tidy(s.Mean()), Max: tidy(s.Max())}
	if s.N() < 2 {
		return summary
	}
	interval := t.student.Interval(s)
	switch scale {
	case outcome:
		interval = stats.Wilson(int(math.Round(s.Mean()*float64(s.N()))), s.N())
	case fraction:
		interval[1] = min(interval[1], 1)
	case amount:
	}
	summary.CI95 = &[2]float64{tidy(max(interval[0], 0)), tidy(interval[1])}
	return summary
}

func (t *totals) milestone(s *stats.Sample, runs int) Milestone {
	m := Milestone{Never: runs - s.N()}
	if s.N() > 0 {
		m.When = new(t.summary(s, amount))
	}
	return m
}

// tidy rounds to nine decimals, which drops the noise of floating point.
func tidy(x float64) float64 {
	const scale, exactBelow = 1e9, 1e6
	if math.Abs(x) >= exactBelow {
		return x
	}
	if rounded := math.Round(x*scale) / scale; rounded != 0 {
		return rounded
	}
	return 0
}
