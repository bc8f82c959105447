package batman

// facts are the terms that the draft's rules are phrased in, for one OGM at
// one node, before the OGM is ranked.
type facts uint16

const (
	// newer: no number is recorded for the originator, or the OGM's is ahead
	// of it by at most half the range.
	newer facts = 1 << iota
	// inRange: the OGM's number lies in the originator's window.
	inRange
	// fresh: in range, and not yet marked in the sender's window. This is the
	// draft's "not a duplicate".
	fresh
	// sameTTL: the OGM's TTL equals the last TTL.
	sameTTL
	// goodTTL: the OGM's TTL is at least the last TTL.
	goodTTL
	// bidirectional: the sender has echoed one of the node's recent OGMs.
	bidirectional
	// viaBest: the sender is a best next hop to the originator.
	viaBest
	// fromOriginator: the sender is the originator.
	fromOriginator
	// alive: the TTL is at least 2.
	alive

	factCombinations = 1 << iota

	// inTurn is no term of the rules. It marks an OGM for [draftNode.rankInTurn].
	inTurn facts = factCombinations
)

// has reports whether all the given facts hold.
func (f facts) has(all facts) bool { return f&all == all }

// when returns f if it holds, and no facts otherwise. This form compiles to no
// branch, and these are conditions that a processor cannot predict.
func (f facts) when(holds bool) facts {
	var one facts
	if holds {
		one = 1
	}
	return one * f
}
