package batman

// Seq is a sequence number. It wraps at [Params.SeqRange].
type Seq uint16

// SeqSpace is arithmetic on sequence numbers. Its value is their range.
type SeqSpace int

// Next returns the number after a.
func (s SeqSpace) Next(a Seq) Seq { return Seq((int(a) + 1) % int(s)) }

// Since returns (a - b) mod range: how many increments lead from b to a.
func (s SeqSpace) Since(a, b Seq) int {
	steps := int(a) - int(b)
	if steps < 0 {
		steps += int(s)
	}
	return steps
}

// Newer reports whether a number is ahead of the last one by at most half the
// range, given its age: Since(last, number).
func (s SeqSpace) Newer(age int) bool { return 2*age >= int(s) }
