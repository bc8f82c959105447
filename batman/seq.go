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

// newer reports whether a number is ahead of the last one by at most half the
// range, given its age: since(last, number).
func (s seqSpace) newer(age int) bool {
	return 2*age >= int(s)
}
