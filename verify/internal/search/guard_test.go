package search

import (
	"context"
	"errors"
	"math"
	"testing"
	"time"

	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestAGuardKeepsItsFirstReasonAndItsFirstFailure(t *testing.T) {
	g, first := NewGuard(t.Context(), 0, nil), errors.New("first")
	if g.Fail(nil); g.Poll() || !g.Afford(1<<50) {
		t.Error("a guard with no limit has tripped")
	}
	g.Exhaust()
	g.Fail(first)
	g.Fail(errors.New("second"))
	if !g.Tripped() || g.Afford(0) || !errors.Is(g.Err(), ErrMemory) || !errors.Is(g.Failure(), first) {
		t.Errorf("the reason is %v, and the failure %v", g.Err(), g.Failure())
	}
}

func TestAGuardSeesItsContextEndAtTheNextPoll(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	g := NewGuard(ctx, 0, nil)
	g.Poll()
	if cancel(); !g.Poll() || !errors.Is(g.Err(), context.Canceled) || g.Failure() != nil {
		t.Errorf("the reason is %v, and the failure %v", g.Err(), g.Failure())
	}
}

func TestAGuardTripsWellBelowItsMemoryLimit(t *testing.T) {
	const limit = 100 << 30
	g := NewGuard(t.Context(), limit, nil)
	expect.Equal(t, "80% are afforded", g.Afford(limit/100*80) && !g.Poll(), true)
	expect.Equal(t, "85% more are afforded", g.Afford(limit/100*85), false)
	expect.Equal(t, "a limit of 1 MiB is reached", NewGuard(t.Context(), 1<<20, nil).Poll(), true)
	for limit, want := range map[int64]int64{0: 1 << 30, 32 << 20: 1 << 20, limit: 1 << 30} {
		expect.Equal(t, "the largest buffer", NewGuard(t.Context(), limit, nil).LargestBuffer(), want)
	}
}

func TestProgressIsToldTheStatesAFewTimesASecond(t *testing.T) {
	var told []int64
	g := NewGuard(t.Context(), 0, func(states, _ int64) { told = append(told, states) })
	for _, states := range []int64{3, 4, math.MaxInt64} {
		g.Count(states)
		g.shown, g.measured = time.Time{}, time.Time{}
		g.Poll()
	}
	g.shown, g.measured = g.shown.Add(time.Hour), time.Time{}
	g.Poll()
	expect.Equal(t, "states", told, []int64{3, 7, math.MaxInt64})
}
