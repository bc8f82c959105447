package format

import (
	"cmp"
	"iter"
	"slices"

	"github.com/batlab/batlab/internal/base/words"
)

// statement is what one entry of a file says about a link. The first claim is
// about the way from the first end to the second.
type statement struct {
	ends   [2]*Entry
	claims [2]claim
	Medium
	// order keeps the order of entries that share a line.
	line, order int
}

// claim is what a statement says about one direction.
type claim struct {
	quality float64
	basis   basis
	// implied marks a direction on which the entry is silent, so that an entry
	// for that direction completes it.
	implied bool
}

// basis is how well a quality is known. A guess never overrides a measurement.
type basis uint8

const (
	absent   basis = iota // The entry is one-way, and this is the other direction.
	assumed               // The entry has no quality.
	mirrored              // The quality is a copy of the other direction's.
	measured
)

func (c claim) isGuess() bool { return c.basis == assumed && c.quality == 1 }

func (s statement) isMeasured() bool { return max(s.claims[0].basis, s.claims[1].basis) == measured }

func (s statement) isDead() bool { return s.claims[0].quality == 0 && s.claims[1].quality == 0 }

// absorb takes in another statement about the same link.
func (s *statement) absorb(other statement) {
	for way, c := range other.claims {
		old := s.claims[way]
		if cmp.Or(cmp.Compare(c.basis, old.basis), cmp.Compare(c.quality, old.quality)) > 0 {
			s.claims[way] = c
		}
		s.claims[way].implied = old.implied && c.implied
		// The rate that an end gives for itself beats one that the other end implies.
		if rate := other.Rates[way]; rate > 0 && (s.Rates[way] == 0 || old.implied && !c.implied) {
			s.Rates[way] = rate
		}
		s.Penalties[way] = cmp.Or(s.Penalties[way], other.Penalties[way])
	}
	// Maps call a link wired if they know nothing else about an interface.
	if s.Type == "" || s.Type == Wired && other.Type != "" {
		s.Type = other.Type
	}
}

// connections turns the statements into physical links.
func (b *Builder) connections() (connections []Connection) {
	for i := range b.statements {
		if s := &b.statements[i]; s.ends[0].index > s.ends[1].index {
			slices.Reverse(s.ends[:])
			slices.Reverse(s.claims[:])
			s.Medium = s.reversed()
		}
	}
	slices.SortFunc(b.statements, func(s, t statement) int {
		if order := comparePairs(s, t); order != 0 {
			return order
		}
		return cmp.Or(b.compareMedia(s, t), s.order-t.order)
	})
	var links []statement
	guesses := 0
	for pair := range runs(b.statements, comparePairs) {
		links = links[:0]
		for alike := range runs(pair, b.compareMedia) {
			links = append(links, b.merge(alike)...)
		}
		for _, s := range capGuesses(links) {
			if s.claims[0].isGuess() || s.claims[1].isGuess() {
				guesses++
			}
			connections = append(connections, Connection{s.ends[0].index, s.ends[1].index, s.claims[0].quality, s.claims[1].quality, s.Medium})
		}
	}
	// A plain drawing of a network has no qualities at all, and needs no note.
	if guesses > 0 && slices.ContainsFunc(b.statements, statement.isMeasured) {
		b.Notes.Say("Assumed quality 1 for " + words.Count(guesses, "link") + " with none given.")
	}
	return connections
}

func comparePairs(s, t statement) int {
	return cmp.Or(s.ends[0].index-t.ends[0].index, s.ends[1].index-t.ends[1].index)
}

// compareMedia is 0 for statements that may be about the same link.
func (b *Builder) compareMedia(s, t statement) int {
	order := slices.Compare(s.Interfaces[:], t.Interfaces[:])
	if order != 0 || b.isSingle(s) {
		return order
	}
	return cmp.Compare(s.Type, t.Type)
}

// isSingle reports whether a statement's interfaces can have only one link between them.
func (b *Builder) isSingle(s statement) bool {
	return b.SingleLinks || s.Interfaces[0] != "" && s.Interfaces[1] != ""
}

// runs yields the stretches of equal statements in a sorted list.
func runs(sorted []statement, compare func(s, t statement) int) iter.Seq[[]statement] {
	return func(yield func([]statement) bool) {
		for start, end := 0, 1; start < len(sorted); end++ {
			if end < len(sorted) && compare(sorted[start], sorted[end]) == 0 {
				continue
			}
			if !yield(sorted[start:end]) {
				return
			}
			start = end
		}
	}
}

const mergedNote = "Merged %s, keeping the best quality in each direction"

// merge returns the links that statements with the same medium describe.
func (b *Builder) merge(alike []statement) []statement {
	if len(alike) == 1 {
		return alike
	}
	links := joinDirections(alike)
	if b.isSingle(links[0]) {
		for _, s := range links[1:] {
			if !s.isDead() && !links[0].isDead() {
				b.Notes.Count(mergedNote, "parallel link", s.line)
			}
			links[0].absorb(s)
		}
		return links[:1]
	}
	anyMeasured := slices.ContainsFunc(links, statement.isMeasured)
	seen := map[[4]float64]bool{}
	return slices.DeleteFunc(links, func(s statement) bool {
		// Equal entries are repeats only if they have no type. A map with types lists each link
		// once, and two radios may be equally good.
		values := [4]float64{s.claims[0].quality, s.claims[1].quality, s.Rates[0], s.Rates[1]}
		if !s.isMeasured() && anyMeasured || s.Type == "" && seen[values] {
			b.Notes.Count(mergedNote, "parallel link", s.line)
			return true
		}
		if !s.isDead() {
			if s.Type == "" && len(seen) > 0 {
				b.Notes.Count("Kept %s apart, and the best quality in each direction counts for the pair", "parallel link", s.line)
			}
			seen[values] = true
		}
		return false
	})
}

// joinDirections makes one link of an entry for one direction, and the next
// entry for the other.
func joinDirections(alike []statement) (links []statement) {
	var waiting [2][]int // by the direction that a link lacks
	for _, s := range alike {
		lacks := slices.IndexFunc(s.claims[:], func(c claim) bool { return c.implied })
		switch {
		case lacks < 0:
			links = append(links, s)
		case len(waiting[1-lacks]) > 0:
			links[waiting[1-lacks][0]].absorb(s)
			waiting[1-lacks] = waiting[1-lacks][1:]
		default:
			waiting[lacks], links = append(waiting[lacks], len(links)), append(links, s)
		}
	}
	return links
}

// capGuesses drops the dead links of a pair. It lowers each quality that was not
// measured to the best that is better known in the same direction.
func capGuesses(links []statement) []statement {
	links = slices.DeleteFunc(links, statement.isDead)
	for way := range 2 {
		var best claim
		for _, s := range links {
			if c := s.claims[way]; c.quality > 0 && (c.basis > best.basis || c.basis == best.basis && c.quality > best.quality) {
				best = c
			}
		}
		for i := range links {
			links[i].claims[way].quality = min(links[i].claims[way].quality, best.quality)
		}
	}
	return links
}
