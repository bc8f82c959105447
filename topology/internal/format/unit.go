package format

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
)

// The units. Only a heading can choose LossPercent; users may choose the others.
const (
	Fraction = "fraction"
	Percent  = "percent"
	TQ       = "tq"
	ETX      = "etx"
	Inverse  = "inverse"
	Loss     = "loss"
	NoUnit   = "none"

	LossPercent = "loss in percent"
)

// UnitRemedy ends an error about numbers of unknown meaning.
const UnitRemedy = "say what the numbers are with --quality-unit fraction, percent, tq, etx, inverse, loss or none"

// quality converts the text of a number. With a per cent sign, the number is the quality
// itself whatever the unit, unless the unit is a loss.
func quality(unit, text string) (float64, error) {
	if unit == LossPercent {
		return quality(Loss, strings.TrimSuffix(text, "%")+"%")
	}
	if (unit == ETX || unit == Inverse) && IsInfinite(text) {
		return 0, nil
	}
	x, ok := ParseNumber(text)
	if unit == NoUnit {
		// Even when numbers are ignored, 0 marks a direction that does not exist.
		if ok && x == 0 {
			return 0, nil
		}
		return 1, nil
	}
	if !ok {
		return 0, fmt.Errorf("the quality %s is not a number: write one such as 0.9 or 90%%", Excerpt(text))
	}
	if strings.Contains(text, "%") && unit != Loss {
		unit = Fraction
	}
	q, bounds := x, "0 to 1 (0% to 100%)"
	switch unit {
	case Percent:
		q, _ = ParseNumber(text + "%")
		bounds = "0 to 100"
	case TQ:
		q, bounds = x/255, "0 to 255"
	case ETX:
		q, bounds = 1/math.Sqrt(x), "1 and up, as an ETX is"
	case Inverse:
		q, bounds = 1/x, "1 and up"
	case Loss:
		// Rounding makes a loss of 0.7 the same as a quality of 0.3.
		q = math.Round((1-x)*1e15) / 1e15
	}
	if !(q >= 0 && q <= 1) {
		return 0, fmt.Errorf("the quality %s is outside %s: correct it, or %s", Excerpt(text), bounds, UnitRemedy)
	}
	return q, nil
}

// ParseNumber reads a number with a decimal point or comma. A per cent sign divides it by 100.
func ParseNumber(text string) (float64, bool) {
	text, percent := strings.CutSuffix(strings.TrimFunc(text, IsBlank), "%")
	text = strings.Replace(strings.TrimFunc(text, IsBlank), ",", ".", 1)
	if strings.Trim(text, "0123456789.eE+-") != "" {
		return 0, false
	}
	if percent && !strings.ContainsAny(text, "eE") {
		// Dividing by 100 could round differently from parsing the same number as a fraction.
		text, percent = text+"e-2", false
	}
	x, err := strconv.ParseFloat(text, 64)
	if percent {
		x /= 100
	}
	return x + 0, err == nil // Adding 0 turns -0 into 0.
}

// IsNumber reports whether [ParseNumber] takes a text.
func IsNumber(text string) bool {
	_, ok := ParseNumber(text)
	return ok
}

// IsInfinite holds for the cost that routing daemons give a link that is down.
func IsInfinite(text string) bool {
	return strings.EqualFold(text, "infinite") || strings.EqualFold(text, "infinity") || strings.EqualFold(text, "inf")
}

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
