package decide

import (
	"errors"
	"fmt"
	"slices"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/verify/internal/full"
	"github.com/batlab/batlab/verify/internal/link"
	"github.com/batlab/batlab/verify/internal/reduced"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/symbolic"
	"github.com/batlab/batlab/verify/internal/untimed"
	"github.com/batlab/batlab/verify/internal/witness"
)

// reduction decides what it can with one search for each destination.
type reduction struct {
	*decider
	links []*link.Profile
	// unconfirmed are the properties that the reduction has found violated, but
	// for which no run of the full model was found.
	unconfirmed search.Goals
	arrivals    reduced.Arrivals
	// breached says that the variant has done what the reduction rules out.
	breached bool
	// fullModel is the model in which confirm looks for runs. Its first call makes it.
	fullModel *full.Model
}

func (d *decider) note(text string) { d.Notes = append(d.Notes, text) }

func (d *decider) noteOff(cause error) { d.note("The reduction is off: " + cause.Error() + ".") }

func (d *decider) reduce() {
	if d.goals(untimed.Custom) != 0 {
		d.note("The reduction is off for your own properties, which may span destinations.")
	}
	if d.goals(untimed.Custom) == d.undecided() {
		return
	}
	if err := d.irreducible(); err != nil {
		d.noteOff(err)
		return
	}
	links, err := link.Search(d.Model, d.Guard)
	if err == nil {
		err = reduced.CheckUnsearched(d.Model, d.Guard)
	}
	if err == nil {
		d.Reduced = true
		(&reduction{decider: d, links: links}).run()
	} else if !d.Guard.Tripped() {
		d.noteOff(err)
	}
}

// irreducible says why the variant or the settings rule the reduction out, or is nil.
func (d *decider) irreducible() error {
	switch {
	case !d.Variant.Traits().Separable || d.Timers > 1:
		return errors.New("in this variant, one destination cannot be followed alone")
	case d.Warm():
		return errors.New("it cannot start after a warm-up")
	case d.Unbounded && d.Free:
		return errors.New("nodes that send freely and for ever fill any queue")
	case d.Unbounded && d.Overlap > 0:
		return errors.New("it cannot let rounds overlap for ever")
	}
	return nil
}

// provable returns the properties that the reduction may yet show to hold.
func (r *reduction) provable() search.Goals {
	return r.undecided() &^ r.goals(untimed.Custom) &^ r.unconfirmed
}

func (r *reduction) run() {
	r.judgeLinks()
	complete := r.clearDestinations()
	open := r.unconfirmed & r.undecided()
	if r.breached || open != 0 {
		r.Finished = nil
	}
	if open != 0 && !r.Guard.Tripped() {
		r.note("The reduction is off for " + words.List(r.namesOf(open)) + ": it found a violation that no run of the full model was seen to have.")
	}
	if !complete || r.provable() == 0 {
		return
	}
	if longest := r.arrivals.LongestQueue(); longest > r.Buffer {
		r.note(fmt.Sprintf("The reduction is off: it cannot rule out that a queue of %d overflows. With a buffer of %d it can.", r.Buffer, longest))
		return
	}
	r.Holds |= r.provable()
}

// clearDestinations checks the routes to each node that sends OGMs, and reports whether
// it got through them all.
func (r *reduction) clearDestinations() (complete bool) {
	goOn := func() bool { return r.provable() != 0 && r.err == nil && !r.Guard.Poll() }
	// The target is searched first, as most violations concern it. Before that, the other
	// destinations are cleared without a search until one needs it, so that a limit in the
	// search of the target still leaves them finished.
	open, early := []int{r.Target}, r.goals(untimed.LoopFree) != 0
	for i := 1; i < r.Size && r.OGMs > 0; i++ {
		destination := (r.Target + i) % r.Size
		if early = early && goOn() && r.argue(destination); !early {
			open = append(open, destination)
		}
	}
	for _, destination := range open {
		if !goOn() || !r.argue(destination) && !r.searchDestination(destination, false) {
			return false
		}
	}
	return true
}

// argue tries to clear a destination without a search. That works if only loops matter
// for it, and its single OGM can make none.
func (r *reduction) argue(destination int) (cleared bool) {
	if destination == r.Target || r.OGMs != 1 || r.goals(untimed.OptimalRoutes)&r.undecided() != 0 {
		return false
	}
	m := reduced.New(r.Model, r.Properties, destination, r.links, r.Guard)
	if cleared = m.CannotLoop(); cleared {
		r.finish(m)
	}
	return cleared
}

