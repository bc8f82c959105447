package topology

import (
	"cmp"
	"iter"
	"slices"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// absorb takes in another statement about the same link.
func (s *statement) absorb(other statement) {
	for i, added := range other.ends {
		end, old := &s.ends[i], s.ends[i]
		if added.Beats(old.Claim) {
			end.Claim = added.Claim
		}
		end.Implied = old.Implied && added.Implied
		// The rate that an end gives for itself beats one that the other end implies.
		if added.rate > 0 && (old.rate == 0 || old.Implied && !added.Implied) {
			end.rate = added.rate
		}
		end.penalty = cmp.Or(old.penalty, added.penalty)
	}
	// Maps call a link wired if they know nothing else about an interface.
	if s.linkType == "" || s.linkType == Wired && other.linkType != "" {
		s.linkType = other.linkType
	}
}

// connections turns the statements into physical links.
func (b *builder) connections() (connections []Connection) {
	for i := range b.statements {
		if ends := &b.statements[i].ends; ends[0].node.index > ends[1].node.index {
			slices.Reverse(ends[:])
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
			if s.ends[0].IsGuess() || s.ends[1].IsGuess() {
				guesses++
			}
			connections = append(connections, s.connection())
		}
	}
	// A plain drawing of a network has no qualities at all, and needs no note.
	if guesses > 0 && slices.ContainsFunc(b.statements, statement.isMeasured) {
		b.Notes.Say("Assumed quality 1 for " + words.Count(guesses, "link") + " with none given.")
	}
	return connections
}

func comparePairs(s, t statement) int {
	return cmp.Or(s.ends[0].node.index-t.ends[0].node.index, s.ends[1].node.index-t.ends[1].node.index)
}

// compareMedia is 0 for statements that may be about the same link.
func (b *builder) compareMedia(s, t statement) int {
	order := cmp.Or(cmp.Compare(s.ends[0].interfaceName, t.ends[0].interfaceName), cmp.Compare(s.ends[1].interfaceName, t.ends[1].interfaceName))
	if order != 0 || b.isSingle(s) {
		return order
	}
	return cmp.Compare(s.linkType, t.linkType)
}

// isSingle reports whether a statement's interfaces can have only one link between them.
func (b *builder) isSingle(s statement) bool {
	return b.SingleLinks || s.ends[0].interfaceName != "" && s.ends[1].interfaceName != ""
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
func (b *builder) merge(alike []statement) []statement {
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
		values := [4]float64{s.ends[0].Quality, s.ends[1].Quality, s.ends[0].rate, s.ends[1].rate}
		if !s.isMeasured() && anyMeasured || s.linkType == "" && seen[values] {
			b.Notes.Count(mergedNote, "parallel link", s.line)
			return true
		}
		if !s.isDead() {
			if s.linkType == "" && len(seen) > 0 {
				b.Notes.Count("Kept %s apart, and the best quality in each direction counts for the pair", "parallel link", s.line)
			}
			seen[values] = true
		}
		return false
	})
}

// joinDirections joins each entry that is silent on one direction with the next entry
// that is silent on the other.
func joinDirections(alike []statement) (links []statement) {
	var waiting [2][]int // by the direction that a link lacks
	for _, s := range alike {
		lacks := slices.IndexFunc(s.ends[:], func(end linkEnd) bool { return end.Implied })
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

// capGuesses drops the dead links of a pair. It lowers each quality that was not measured
// to the best-known one in the same direction, so that a guess never makes the pair look better.
func capGuesses(links []statement) []statement {
	links = slices.DeleteFunc(links, statement.isDead)
	for way := range 2 {
		var best format.Claim
		for _, s := range links {
			if c := s.ends[way].Claim; c.Quality > 0 && c.Beats(best) {
				best = c
			}
		}
		for i := range links {
			links[i].ends[way].Quality = min(links[i].ends[way].Quality, best.Quality)
		}
	}
	return links
}
