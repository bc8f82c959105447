// Package offers says what a neighbour's route is worth to the variant loopfree.
// Sequence numbers appear only as ages, counted back from the newest one heard.
package offers

import (
	"math"
	"math/bits"
)

// Label says how fresh and how good a route is.
type Label struct{ Age, Quality uint8 }

// Beats reports whether a label is newer than another, or as new and of a higher quality.
func (a Label) Beats(b Label) bool {
	return a.Age < b.Age || a.Age == b.Age && a.Quality > b.Quality
}

// Offer is what one neighbour last announced for one originator.
type Offer struct {
	// Heard has a bit for each number that the neighbour relayed, by age.
	Heard     uint32
	lag       uint8
	announced uint8
	// Path is the announced quality times the link's, out of 255².
	Path uint16
}

// SettledRecord is how many numbers a neighbour must have been heard for, before
// a low link quality means loss and not that the link is new.
const SettledRecord = 6

const (
	perfect = math.MaxUint8
	// maxSilence is the age from which an offer is worthless, however lossy its path.
	maxSilence = 9
	// failureOdds is how much likelier it is that a path is up than that it has just
	// failed, before any number is missed. With a settled record it is half that.
	failureOdds = 50
	// A rival must be better by leastMargin parts in 256, which is half a hop
	// penalty. Loss makes estimates noisy, so each of up to marginLosses lost
	// numbers adds marginPerLoss.
	leastMargin, marginPerLoss, marginLosses = 5, 12, 8
)

// Record notes that the neighbour relayed the number of some age, with a route that
// is lag numbers older. A copy that a later one has overtaken only counts as heard.
func (o *Offer) Record(age int, lag, quality, link uint8) {
	if age <= o.silence() {
		o.lag, o.announced, o.Path = lag, quality, uint16(quality)*uint16(link)
	}
	o.Heard |= 1 << age
}

// silence is the age of the latest number that the neighbour relayed.
func (o *Offer) silence() int { return bits.TrailingZeros32(o.Heard) }

// Current reports whether the neighbour relayed one of the last two numbers. The
// newest may yet come, so missing only that one says nothing.
func (o *Offer) Current() bool { return o.Heard&3 != 0 }

// Label returns the label of the neighbour's route.
func (o *Offer) Label() Label { return Label{uint8(o.silence()) + o.lag, o.announced} }

// losses says how many numbers the neighbour left out before its silence, and of how many.
func (o *Offer) losses() (lost, of int) {
	past := o.Heard >> o.silence()
	return bits.Len32(past) - bits.OnesCount32(past), bits.Len32(past)
}

// Worth is the path's quality out of 255², times the chance that it is still up.
func (o *Offer) Worth() int {
	if o.Current() {
		return int(o.Path)
	}
	return o.silentWorth()
}

// silentWorth applies Bayes' rule to the two explanations of a silence: the path
// has failed, or it has had an unlucky run of its usual losses. A path that is up
// with a chance below one in five is worth nothing.
func (o *Offer) silentWorth() int {
	const one = 1 << 15
	silence := o.silence()
	if silence >= maxSilence || o.Path == 0 {
		return 0
	}
	lost, of := o.losses()
	loss, unlucky, failed := (lost*one+one/4)/(of+2), one, one/failureOdds
	if of >= SettledRecord {
		// A record can be lucky. The link's own loss, with half as much again for
		// the way to the neighbour, is the least to expect.
		linkLoss := one * (perfect - int(o.Path)/int(o.announced)) / perfect
		loss, failed = max(loss, min(linkLoss*3/2, one)), 2*failed
	}
	for range silence - 1 {
		unlucky = unlucky * loss / one
	}
	if 4*unlucky < failed {
		return 0
	}
	return int(o.Path) * unlucky / (unlucky + failed)
}

// Bar is the worth that a rival must exceed to take over from this offer.
func (o *Offer) Bar() int {
	worth := o.Worth()
	lost, _ := o.losses()
	return worth + worth*(leastMargin+marginPerLoss*min(lost, marginLosses))>>8
}

// Exceeds reports whether the offer is worth more than a bar. Most offers fail the
// first test, which is the cheaper one.
func (o *Offer) Exceeds(bar int) bool { return int(o.Path) > bar && o.Worth() > bar }

// ClearlyBelow reports whether the neighbour has announced less than a quality. With
// a settled record, the gap must be more than a third of what the link takes off.
func (o *Offer) ClearlyBelow(quality uint8) bool {
	announced := int(o.announced)
	if o.Heard>>SettledRecord != 0 {
		announced += (announced - int(o.Path)/perfect) / 3
	}
	return announced < int(quality)
}

// Outdone reports whether an offer that lags more than the chosen one is clearly better.
func Outdone(all []Offer, chosen int) bool {
	bar := all[chosen].Bar()
	for i := range all {
		if all[i].lag > all[chosen].lag && all[i].Exceeds(bar) {
			return true
		}
	}
	return false
}
