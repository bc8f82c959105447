package topology

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/output/words"
)

// Unit says how a number on a link becomes the link's quality.
type Unit string

// With the zero Unit, the file must say what its numbers are, or have fractions.
const (
	// Fraction is the quality itself, from 0 to 1.
	Fraction Unit = "fraction"
	// Percent runs from 0 to 100.
	Percent Unit = "percent"
	// TQ is batman-adv's transmit quality, from 0 to 255.
	TQ Unit = "tq"
	// ETX is 1 over the product of both directions' qualities, which are taken as equal.
	ETX Unit = "etx"
	// Inverse is 1 over the quality.
	Inverse Unit = "inverse"
	// Loss is 1 minus the quality.
	Loss Unit = "loss"
	// NoUnit ignores the numbers, and makes every link perfect.
	NoUnit Unit = "none"

	lossPercent Unit = "loss in percent"
)

// Units returns all units.
func Units() []Unit { return []Unit{Fraction, Percent, TQ, ETX, Inverse, Loss, NoUnit} }

const unitRemedy = "say what the numbers are with --quality-unit fraction, percent, tq, etx, inverse, loss or none"

func (u Unit) check() error {
	if u == "" {
		return nil
	}
	return checkChoice("quality unit", u, Units())
}

// quality converts the text of a number. A per cent sign overrides a scale.
func (u Unit) quality(text string) (float64, error) {
	if u == lossPercent {
		return Loss.quality(strings.TrimSuffix(text, "%") + "%")
	}
	x, ok := parseNumber(text)
	if u == NoUnit {
		// Where both directions are given, 0 still marks one that does not exist.
		if ok && x == 0 {
			return 0, nil
		}
		return 1, nil
	}
	if !ok {
		return 0, fmt.Errorf("the quality %s is not a number: write one such as 0.9 or 90%%", excerpt(text))
	}
	if strings.Contains(text, "%") && u != Loss {
		u = Fraction
	}
	q, bounds := x, "0 to 1 (0% to 100%)"
	switch u {
	case Percent:
		q, _ = parseNumber(text + "%")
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
		return 0, fmt.Errorf("the quality %s is outside %s: correct it, or %s", excerpt(text), bounds, unitRemedy)
	}
	return q, nil
}

// parseNumber takes a decimal point or comma, and a per cent sign.
func parseNumber(text string) (float64, bool) {
	text, percent := strings.CutSuffix(strings.TrimFunc(text, isBlank), "%")
	text = strings.Replace(strings.TrimFunc(text, isBlank), ",", ".", 1)
	if strings.Trim(text, "0123456789.eE+-") != "" || strings.Contains(text, "_") {
		return 0, false
	}
	if percent && !strings.ContainsAny(text, "eE") {
		// Unlike a division, this gives the very number that the fraction spells.
		text, percent = text+"e-2", false
	}
	x, err := strconv.ParseFloat(text, 64)
	if percent {
		x /= 100
	}
	return x + 0, err == nil
}

func isNumber(text string) bool {
	_, ok := parseNumber(text)
	return ok
}

// attributes are the values of a node or a link, by [attributeName].
type attributes map[string]string

// first returns the first of the named values that is not empty.
func (a attributes) first(names ...string) string {
	for _, name := range names {
		if value := strings.TrimFunc(a[name], isBlank); value != "" {
			return value
		}
	}
	return ""
}

// The attributes that hold a link's qualities.
var (
	forwardNames = []string{"quality", "tq"}
	backNames    = []string{"reversequality"}
	endNames     = []string{"sourcetq", "targettq"}
	// vagueNames hold a quality only if the user says in which unit.
	vagueNames = []string{"weight", "cost", "metric", "value", "label"}
	linkNames  = slices.Concat(forwardNames, backNames, endNames, vagueNames, []string{string(Loss), string(ETX)})
)

// qualities returns both directions of a link with the given attributes.
func (d *draft) qualities(a attributes, oneWay bool) (forward, back claim, err error) {
	if a.first(endNames...) != "" {
		return d.endQualities(a, oneWay)
	}
	text, unit := d.forwardQuality(a)
	forward.quality = 1
	if text == "" {
		d.unrated++
	} else if unit == NoUnit && a.first(backNames...) == "" {
		d.rated++
	} else if forward.quality, err = unit.quality(text); err != nil {
		return forward, back, err
	} else {
		d.rated++
	}
	back.mirrored = true
	if !oneWay {
		back.quality = forward.quality
	}
	if text := a.first(backNames...); text != "" {
		back.mirrored = false
		if back.quality, err = unit.quality(text); err == nil && oneWay && back.quality > 0 {
			err = fmt.Errorf("a one-way link has the reverse quality %s: remove that, or make the link two-way", excerpt(text))
		}
	}
	return forward, back, err
}

// endQualities reads source_tq and target_tq, where maps have 0 for an end that
// did not report.
func (d *draft) endQualities(a attributes, oneWay bool) (forward, back claim, err error) {
	d.rated++
	q := [2]float64{1, 1}
	for end, name := range endNames {
		if text := a.first(name); text == "" {
			d.notes.count("Assumed quality 1 in the other direction of %s with one quality", "link", d.line)
		} else if q[end], err = cmp.Or(d.options.Unit, d.fileUnit).quality(text); err != nil {
			return forward, back, err
		}
	}
	if q[0] == 0 && q[1] == 0 {
		d.notes.count("Assumed quality 1 for %s with 0, meaning unknown, at both ends", "link", d.line)
	} else if q[0] == 0 || q[1] == 0 {
		d.notes.count("Used the other end's quality for %s with 0, meaning unknown, at one end", "link", d.line)
	}
	forward.quality, back.quality = cmp.Or(q[0], q[1], 1), cmp.Or(q[1], q[0], 1)
	if oneWay {
		back = claim{mirrored: true}
	}
	return forward, back, nil
}

func (d *draft) forwardQuality(a attributes) (string, Unit) {
	given := d.options.Unit
	if text := a.first(forwardNames...); text != "" {
		return text, cmp.Or(given, d.fileUnit)
	}
	for _, unit := range []Unit{Loss, ETX} {
		if text := a.first(string(unit)); text != "" {
			return text, d.noteUnit(cmp.Or(given, unit))
		}
	}
	for _, name := range vagueNames {
		if text := a[name]; isNumber(text) && given != "" {
			return text, given
		} else if isNumber(text) {
			d.notes.count("Ignored the "+name+" of %s: --quality-unit makes it the quality", "link", d.line)
		}
	}
	return "", cmp.Or(given, d.fileUnit)
}

// noteUnit says what is assumed in a unit that the file chose.
func (d *draft) noteUnit(unit Unit) Unit {
	if unit == ETX && d.options.Unit == "" {
		d.notes.say("Took the quality of each direction as 1/sqrt(ETX), since an ETX covers both.")
	}
	return unit
}

// noteUnrated is silent about a plain drawing of a network, which has no qualities at all.
func (d *draft) noteUnrated() {
	if d.unrated > 0 && d.rated > 0 {
		d.notes.say("Assumed quality 1 for " + words.Count(d.unrated, "link") + " with none given.")
	}
}
