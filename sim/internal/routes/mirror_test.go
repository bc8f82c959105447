package routes

import (
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/network"
)

func TestLoopTimeIsTheUnionOverDestinations(t *testing.T) {
	r := NewMirror(6, 6, 6)
	r.Reset()
	point := func(now clock.Tick, id, next network.TableID, destination batman.NodeID) {
		r.Set(now, id, destination, Hop{Table: next})
	}
	// To node 0: one cycle from 10 to 40, another from 20 to 50, and a tail into the first.
	point(5, 1, 2, 0)
	point(10, 2, 1, 0)
	point(15, 3, 4, 0)
	point(20, 4, 3, 0)
	point(25, 5, 1, 0)
	point(40, 1, 0, 0)
	point(50, 3, 0, 0)
	// To node 5, reported later: from 45 to 60, and from 90 on.
	point(1, 1, 2, 5)
	point(45, 2, 1, 5)
	point(60, 2, 5, 5)
	point(90, 2, 1, 5)
	if got := r.LoopTime(100); got != 50+10 {
		t.Errorf("time in loops is %d, want 60", got)
	}
	if r.Changes != 4 {
		t.Errorf("%d changes, want 4", r.Changes)
	}
}