func (r *reduction) finish(m *reduced.Model) {
	r.arrivals.Add(m)
	r.Finished = append(r.Finished, r.Graph.Name(m.Destination))
}

func (r *reduction) namesOf(goals search.Goals) []string {
	var names []string
	for i, p := range r.Properties {
		if goals.Has(i) {
			names = append(names, p.Name)
		}
	}
	return names
}

// judgeLinks looks for a violation of links-discovered in the link profiles.
func (r *reduction) judgeLinks() {
	pair := slices.IndexFunc(r.links, func(p *link.Profile) bool { return p.LossesToStayUnconfirmed >= 0 })
	for goal := range r.Properties {
		if pair >= 0 && r.goals(untimed.LinksDiscovered).Has(goal) {
			c := &reduced.Counterexample{LinkLosses: slices.Repeat([]int{pair}, r.links[pair].LossesToStayUnconfirmed)}
			if r.Restarts > 0 {
				c.Restarts = []reduced.Restart{{Node: r.Pairs[pair].A, Sent: r.Budget(0)}}
			}
			r.confirm(goal, c)
		}
	}
}

// searchDestination searches the routes to one destination, and reports whether it got
// to the end. If no run of the full model confirms a violation that it finds, it starts
// again with the refined model.
func (r *reduction) searchDestination(destination int, refined bool) (complete bool) {
	m := reduced.New(r.Model, r.Properties, destination, r.links, r.Guard)
	if r.Guard.Tripped() {
		return false
	} else if refined {
		m.Refine()
	}
	m.Merge()
	before, mayRefine := r.unconfirmed, !refined && m.CanRefine()
	complete = r.searchModel(m, func(goal int, path [][]uint32) (stop bool) {
		if path == nil {
			r.unconfirmed |= 1 << goal
		} else {
			r.confirm(goal, m.Counterexample(path))
		}
		return r.provable() == 0 || r.err != nil || mayRefine && r.unconfirmed != before
	})
	if r.breached = m.Err() != nil; r.breached {
		if !r.Guard.Tripped() {
			r.noteOff(m.Err())
		}
		return false
	}
	if mayRefine && r.unconfirmed != before && r.err == nil && !r.Guard.Tripped() {
		r.unconfirmed = before
		return r.searchDestination(destination, true)
	}
	if destination == r.Target {
		r.coverage.Confirm(m.Routed())
	}
	if complete {
		r.finish(m)
	}
	return complete
}

// searchModel searches state by state, which gives short paths and uses all
// cores. If the model turns out to be large, it starts again on sets of states.
func (r *reduction) searchModel(m *reduced.Model, found func(goal int, path [][]uint32) (stop bool)) (complete bool) {
	name, large := r.Graph.Name(m.Destination), false
	goals := r.goals(untimed.LoopFree, untimed.RoutesDiscovered, untimed.OptimalRoutes)
	complete = r.search(name, search.Search{
		Start: m.Start(), Goals: goals & r.undecided(), Found: found,
		NewExpander: func() search.Expander { return m.NewExpander() },
		Large: func() bool {
			large = true
			return true
		},
	})
	if !large || m.Err() != nil {
		return complete
	}
	// With restarts the symbolic search is long, and most of its violations cannot be
	// confirmed, as they need a link to be confirmed again sooner than it can be. Random
	// runs find a real loop sooner.
	if r.Restarts > 0 && r.sample() {
		return false
	}
	stats := symbolic.Search{Model: m, Goals: goals & r.provable(), Found: found, Guard: r.Guard}.Run()
	r.Searches[len(r.Searches)-1] = Search{name, search.Stats{States: stats.States, Complete: stats.Complete}, true, stats.OGMs}
	return stats.Complete
}

// confirm looks for a run of the full model that follows a counterexample. It marks the
// property as violated if it finds one, and otherwise as unconfirmed.
func (r *reduction) confirm(goal int, c *reduced.Counterexample) {
	if r.fullModel == nil {
		r.fullModel = full.New(r.Model, r.Properties, r.Guard)
	}
	if moves, found := witness.Find(r.fullModel, goal, c, r.Guard); found {
		r.refute(goal, moves, false)
	} else {
		r.unconfirmed |= 1 << goal
	}
}
