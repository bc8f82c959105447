package offers

import (
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

// offerOf has a bit in heard for each age at which the neighbour announced 200.
func offerOf(heard uint32, link uint8) *Offer {
	o := new(Offer)
	for age := range 32 {
		if heard>>age&1 != 0 {
			o.Record(age, 0, 200, link)
		}
	}
	return o
}

func TestANewerLabelBeatsABetterOne(t *testing.T) {
	middle := Label{Age: 1, Quality: 100}
	for other, want := range map[Label]bool{{0, 1}: true, {1, 101}: true, {1, 100}: false, {1, 99}: false, {2, 255}: false} {
		if other.Beats(middle) != want {
			t.Errorf("%v beats %v: %v", other, middle, !want)
		}
	}
}

func TestAnOvertakenCopyOnlyCountsAsHeard(t *testing.T) {
	var o Offer
	o.Record(1, 2, 200, 100)
	o.Record(3, 0, 50, 255)
	expect.Equal(t, "the label", o.Label(), Label{Age: 3, Quality: 200})
	expect.Equal(t, "the worth", o.Worth(), 200*100)
	expect.Equal(t, "the numbers heard", o.Heard, 0b1010)
}

// The usual loss is (lost + 1/4) / (numbers + 2). With k numbers missed beside the
// newest, a path is up with the odds loss^k to 1/50, or to 1/25 from six numbers on.
func TestASilentPathIsWorthItsChanceOfBeingUp(t *testing.T) {
	for name, c := range map[string]struct {
		heard  uint32
		link   uint8
		chance float64
	}{
		"only the newest is missing":      {0b10, 255, 1},
		"one missed after one heard":      {0b100, 255, 0.806},
		"two missed":                      {0b1000, 255, 0.258},
		"three missed, below one in five": {0b10000, 255, 0},
		"one missed after five heard":     {0b11111_00, 204, 0.641},
		"one missed after six heard":      {0b111111_00, 255, 0.439},
		"a link that loses a fifth":       {0b111111_00, 204, 0.882},
		"two of five were lost before":    {0b10101_00, 255, 0.941},
		"a very lossy link":               {0b111111 << 8, 51, 0.962},
		"silent for too long":             {0b111111 << 9, 51, 0},
	} {
		o := offerOf(c.heard, c.link)
		expect.Near(t, name, float64(o.Worth())/float64(o.Path), c.chance, 0.002)
	}
	expect.Equal(t, "a silent offer of quality 0", (&Offer{Heard: 0b111111_00}).Worth(), 0)
}

func TestARivalNeedsAMarginThatGrowsWithUpToEightLosses(t *testing.T) {
	for heard, parts := range map[uint32]int{0b1: 5, 0b110: 5, 0b101: 5 + 12, 1<<20 | 1: 5 + 8*12} {
		expect.Equal(t, "the bar", offerOf(heard, 128).Bar(), 25_600+100*parts)
	}
	expect.Equal(t, "it exceeds a bar just below", offerOf(1, 128).Exceeds(25_599), true)
	expect.Equal(t, "it exceeds its own worth", offerOf(1, 128).Exceeds(25_600), false)
	expect.Equal(t, "it exceeds the lower bar when silent", offerOf(0b100, 128).Exceeds(25_599), false)
}

// The link takes 120 off the 200 announced.
func TestASettledOfferIsClearlyBelowOnlyByAThirdOfItsLinksLoss(t *testing.T) {
	for heard, limit := range map[uint32]uint8{0b111111: 200, 0b1111111: 240} {
		o := offerOf(heard, 102)
		expect.Equal(t, "at the limit, and above it", []bool{o.ClearlyBelow(limit), o.ClearlyBelow(limit + 1)}, []bool{false, true})
	}
}

func TestOnlyAClearlyBetterOfferWithMoreLagOutdoesTheChosenOne(t *testing.T) {
	for _, c := range []struct {
		lag, quality uint8
		want         bool
	}{{2, 204, true}, {2, 203, false}, {1, 255, false}} {
		all := make([]Offer, 2)
		all[0].Record(0, c.lag, c.quality, 255)
		all[1].Record(0, 1, 200, 255)
		expect.Equal(t, "outdone", Outdone(all, 1), c.want)
	}
}
