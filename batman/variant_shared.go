package batman

// hopPenalty is the setting of the variants that follow batmand.
var hopPenalty = Setting{
	Name: "hop-penalty", Help: "share of a path's quality or throughput that each relay takes off, of 255",
	Default: 10, Max: MaxQuality, Whole: true,
}

// scale multiplies two qualities, and rounds down.
func scale(a, b uint8) uint8 { return uint8(uint(a) * uint(b) / MaxQuality) }

// withFullQuality completes an own OGM of generation IV.
func withFullQuality(m OGM) OGM {
	m.Previous, m.Quality = m.Originator, MaxQuality
	return m
}

// linkWindows is how generation IV measures a link: by which of the
// neighbour's OGMs arrived, and which own OGMs it echoed.
type linkWindows struct {
	received, echoed Window
	seq              Seq // the neighbour's number of age 0 in received
}

// countReception records an OGM from its originator. A number older than the
// window means that the neighbour has restarted, and the count starts again.
func (l *linkWindows) countReception(seq Seq, space SeqSpace, full Window) {
	age := space.Since(l.seq, seq)
	if l.received != (Window{}) && full.Marked(age) {
		l.received = l.received.Mark(age)
		return
	}
	l.received, l.seq = l.received.Slide(space.Since(seq, l.seq), full).Mark(0), seq
}

// transmitQuality is the share of own OGMs that reach a neighbour. An echo has
// crossed the link both ways, so that share is echoes over receptions.
func transmitQuality(echoes, receptions int) uint8 {
	if receptions == 0 {
		return 0
	}
	return uint8(uint32(MaxQuality*min(echoes, receptions)) / uint32(receptions))
}

// asymmetryFactor is 1-(1-RQ)^3, where RQ is the share of a window that was
// received. It counts against a link whose acknowledgements would be lost.
func asymmetryFactor(receptions, window int) uint8 {
	missed := window - receptions
	return uint8(MaxQuality - uint32(MaxQuality*missed*missed*missed)/uint32(window*window*window))
}

// recentQualities are a neighbour's latest path qualities, newest first. 0
// stands for an OGM that another neighbour brought first.
type recentQualities [5]uint8

func (q *recentQualities) push(quality uint8) {
	q[0], q[1], q[2], q[3], q[4] = quality, q[0], q[1], q[2], q[3]
}

// average leaves out the zeros, so a silent neighbour keeps its standing until
// all its qualities are pushed out.
func (q *recentQualities) average() uint8 {
	var sum, count uint32
	for _, quality := range q {
		sum, count = sum+uint32(quality), count+(uint32(quality)+255)>>8
	}
	return uint8(sum / max(count, 1))
}
