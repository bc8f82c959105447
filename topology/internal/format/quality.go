package format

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

// The units that users may choose are explained in package format.
const (
	Fraction Unit = "fraction"
	Percent  Unit = "percent"
	TQ       Unit = "tq"
	ETX      Unit = "etx"
	Inverse  Unit = "inverse"
	Loss     Unit = "loss"
	NoUnit   Unit = "none"

	LossPercent Unit = "loss in percent"
)

// UnitRemedy ends an error about numbers of unknown meaning.
const UnitRemedy = "say what the numbers are with --quality-unit fraction, percent, tq, etx, inverse, loss or none"

// quality converts the text of a number. A per cent sign overrides a scale.
func (u Unit) quality(text string) (float64, error) {
	if u == LossPercent {
		return Loss.quality(strings.TrimSuffix(text, "%") + "%")
	}
	x, ok := ParseNumber(text)
	if u == NoUnit {
		// Where both directions are given, 0 still marks one that does not exist.
		if ok && x == 0 {
			return 0, nil
		}
		return 1, nil
	}
	if !ok {
		return 0, fmt.Errorf("the quality %s is not a number: write one such as 0.9 or 90%%", Excerpt(text))
	}
	if strings.Contains(text, "%") && u != Loss {
		u = Fraction
	}
	q, bounds := x, "0 to 1 (0% to 100%)"
	switch u {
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

// ParseNumber takes a decimal point or comma, and a per cent sign.
func ParseNumber(text string) (float64, bool) {
	text, percent := strings.CutSuffix(strings.TrimFunc(text, IsBlank), "%")
	text = strings.Replace(strings.TrimFunc(text, IsBlank), ",", ".", 1)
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

// IsNumber reports whether [ParseNumber] takes a text.
func IsNumber(text string) bool {
	_, ok := ParseNumber(text)
	return ok
}

// Attributes are the values of a node or a link, by [AttributeName].
type Attributes map[string]string

// First returns the first of the named values that is not empty.
func (a Attributes) First(names ...string) string {
	for _, name := range names {
		if value := strings.TrimFunc(a[name], IsBlank); value != "" {
			return value
		}
	}
	return ""
}

// The attributes that hold a link's qualities.
var (
	ForwardNames = []string{"quality", "tq"}
	BackNames    = []string{"reversequality"}
	EndNames     = []string{"sourcetq", "targettq"}
	// vagueNames hold a quality only if the user says in which unit.
	vagueNames = []string{"weight", "cost", "metric", "value", "label"}
	LinkNames  = slices.Concat(ForwardNames, BackNames, EndNames, vagueNames, []string{string(Loss), string(ETX)})
)

// qualities returns both directions of a link with the given attributes.
func (b *Builder) qualities(a Attributes, oneWay bool) (forward, back claim, err error) {
	if a.First(EndNames...) != "" {
		return b.endQualities(a, oneWay)
	}
	text, unit := b.forwardQuality(a)
	forward.quality = 1
	if text == "" {
		b.unrated++
	} else if unit == NoUnit && a.First(BackNames...) == "" {
		b.rated++
	} else if forward.quality, err = unit.quality(text); err != nil {
		return forward, back, err
	} else {
		b.rated++
	}
	back.mirrored = true
	if !oneWay {
		back.quality = forward.quality
	}
	if text := a.First(BackNames...); text != "" {
		back.mirrored = false
		if back.quality, err = unit.quality(text); err == nil && oneWay && back.quality > 0 {
			err = fmt.Errorf("a one-way link has the reverse quality %s: remove that, or make the link two-way", Excerpt(text))
		}
	}
	return forward, back, err
}

// endQualities reads source_tq and target_tq, where maps have 0 for an end that
// did not report.
func (b *Builder) endQualities(a Attributes, oneWay bool) (forward, back claim, err error) {
	b.rated++
	q := [2]float64{1, 1}
	for end, name := range EndNames {
		if text := a.First(name); text == "" {
			b.Notes.Count("Assumed quality 1 in the other direction of %s with one quality", "link", b.Line)
		} else if q[end], err = cmp.Or(b.Options.Unit, b.FileUnit).quality(text); err != nil {
			return forward, back, err
		}
	}
	if q[0] == 0 && q[1] == 0 {
		b.Notes.Count("Assumed quality 1 for %s with 0, meaning unknown, at both ends", "link", b.Line)
	} else if q[0] == 0 || q[1] == 0 {
		b.Notes.Count("Used the other end's quality for %s with 0, meaning unknown, at one end", "link", b.Line)
	}
	forward.quality, back.quality = cmp.Or(q[0], q[1], 1), cmp.Or(q[1], q[0], 1)
	if oneWay {
		back = claim{mirrored: true}
	}
	return forward, back, nil
}

func (b *Builder) forwardQuality(a Attributes) (string, Unit) {
	given := b.Options.Unit
	if text := a.First(ForwardNames...); text != "" {
		return text, cmp.Or(given, b.FileUnit)
	}
	for _, unit := range []Unit{Loss, ETX} {
		if text := a.First(string(unit)); text != "" {
			return text, b.NoteUnit(cmp.Or(given, unit))
		}
	}
	for _, name := range vagueNames {
		if text := a[name]; IsNumber(text) && given != "" {
			return text, given
		} else if IsNumber(text) {
			b.Notes.Count("Ignored the "+name+" of %s: --quality-unit makes it the quality", "link", b.Line)
		}
	}
	return "", cmp.Or(given, b.FileUnit)
}

// NoteUnit says what is assumed in a unit that the file chose.
func (b *Builder) NoteUnit(unit Unit) Unit {
	if unit == ETX && b.Options.Unit == "" {
		b.Notes.Say("Took the quality of each direction as 1/sqrt(ETX), since an ETX covers both.")
	}
	return unit
}

// noteUnrated is silent about a plain drawing of a network, which has no qualities at all.
func (b *Builder) noteUnrated() {
	if b.unrated > 0 && b.rated > 0 {
		b.Notes.Say("Assumed quality 1 for " + words.Count(b.unrated, "link") + " with none given.")
	}
}
