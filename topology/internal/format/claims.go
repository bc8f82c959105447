package format

import (
	"cmp"
	"fmt"
	"slices"
)

// The attributes that hold a link's qualities.
var (
	ForwardNames = []string{"quality", "tq"}
	BackNames    = []string{"reversequality"}
	EndNames     = []string{"sourcetq", "targettq"}
	// throughputNames hold the kbit/s that each end of a link has measured.
	throughputNames = []string{"sourcetp", "targettp"}
	// vagueNames hold a quality only if the user says in which unit.
	vagueNames = []string{"weight", "cost", "metric", "value", "label"}
	// LinkNames are all attributes that [Builder.Link] reads.
	LinkNames = slices.Concat(ForwardNames, BackNames, EndNames, throughputNames, vagueNames, MediumNames, []string{string(Loss), string(ETX)})
)

// claims returns both directions of a link with the given attributes.
func (b *Builder) claims(a Attributes, oneWay bool) (claims [2]claim, err error) {
	if a.First(EndNames...) != "" {
		return b.endClaims(a, oneWay)
	}
	text, unit := b.forwardQuality(a)
	backText := a.First(BackNames...)
	forward, back := claim{quality: 1, basis: assumed}, claim{implied: true}
	if text != "" {
		forward.basis = measured
	}
	if text != "" && (unit != NoUnit || backText != "") {
		if forward.quality, err = unit.quality(text); err != nil {
			return claims, err
		}
	}
	switch {
	case backText != "":
		back = claim{basis: measured}
		if back.quality, err = unit.quality(backText); err == nil && oneWay && back.quality > 0 {
			err = fmt.Errorf("a one-way link has the reverse quality %s: remove that, or make the link two-way", Excerpt(backText))
		}
		if text == "" && back.quality > 0 {
			b.Notes.Count(oneEndNote, "link", b.Line)
			forward = claim{quality: back.quality, basis: mirrored}
		}
	case !oneWay:
		back.quality, back.basis = forward.quality, min(forward.basis, mirrored)
	}
	return [2]claim{forward, back}, err
}

// readThroughputs reads a link of B.A.T.M.A.N. V, and reports whether it is one.
// V measures no loss, so whatever stands for the TQ beside a throughput is none.
// As with TQs, 0 at one end is unknown, and 0 at both ends is dead.
func (b *Builder) readThroughputs(s *statement, a Attributes) bool {
	const kbitPerMbit = 1000
	var rates [2]float64
	zeros := 0
	for end, name := range throughputNames {
		switch kbit, isNumber := ParseNumber(a.First(name)); {
		case isNumber && kbit == 0:
			zeros++
		case isNumber && kbit > 0 && kbit <= kbitPerMbit*MaxRate:
			rates[end] = kbit / kbitPerMbit
		case a.First(name) != "":
			b.Notes.Count("Ignored %s, which must be a number of kbit/s", "throughput", b.Line)
		}
	}
	if rates == [2]float64{} {
		return zeros == 2 && a.First(slices.Concat(EndNames, ForwardNames)...) == ""
	}
	s.Rates, s.claims = rates, [2]claim{{quality: 1, basis: measured}, {quality: 1, basis: measured}}
	return true
}

const oneEndNote = "Used the other end's quality for %s whose quality is unknown at one end"

// endClaims reads source_tq and target_tq. A map lists a link once one end has
// reported it, and has 0 for an end that has not. So 0 at one end is unknown,
// and 0 at both ends is a link that was reported as dead.
func (b *Builder) endClaims(a Attributes, oneWay bool) (claims [2]claim, err error) {
	for end, name := range EndNames {
		claims[end].basis = measured
		if text := a.First(name); text != "" {
			if claims[end].quality, err = cmp.Or(b.Options.Unit, b.FileUnit).quality(text); err != nil {
				return claims, err
			}
		}
	}
	for end, c := range claims {
		if other := claims[1-end].quality; c.quality == 0 && other > 0 {
			b.Notes.Count(oneEndNote, "link", b.Line)
			claims[end] = claim{quality: other, basis: mirrored, implied: a.First(EndNames[end]) == ""}
		}
	}
	if oneWay {
		claims[0].implied, claims[1] = false, claim{implied: true}
	}
	return claims, nil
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
		if text := a[name]; given != "" && (IsNumber(text) || IsInfinite(text)) {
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
