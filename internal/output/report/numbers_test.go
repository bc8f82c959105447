package report

import (
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim"
)

func TestAShareIsNeverRoundedToAllOrNone(t *testing.T) {
	for share, want := range map[float64]string{0: "0%", 0.0001: "1%", 0.456: "46%", 0.9999: "99%", 1: "100%"} {
		expect.Equal(t, "percent", percent(share), want)
	}
	for share, want := range map[float64]string{0.5: "50", 0.99996: "99.996", 1: "100"} {
		expect.Equal(t, "hundredths", hundredths(share), want)
	}
}

func TestTheEndsOfAnIntervalCanBeToldApart(t *testing.T) {
	expect.Equal(t, "close ends", intervalText(&[2]float64{2662.01, 2662.04}), "[2662.01, 2662.04]")
	expect.Equal(t, "equal ends", intervalText(&[2]float64{2, 2}), "[2, 2]")
}

func TestAMeanHasTheDigitsThatItsMarginAllows(t *testing.T) {
	for want, ends := range map[string][2]float64{"12 ±3": {9, 13}, "12.3 ±0.5": {12, 12.8456}, "12.35 ±0.15": {12.3, 12.5}} {
		expect.Equal(t, "text", plusMinus(sim.Summary{Mean: 12.3456, CI95: &ends}), want)
	}
}

func TestAMeanTimeOfASweepSaysHowManyRunsItLeavesOut(t *testing.T) {
	for never, want := range map[int]string{0: "20.5", 1: "20.5, never in 1 run", 3: "20.5, never in 3 runs"} {
		expect.Equal(t, "text", Row{Summary: &sim.Summary{Mean: 20.5}, Never: &never}.meanText(), want)
	}
}

func TestADiameterThatIsNotExactIsGivenAsBounds(t *testing.T) {
	n := &Network{Islands: []int{200}, Diameter: 100, DiameterAtMost: 104}
	expect.Contains(t, n.figures().String(), "100 to 104 hops: these are bounds")
}
