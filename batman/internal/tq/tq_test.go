package tq

import (
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestALinkIsEchoesOverReceptionsTimesTheAsymmetryFactor(t *testing.T) {
	expect.Equal(t, "a perfect link", Link(64, 64, 64), 255)
	expect.Equal(t, "half lost on the way out", Link(32, 64, 64), 127)
	expect.Equal(t, "half lost on the way in, which costs an eighth", Link(32, 32, 64), 224)
	expect.Equal(t, "half lost each way", Link(16, 32, 64), 111)
	expect.Equal(t, "more echoes than receptions", Link(40, 32, 64), 224)
	expect.Equal(t, "no reception", Link(5, 0, 64), 0)
}

func TestTheAverageIsOfTheLastFiveWithoutTheZeros(t *testing.T) {
	var recent Recent
	expect.Equal(t, "the average of none", recent.Average(), 0)
	for _, quality := range []uint8{200, 1, 0, 255, 0, 44} {
		recent.Push(quality)
	}
	expect.Equal(t, "the average", recent.Average(), (1+255+44)/3)
}
