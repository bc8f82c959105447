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

func TestAnOverlapBoundsTheLeadOverSlowTimersAndOldMessages(t *testing.T) {
	m := &Model{Settings: Settings{Overlap: 1, OGMs: 9, TargetOGMs: 9}}
	for _, c := range []struct {
		slowest, oldestMessage int
		mayFire                bool
	}{{1, 2, true}, {0, 2, false}, {1, 1, false}} {
		p := NewProgress()
		p.Add(c.slowest, 2, 9, true, m.Blocks(c.oldestMessage))
		if m.MayFire(p, 0, 2) != c.mayFire {
			t.Errorf("%+v: the third OGM is judged wrongly", c)
		}
	}
}

func TestANodeThatIsAheadStaysAheadWhenEndlessRoundsRenew(t *testing.T) {
	m := network(t, 2)
	m.Unbounded, m.Overlap, m.TargetOGMs, m.OGMs = true, 1, 1, 1
	run := m.NewRun()
	for _, node := range []int{0, 0, 1} {
		if _, err := run.Play(Move{Action: Fire, Node: node}); err != nil {
			t.Fatal(err)
		}
	}
	if run.Sent(0) != 1 || run.Sent(1) != 0 {
		t.Errorf("the counts are %d and %d, want 1 and 0", run.Sent(0), run.Sent(1))
	}
}
