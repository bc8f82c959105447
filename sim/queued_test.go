package sim

import (
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
)

// With a link timeout of 1, each own OGM expires all links until its echoes come.
func TestAnOwnOGMHasTheHeadOfTheQueueJudgedAgain(t *testing.T) {
	e := experiment(t, "paper", Paper(), "literal")
	e.Settings.LinkTimeout, e.Settings.IntervalMin, e.Settings.Until = 1, 10, 2000
	originated, dropped := map[batman.NodeID]float64{}, 0
	expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{Step: func(s Step) {
		if s.Kind == Originated {
			originated[s.Node] = s.Time
		} else if s.Kind == Handled && s.Time == originated[s.Node] && !s.Decision.Relayed() {
			dropped++
		}
	}}))
	if dropped == 0 {
		t.Error("no waiting OGM was dropped at the moment of an own OGM")
	}
}

func TestAStoppedNodeSendsNothingThatItHeld(t *testing.T) {
	for _, variant := range []string{"iv", "adv-iv"} {
		s := Mesh()
		e := experiment(t, "wheel:12", s, variant)
		stop := 3.02 * s.IntervalMax
		e.Settings.Until, e.Settings.Runs = 5*s.Interval(), 20
		e.Dynamics.Events = []Event{{At: stop, Kind: NodeStop, Node: "0"}, {At: stop + 1e-5, Kind: NodeStart, Node: "0"}}
		for number := range e.Settings.Runs {
			// What the hub relays after the stop must have reached it after the stop.
			before, after := map[[2]int]bool{}, map[[2]int]bool{}
			expect.NoError(t, Observe(t.Context(), e, e.Variants[0], number, Observer{Step: func(s Step) {
				key := [2]int{int(s.OGM.Originator), int(s.OGM.Seq)}
				switch {
				case s.Node == 0 && s.Time <= stop:
					before[key] = true
				case s.Node == 0:
					after[key] = true
				case s.OGM.Sender == 0 && s.Time > stop && before[key] && !after[key]:
					t.Fatalf("%s: the hub sent %+v at %v", variant, s.OGM, s.Time)
				}
			}}))
		}
	}
}
