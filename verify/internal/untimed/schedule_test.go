package untimed

import "testing"

func TestTheTargetIsAnotherSenderForAllOtherDestinations(t *testing.T) {
	m := network(t, 2)
	m.TargetOGMs, m.OGMs = 2, 1
	for destination, want := range [][]bool{{true, false, false}, {true, true, false}} {
		for i := range want {
			if got := m.OthersSend(destination, i+1); got != want[i] {
				t.Errorf("for destination %d in round %d, got %t", destination, i+1, got)
			}
		}
	}
}
