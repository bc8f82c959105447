package decide

import (
	"fmt"
	"slices"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/verify/internal/full"
	"github.com/batlab/batlab/verify/internal/link"
	"github.com/batlab/batlab/verify/internal/reduced"
	"github.com/batlab/batlab/verify/internal/search"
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
	// fullModel is where those runs are sought. It is made on demand.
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
	if !d.Variant.Traits().Separable || d.Timers > 1 {
		d.note("The reduction is off: in this variant, one destination cannot be followed alone.")
		return
	}
	links, err := link.Search(d.Model, d.Guard)
	if err == nil {
		err = reduced.CheckUnsearched(d.Model, d.Guard)
	}
	if err != nil {
		if !d.Guard.Tripped() {
			d.noteOff(err)
		}
		return
	}
	d.Reduced = true
	(&reduction{decider: d, links: links, arrivals: reduced.NewArrivals(d.Model)}).run()
}

// provable returns the properties that the reduction may yet show to hold.
func (r *reduction) provable() search.Goals {
	return r.undecided() &^ r.goals(untimed.Custom) &^ r.unconfirmed
}

func (r *reduction) run() {
	r.judgeLinks()
	complete := true
	// The target comes first, as most violations concern it.
	for i := range r.Size {
		destination := (r.Target + i) % r.Size
		if complete = complete && r.provable() != 0 && r.err == nil && !r.Guard.Poll(); complete && r.Budget(destination) > 0 {
			complete = r.searchDestination(destination, false)
		}
	}
	if open := r.unconfirmed & r.undecided(); open != 0 && !r.Guard.Tripped() {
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
			r.confirm(goal, &reduced.Counterexample{LinkLosses: slices.Repeat([]int{pair}, r.links[pair].LossesToStayUnconfirmed)})
		}
	}
}

// searchDestination searches the routes to one destination, and reports whether
// it got to the end. If it cannot confirm a violation, it starts again, refined.
func (r *reduction) searchDestination(destination int, refined bool) (complete bool) {
	m := reduced.New(r.Model, r.Properties, destination, r.links, r.Guard)
	if refined {
		m.Refine()
	}
	before, mayRefine := r.unconfirmed, !refined && m.CanRefine()
	complete = r.search(r.Graph.Name(destination), search.Search{
		Start: m.Start(), Goals: r.goals(untimed.LoopFree, untimed.RoutesDiscovered, untimed.OptimalRoutes) & r.undecided(),
		NewExpander: func() search.Expander { return m.NewExpander() },
		Found: func(goal int, path [][]uint32) bool {
			r.confirm(goal, m.Counterexample(path))
			return r.provable() == 0 || r.err != nil || mayRefine && r.unconfirmed != before
		},
	})
	if err := m.Err(); err != nil && !r.Guard.Tripped() {
		r.noteOff(err)
		return false
	}
	if mayRefine && r.unconfirmed != before && r.err == nil && !r.Guard.Tripped() {
		r.unconfirmed = before
		return r.searchDestination(destination, true)
	}
	if complete {
		r.arrivals.Add(m)
	}
	return complete
}

// confirm looks for a run of the full model like a counterexample.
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
