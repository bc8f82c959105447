package batman

// maxQuality is the quality of a perfect link or path.
const maxQuality = 255

// scale multiplies two qualities, and rounds down.
func scale(a, b uint8) uint8 { return uint8(uint(a) * uint(b) / maxQuality) }

// linkWindows is how generation IV measures a link: by which of the
// neighbour's OGMs arrived, and which own OGMs it echoed.
type linkWindows struct {
	received, echoed Window
	// These two are wider than their values, to leave no padding.
	seq     uint32 // the neighbour's number of age 0 in received
	quality uint32 // the variant's estimate
}

// countReception records an OGM from its originator. A number older than the
// window means that the neighbour has restarted, and the count starts again.
func (l *linkWindows) countReception(seq Seq, space seqSpace, full Window) {
	age := space.since(Seq(l.seq), seq)
	if l.received != (Window{}) && full.Marked(age) {
		l.received = l.received.mark(age)
		return
	}
	l.received, l.seq = l.received.slide(space.since(seq, Seq(l.seq)), full).mark(0), uint32(seq)
}

// transmitQuality is the share of own OGMs that reach a neighbour. An echo has
// crossed the link both ways, so that share is echoes over receptions.
func transmitQuality(echoes, receptions int) uint8 {
	if receptions == 0 {
		return 0
	}
	return uint8(maxQuality * min(echoes, receptions) / receptions)
}

// asymmetryFactor is 1-(1-RQ)^3, where RQ is the share of a window that was
// received. It counts against a link whose acknowledgements would be lost.
func asymmetryFactor(receptions, window int) uint8 {
	missed := window - receptions
	return uint8(maxQuality - maxQuality*missed*missed*missed/(window*window*window))
}
