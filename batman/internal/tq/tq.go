// Package tq is the arithmetic of B.A.T.M.A.N. IV's transmit quality (TQ), which
// the variants iv, adv-iv and loopfree share. A quality is a share out of 255,
// and every result is rounded down.
package tq

import "math"

const perfect = math.MaxUint8

// Scale multiplies two qualities.
func Scale(a, b uint8) uint8 { return uint8(uint(a) * uint(b) / perfect) }

// Transmit is the share of own OGMs that reach a neighbour. An echo has crossed
// the link both ways, so that share is echoes over receptions.
func Transmit(echoes, receptions int) uint8 {
	if receptions == 0 {
		return 0
	}
	return uint8(uint32(perfect*min(echoes, receptions)) / uint32(receptions))
}

// Asymmetry is 1-(1-RQ)^3, where RQ is the share of a window that was received.
// It counts against a link whose acknowledgements would be lost.
func Asymmetry(receptions, window int) uint8 {
	missed := window - receptions
	return uint8(perfect - uint32(perfect*missed*missed*missed)/uint32(window*window*window))
}

// Link is the quality of a link: both factors together.
func Link(echoes, receptions, window int) uint8 {
	return Scale(Transmit(echoes, receptions), Asymmetry(receptions, window))
}

// Recent are a neighbour's latest path qualities, newest first. 0 stands for an
// OGM that another neighbour brought first.
type Recent [5]uint8

// Push adds a quality, and drops the oldest.
func (q *Recent) Push(quality uint8) {
	q[0], q[1], q[2], q[3], q[4] = quality, q[0], q[1], q[2], q[3]
}

// Average leaves out the zeros, so a silent neighbour keeps its standing until
// all its qualities are pushed out.
func (q *Recent) Average() uint8 {
	var sum, count uint32
	for _, quality := range q {
		// The shift counts 1 for a quality above 0, without a branch.
		sum, count = sum+uint32(quality), count+(uint32(quality)+255)>>8
	}
	return uint8(sum / max(count, 1))
}
