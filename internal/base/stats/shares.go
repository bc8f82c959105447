package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

var normalQuantile = distuv.UnitNormal.Quantile(0.975)

// Wilson returns the 95% score interval of a share. Unlike a t interval, it
// stays within 0 and 1, and has a width when no trial or every trial hits.
func Wilson(hits, trials int) [2]float64 {
	k, n, z := float64(hits), float64(trials), normalQuantile
	centre := (k + z*z/2) / (n + z*z)
	half := z * math.Sqrt(k*(n-k)/n+z*z/4) / (n + z*z)
	interval := [2]float64{centre - half, centre + half}
	if hits == 0 {
		interval[0] = 0
	}
	if hits == trials {
		interval[1] = 1
	}
	return interval
}

// ClopperPearson returns an interval that misses the true share with no more than
// a given chance, however rare the hits are. Wilson's misses more often for few hits.
func ClopperPearson(hits, trials int, risk float64) [2]float64 {
	k, n, interval := float64(hits), float64(trials), [2]float64{0, 1}
	if hits > 0 {
		interval[0] = distuv.Beta{Alpha: k, Beta: n - k + 1}.Quantile(risk / 2)
	}
	if hits < trials {
		interval[1] = distuv.Beta{Alpha: k + 1, Beta: n - k}.Quantile(1 - risk/2)
	}
	return interval
}

// PairedShares counts paired trials by which of the two hit.
type PairedShares struct{ Both, OnlyFirst, OnlySecond, Neither int }

// Add records a pair of trials.
func (p *PairedShares) Add(first, second bool) {
	switch {
	case first && second:
		p.Both++
	case first:
		p.OnlyFirst++
	case second:
		p.OnlySecond++
	default:
		p.Neither++
	}
}

// Interval returns the 95% interval of the first share minus the second, by
// Newcombe's square-and-add method for paired data.
func (p PairedShares) Interval() [2]float64 {
	trials := p.Both + p.OnlyFirst + p.OnlySecond + p.Neither
	firstHits, secondHits := p.Both+p.OnlyFirst, p.Both+p.OnlySecond
	first, second := float64(firstHits)/float64(trials), float64(secondHits)/float64(trials)
	firstBounds, secondBounds := Wilson(firstHits, trials), Wilson(secondHits, trials)
	phi := p.correlation()
	combine := func(a, b float64) float64 { return math.Sqrt(max(0, a*a-2*phi*a*b+b*b)) }
	return [2]float64{
		first - second - combine(first-firstBounds[0], secondBounds[1]-second),
		first - second + combine(firstBounds[1]-first, second-secondBounds[0]),
	}
}

// Differ reports whether the trials in which only one hit are too one-sided for
// chance, at some risk. This is McNemar's exact test.
func (p PairedShares) Differ(risk float64) bool {
	interval := ClopperPearson(p.OnlyFirst, p.OnlyFirst+p.OnlySecond, risk)
	return interval[0] > 0.5 || interval[1] < 0.5
}

// correlation is the phi coefficient, with a continuity correction if positive.
func (p PairedShares) correlation() float64 {
	a, b, c, d := float64(p.Both), float64(p.OnlyFirst), float64(p.OnlySecond), float64(p.Neither)
	margins := (a + b) * (c + d) * (a + c) * (b + d)
	if margins == 0 {
		return 0
	}
	cross := a*d - b*c
	if cross > 0 {
		cross = max(0, cross-(a+b+c+d)/2)
	}
	return cross / math.Sqrt(margins)
}
