package format

import (
	"cmp"
	"fmt"
	"slices"
)

// Claim is what an entry of a file says about one direction.
type Claim struct {
	Quality float64
	Basis   Basis
	// Implied marks a direction on which the entry is silent, so that an entry
	// for that direction completes it.
	Implied bool
}

// Basis is how well a quality is known. A guess never overrides a measurement.
type Basis uint8

// The bases, from the weakest.
const (
	Absent   Basis = iota // The entry is one-way, and this is the other direction.
	Assumed               // The entry has no quality.
	Mirrored              // The quality is a copy of the other direction's.
	Measured
)

// IsGuess reports whether the quality is 1 only because the file gives none.
func (c Claim) IsGuess() bool { return c.Basis == Assumed && c.Quality == 1 }

// Beats reports whether a claim is better known than another, or as well known and higher.
func (c Claim) Beats(other Claim) bool {
	return cmp.Or(cmp.Compare(c.Basis, other.Basis), cmp.Compare(c.Quality, other.Quality)) > 0
}

// Claims returns both directions of a link with the given attributes.
func (s *State) Claims(a Attributes, oneWay bool) (claims [2]Claim, err error) {
	if a.First(EndNames...) != "" {
		return s.endClaims(a, oneWay)
	}
	text, unit := s.forwardQuality(a)
	backText := a.First(BackNames...)
	forward, back := Claim{Quality: 1, Basis: Assumed}, Claim{Implied: true}
	if text != "" {
		forward.Basis = Measured
	}
	if text != "" && (unit != NoUnit || backText != "") {
		if forward.Quality, err = quality(unit, text); err != nil {
			return claims, err
		}
	}
	switch {
	case backText != "":
		back = Claim{Basis: Measured}
		if back.Quality, err = quality(unit, backText); err == nil && oneWay && back.Quality > 0 {
			err = fmt.Errorf("a one-way link has the reverse quality %s: remove that, or make the link two-way", Excerpt(backText))
		}
		if text == "" && back.Quality > 0 {
			s.Notes.Count(oneEndNote, "link", s.Line)
			forward = Claim{Quality: back.Quality, Basis: Mirrored}
		}
	case !oneWay:
		back.Quality, back.Basis = forward.Quality, min(forward.Basis, Mirrored)
	}
	return [2]Claim{forward, back}, err
}

// Throughputs returns the Mbit/s that each end of a link of B.A.T.M.A.N. V has measured, or
// 0 where that is unknown. The link is dead if both ends give 0 and it has no TQ.
func (s *State) Throughputs(a Attributes) (rates [2]float64, isDead bool) {
	const kbitPerMbit = 1000
	zeros := 0
	for end, name := range throughputNames {
		switch kbit, isNumber := ParseNumber(a.First(name)); {
		case isNumber && kbit == 0:
			zeros++
		case isNumber && kbit > 0 && kbit <= kbitPerMbit*MaxRate:
			rates[end] = kbit / kbitPerMbit
		case a.First(name) != "":
			s.Notes.Count("Ignored %s, which must be a number of kbit/s", "throughput", s.Line)
		}
	}
	return rates, zeros == 2 && a.First(slices.Concat(EndNames, ForwardNames)...) == ""
}

const oneEndNote = "Used the other end's quality for %s whose quality is unknown at one end"

// endClaims reads source_tq and target_tq. A map lists a link once one end has
// reported it, and has 0 for an end that has not. So 0 at one end is unknown,
// and 0 at both ends is a link that was reported as dead.
func (s *State) endClaims(a Attributes, oneWay bool) (claims [2]Claim, err error) {
	for end, name := range EndNames {
		claims[end].Basis = Measured
		if text := a.First(name); text != "" {
			if claims[end].Quality, err = quality(cmp.Or(s.Options.Unit, s.FileUnit), text); err != nil {
				return claims, err
			}
		}
	}
	for end, c := range claims {
		if other := claims[1-end].Quality; c.Quality == 0 && other > 0 {
			s.Notes.Count(oneEndNote, "link", s.Line)
			claims[end] = Claim{Quality: other, Basis: Mirrored, Implied: a.First(EndNames[end]) == ""}
		}
	}
	if oneWay {
		claims[0].Implied, claims[1] = false, Claim{Implied: true}
	}
	return claims, nil
}

// forwardQuality returns the text of the quality from source to target, and its unit.
func (s *State) forwardQuality(a Attributes) (text, unit string) {
	given := s.Options.Unit
	if text := a.First(ForwardNames...); text != "" {
		return text, cmp.Or(given, s.FileUnit)
	}
	for _, unit := range []string{Loss, ETX} {
		if text := a.First(unit); text != "" {
			return text, s.NoteUnit(cmp.Or(given, unit))
		}
	}
	for _, name := range vagueNames {
		if text := a[name]; given != "" && (IsNumber(text) || IsInfinite(text)) {
			return text, given
		} else if IsNumber(text) {
			s.Notes.Count("Ignored the "+name+" of %s: --quality-unit makes it the quality", "link", s.Line)
		}
	}
	return "", cmp.Or(given, s.FileUnit)
}

// NoteUnit returns its unit. If that is ETX by the file's choice and not the user's, it
// notes how the costs become qualities.
func (s *State) NoteUnit(unit string) string {
	if unit == ETX && s.Options.Unit == "" {
		s.Notes.Say("Took the quality of each direction as 1/sqrt(ETX), since an ETX covers both.")
	}
	return unit
}
