package verify

import (
	"strings"
	"testing"
)

func expectRefusal(t *testing.T, m Model, want string, moves ...Move) {
	t.Helper()
	if _, err := Replay(t.Context(), m, never, moves); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%v: got the error %v, want %q", moves, err, want)
	}
}

func TestReplayRefusesWhatTheModelDoesNotAllow(t *testing.T) {
	m := model(t, "line:4", "literal", withFaults(1, 2))
	expectRefusal(t, m, "round has not opened", send("0"), send("0"))
	expectRefusal(t, m, "nothing to relay", Move{Action: Relay, Node: "0"})
	expectRefusal(t, m, "has failed before", fail("0", "1"), fail("1", "0"))
	expectRefusal(t, m, "all 2 link failures are used", fail("0", "1"), fail("1", "2"), fail("2", "3"))
	expectRefusal(t, m, "all 0 restarts are used", Move{Action: Restart, Node: "0"})
	expectRefusal(t, m, `unknown action "wait"`, Move{Action: "wait", Node: "0"})
	expectRefusal(t, m, `"nobody"`, send("nobody"))
	expectRefusal(t, m, `"nobody"`, send("0", "nobody"))
	expectRefusal(t, Model{}, "incomplete")
	expectRefusal(t, m, "no link between", fail("0", "2"))
	expectRefusal(t, m, "could not take place", send("0", "2"))
	expectRefusal(t, m, "could not take place", fail("0", "1"), send("0", "1"))
	expectRefusal(t, m, "more than the 1 allowed", send("1", "0", "2"))
}

func TestOnlyAFinalStateViolatesAFinalProperty(t *testing.T) {
	_, err := Replay(t.Context(), model(t, "line:2", "literal"), RoutesDiscovered(), nil)
	if err == nil || !strings.Contains(err.Error(), "does not violate") {
		t.Errorf("got the error %v", err)
	}
}
