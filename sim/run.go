package sim

import (
	"context"
	"errors"
	"maps"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
)

// Run carries out an experiment. If ctx ends first, it returns a report of the
// runs that had finished, marked partial, together with ctx's error. If a run
// outgrows the memory limit, it returns only an error that wraps [ErrMemory].
// A variant that breaks its contract also gives only an error.
func Run(ctx context.Context, e Experiment) (*Report, error) {
	p, err := newPlan(e)
	if err != nil {
		return nil, err
	}
	if p.Settings.Precision > 0 && p.Properties == nil {
		return nil, errors.New("precision is that of the share of runs that violate a property: add one, or leave precision out")
	}
	b := &batch{plan: p, needed: p.looks[len(p.looks)-1], early: map[int]*record{}, totals: newTotals(p)}
	for look, runs := range p.looks {
		if err := b.runUpTo(ctx, runs); err != nil {
			return nil, err
		}
		if b.added < b.total {
			break
		}
		if b.needed = b.totals.runsNeeded(look); b.needed == runs {
			report := b.totals.report()
			report.Settings.Runs = runs
			return report, nil
		}
	}
	for _, job := range slices.Sorted(maps.Keys(b.early)) {
		b.add(job, b.early[job])
	}
	report := b.totals.report()
	report.Partial = true
	return report, ctx.Err()
}

// runUpTo works until each variant has some runs, or ctx ends.
func (b *batch) runUpTo(ctx context.Context, runs int) error {
	b.total = runs * len(b.plan.Variants)
	workers, workCtx := errgroup.WithContext(ctx)
	for range b.plan.workers() {
		workers.Go(func() error { return b.work(workCtx) })
	}
	if err := workers.Wait(); !errors.Is(err, ctx.Err()) {
		return err
	}
	return nil
}

// batch hands out jobs, one for each run of each variant. It adds their
// records in the order of the jobs, as rounding depends on the order.
type batch struct {
	plan *plan
	// total counts the jobs up to the next look at the precision. needed is the number
	// of runs after which the experiment is expected to end, for its progress.
	total, needed int

	mutex   sync.Mutex
	started int
	added   int
	early   map[int]*record // finished before an earlier job
	spare   []*record
	totals  *totals
	samples int     // taken so far, for progress
	done    float64 // the share that progress has reached
}

// largeWorld is the size from which a worker keeps only one variant's world.
const largeWorld = 4 << 20

func (b *batch) work(ctx context.Context) error {
	p := b.plan
	worlds := make([]*world, len(p.Variants))
	large := p.worldBytes() > largeWorld
	for job, r := b.exchange(0, nil); r != nil; job, r = b.exchange(job, r) {
		run, variant := job/len(worlds), job%len(worlds)
		if worlds[variant] == nil {
			if large && job > 0 {
				clear(worlds)
				runtime.GC()
			}
			worlds[variant] = newWorld(p, p.Variants[variant])
		}
		if err := worlds[variant].run(ctx, run, r, b.observer(variant, run)); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) observer(variant, run int) (o Observer) {
	if b.plan.Watch != nil {
		o = b.plan.Watch(b.plan.Variants[variant], run)
	}
	if b.plan.Progress != nil {
		o.sampled = b.progress
	}
	return o
}

// exchange takes a finished job, if any, and returns the next with a record to
// fill. That is nil when no job is left.
func (b *batch) exchange(finished int, r *record) (int, *record) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if r != nil {
		b.early[finished] = r
	}
	for next := b.early[b.added]; next != nil; next = b.early[b.added] {
		delete(b.early, b.added)
		b.add(b.added, next)
		b.spare = append(b.spare, next)
		b.added++
	}
	if b.started == b.total {
		return 0, nil
	}
	b.started++
	if last := len(b.spare) - 1; last >= 0 {
		r, b.spare = b.spare[last], b.spare[:last]
		return b.started - 1, r
	}
	return b.started - 1, newRecord(b.plan)
}

func (b *batch) add(job int, r *record) {
	b.totals.add(job/len(b.plan.Variants), job%len(b.plan.Variants), r)
}

func (b *batch) progress() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.samples++
	share := float64(b.samples) / float64(b.needed*len(b.plan.Variants)) / float64(len(b.plan.samples))
	if len(b.plan.looks) > 1 {
		// A further look may turn out to be needed.
		share *= 0.99
	}
	b.done = max(b.done, share)
	b.plan.Progress(b.done)
}
