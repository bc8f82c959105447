package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"
)

// ErrMemory is why a guard trips when memory runs short.
var ErrMemory = errors.New("the memory limit is reached")

const (
	measureEvery  = time.Millisecond
	progressEvery = 200 * time.Millisecond
)

// Guard ends searches when a context ends or memory runs short. It measures the
// whole process, since an estimate could miss what gets a process killed.
type Guard struct {
	ctx       context.Context
	maxMemory int64
	progress  func(states, memory int64)

	tripped atomic.Bool
	// looksLeft is nil unless TripAfter has set it.
	looksLeft *atomic.Int64
	_         [64]byte
	states    atomic.Int64

	mu              sync.Mutex
	measured, shown time.Time
	samples         [2]metrics.Sample
	err, failure    error
}

// NewGuard returns a guard. A maxMemory of 0 is no limit, and progress may be nil.
func NewGuard(ctx context.Context, maxMemory int64, progress func(states, memory int64)) *Guard {
	g := &Guard{ctx: ctx, maxMemory: maxMemory, progress: progress, shown: time.Now()}
	g.samples[0].Name, g.samples[1].Name = "/memory/classes/total:bytes", "/memory/classes/heap/released:bytes"
	return g
}

// Tripped reports whether work must stop, as of the last Poll.
func (g *Guard) Tripped() bool { return g.tripped.Load() || g.looksLeft != nil && g.countLook() }

// TripAfter lets a test stop a search at any point. Each call of Tripped or Poll takes
// one from the counter, and the guard trips when that falls below 0.
func (g *Guard) TripAfter(looks *atomic.Int64) { g.looksLeft = looks }

func (g *Guard) countLook() (trips bool) {
	if trips = g.looksLeft.Add(-1) < 0; trips {
		g.Exhaust()
	}
	return trips
}

// Err says why the guard has tripped: the context's error, ErrMemory, or a failure.
func (g *Guard) Err() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.err
}

// Exhaust trips the guard, for a table that cannot grow any more.
func (g *Guard) Exhaust() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.trip(ErrMemory)
}

// Fail trips the guard, for an error that makes all searches void. It ignores nil.
func (g *Guard) Fail(err error) {
	if err == nil {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.failure = cmp.Or(g.failure, err)
	g.trip(err)
}

// Failure returns the first error that Fail was given, even if a limit came before it.
func (g *Guard) Failure() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.failure
}

func (g *Guard) trip(err error) {
	if err != nil && g.err == nil {
		g.err = err
		g.tripped.Store(true)
	}
}

// LargestBuffer returns the most bytes that one buffer may hold. Growing a larger one
// could pass the memory limit between two polls, and its offsets might not fit 32 bits.
func (g *Guard) LargestBuffer() int64 {
	const most, share = 1 << 30, 32
	if g.maxMemory > 0 {
		return min(most, g.maxMemory/share)
	}
	return most
}

// Count adds to the states that progress shows.
func (g *Guard) Count(states int64) { g.states.Add(min(states, math.MaxInt64-g.states.Load())) }

// Afford reports whether work may go on with one large allocation. If that
// would pass the memory limit, the guard trips.
func (g *Guard) Afford(bytes int64) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if limit := g.maxMemory / 100 * 85; g.maxMemory > 0 && g.memory()+bytes > limit {
		if debug.FreeOSMemory(); g.memory()+bytes > limit {
			g.trip(ErrMemory)
		}
	}
	return g.err == nil
}

// Poll checks the limits, and reports whether work must stop.
func (g *Guard) Poll() bool {
	if g.Tripped() {
		return true
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.trip(g.ctx.Err())
	if g.err != nil || time.Since(g.measured) < measureEvery {
		return g.err != nil
	}
	g.measured = time.Now()
	memory := g.memory()
	// Memory is freed at 80% of the limit, and work goes on only if that brings it down to
	// 72%, so that collections stay rare. The last 20% are for the program itself, and for
	// what grows between two polls.
	if g.maxMemory > 0 && memory > g.maxMemory/100*80 {
		debug.FreeOSMemory()
		if memory = g.memory(); memory > g.maxMemory/100*72 {
			g.trip(ErrMemory)
		}
	}
	if g.progress != nil && time.Since(g.shown) >= progressEvery {
		g.shown = time.Now()
		g.progress(g.states.Load(), memory)
	}
	return g.err != nil
}

func (g *Guard) memory() int64 {
	metrics.Read(g.samples[:])
	return int64(g.samples[0].Value.Uint64() - g.samples[1].Value.Uint64())
}
