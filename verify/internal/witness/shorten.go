package witness

import (
	"slices"

	"github.com/batlab/batlab/verify/internal/untimed"
)

// shorten drops the moves and losses of a run that its violation can do without.
func (f *finder) shorten(moves []untimed.Move) []untimed.Move {
	// The work grows with the square of the length.
	const longest = 500
	for i := len(moves) - 1; i >= 0 && len(moves) <= longest && !f.guard.Poll(); i = min(i, len(moves)) - 1 {
		lossless := slices.Clone(moves)
		lossless[i].Lost = nil
		if kept, violates := f.untilViolation(slices.Delete(slices.Clone(moves), i, i+1)); violates {
			moves, i = kept, len(kept)
		} else if kept, violates := f.untilViolation(lossless); violates {
			moves = kept
		}
	}
	return moves
}

// untilViolation returns those of the moves that can be made, up to the first
// state that violates the property.
func (f *finder) untilViolation(moves []untimed.Move) (made []untimed.Move, violates bool) {
	state := f.Start()
	for _, move := range moves {
		if f.Apply(state, move) {
			if made = append(made, move); f.violates(state) {
				return made, true
			}
		}
	}
	return nil, false
}
