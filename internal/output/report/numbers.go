package report

import (
	"fmt"
	"math"
	"strconv"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// whole writes an integer of any type.
func whole[Integer ~int | ~int64 | ~uint8 | ~uint16 | ~uint32](n Integer) string {
	return strconv.FormatInt(int64(n), 10)
}

// percent writes a share as a whole percentage. It gives 0% or 100% only if that is exact.
func percent(share float64) string {
	if share > 0 && share < 1 {
		share = min(max(share, 0.01), 0.99)
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

// hundredths writes a share in percent, with no sign. It takes as many digits as keep a share below 1 from showing as 100.
func hundredths(share float64) string {
	if share > 0.99 && share < 1 {
		return fmt.Sprintf("%.*f", len(words.Number(share))-len("0.99"), 100*share)
	}
	return words.Number(math.Round(share*1e11) / 1e9)
}

// roughly writes two significant digits, or a whole number from 10 on.
func roughly(x float64) string {
	if x >= 9.95 || x == math.Trunc(x) {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.2g", x)
}

// intervalText writes a confidence interval, with as many digits as tell its ends apart.
func intervalText(bounds *[2]float64) string {
	if bounds == nil {
		return ""
	}
	low, high := words.Number(bounds[0]), words.Number(bounds[1])
	for decimals := 1; low == high && bounds[0] != bounds[1] && decimals < 10; decimals++ {
		low, high = fmt.Sprintf("%.*f", decimals, bounds[0]), fmt.Sprintf("%.*f", decimals, bounds[1])
	}
	return "[" + low + ", " + high + "]"
}

// plusMinus writes a mean and its margin, both to the margin's first digit,
// or its second if the first is a 1.
func plusMinus(s sim.Summary) string {
	if s.CI95 == nil || s.CI95[0] == s.CI95[1] {
		return words.Number(s.Mean)
	}
	margin, decimals := max(s.Mean-s.CI95[0], s.CI95[1]-s.Mean), 0
	for scaled := margin; scaled < 2; scaled *= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f ±%.*f", decimals, s.Mean, decimals, margin)
}

// wholeIfSet writes nothing for nil.
func wholeIfSet[Integer int | uint8 | uint32](n *Integer) string {
	if n == nil {
		return ""
	}
	return whole(*n)
}
