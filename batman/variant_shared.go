package batman

// This file has what several of the built-in variants share.

// hopPenalty is the setting of the variants that follow batmand.
var hopPenalty = Setting{
	Name: "hop-penalty", Help: "share of a path's quality or throughput that each relay takes off, of 255",
	Default: 10, Max: MaxQuality, Whole: true,
}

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

// when returns bits if a condition holds, and else 0. It compiles to no branch,
// which is faster for a condition that the processor cannot predict.
func when[T ~uint8 | ~uint16](holds bool, bits T) T {
	var one T
	if holds {
		one = 1
	}
	return one * bits
}

var (
	echoCounted    = Because("echo", "echo counted: the sender heard the latest own OGM")
	lateEcho       = Because("own", "dropped: own OGM, and no direct echo of the latest")
	ownRebroadcast = Because("previous", "dropped: this node is its previous sender")
)
