package batman

// Seq is a sequence number. It wraps at [Params.SeqRange].
type Seq uint16

// seqSpace is arithmetic on sequence numbers. Its value is their range.
type seqSpace int

func (s seqSpace) next(a Seq) Seq {
	if int(a)+1 == int(s) {
		return 0
	}
	return a + 1
}

// since returns (a - b) mod range: how many increments lead from b to a.
func (s seqSpace) since(a, b Seq) int {
	steps := int(a) - int(b)
	if steps < 0 {
		steps += int(s)
	}
	return steps
}

// newer reports whether a is ahead of b by at most half the range.
func (s seqSpace) newer(a, b Seq) bool {
	return uint(s.since(a, b)-1) < uint(s)/2
}
