package batman

import "math/bits"

// label says how fresh and how good a route is. Its sequence number is kept as
// an age, counted back from the newest number heard.
type label struct{ age, quality uint8 }

func (a label) beats(b label) bool {
	return a.age < b.age || a.age == b.age && a.quality > b.quality
}

// maxLag masks the flag bits that say how far the number of an OGM's label is
// behind the OGM's own.
const maxLag = 0x3f

// held flags a rebroadcast that was not made on the first copy of its number.
const held Flags = 0x80

// offer is what one neighbour last announced for one originator.
type offer struct {
	heard     uint32 // the numbers that it relayed, by age
	lag       uint8
	announced uint8
	path      uint16 // announced times the link's quality
}

const (
	// maxSilence is the age from which an offer is worthless, however lossy its path.
	maxSilence = 9
	// settledRecord is the length from which a low link quality means loss, and
	// not that the link is new.
	settledRecord = 6
	// failureOdds is how much likelier it is, before any sign, that a path is up
	// than that it has just failed. With a settled record it is half that.
	failureOdds = 50
	// A rival must be better by leastMargin parts in 256, which is half a hop
	// penalty. Loss makes estimates noisy, so each of up to marginLosses lost
	// numbers adds marginPerLoss.
	leastMargin, marginPerLoss, marginLosses = 5, 12, 8
)

func (o *offer) record(age int, m *OGM, link uint8) {
	if age <= o.silence() {
		o.lag, o.announced, o.path = uint8(m.Flags&maxLag), m.Quality, uint16(m.Quality)*uint16(link)
	}
	o.heard |= 1 << age
}

// silence is the age of the latest number that the neighbour relayed.
func (o *offer) silence() int { return bits.TrailingZeros32(o.heard) }

func (o *offer) label() label { return label{uint8(o.silence()) + o.lag, o.announced} }

// losses says how many numbers the neighbour left out before its silence, and of how many.
func (o *offer) losses() (lost, of int) {
	past := o.heard >> o.silence()
	return bits.Len32(past) - bits.OnesCount32(past), bits.Len32(past)
}

// worth is the path's quality out of 255², times the chance that it is still
// up. The newest number may yet come, so missing that one says nothing.
func (o *offer) worth() int {
	if o.heard&3 != 0 {
		return int(o.path)
	}
	return o.silentWorth()
}

// silentWorth weighs, by Bayes' rule, a failure against a run of the losses
// that are usual for this neighbour.
func (o *offer) silentWorth() int {
	const one = 1 << 15
	silence := o.silence()
	if silence >= maxSilence || o.path == 0 {
		return 0
	}
	lost, of := o.losses()
	loss, unlucky, failed := (lost*one+one/4)/(of+2), one, one/failureOdds
	if of >= settledRecord {
		// A record can be lucky. The link's own loss, with half as much again for
		// the way to the neighbour, is the least to expect.
		linkLoss := one * (MaxQuality - int(o.path)/int(o.announced)) / MaxQuality
		loss, failed = max(loss, min(linkLoss*3/2, one)), 2*failed
	}
	for range silence - 1 {
		unlucky = unlucky * loss / one
	}
	if 4*unlucky < failed {
		return 0
	}
	return int(o.path) * unlucky / (unlucky + failed)
}

// bar is the worth that a rival must exceed to take over from this offer.
func (o *offer) bar() int {
	worth := o.worth()
	lost, _ := o.losses()
	return worth + worth*(leastMargin+marginPerLoss*min(lost, marginLosses))>>8
}

func (o *offer) exceeds(bar int) bool { return int(o.path) > bar && o.worth() > bar }

// clearlyBelow reports whether the neighbour has announced less than a quality,
// and with a settled record, by more than a third of what its link takes off.
func (o *offer) clearlyBelow(quality uint8) bool {
	announced := int(o.announced)
	if o.heard>>settledRecord != 0 {
		announced += (announced - int(o.path)/MaxQuality) / 3
	}
	return announced < int(quality)
}
