package verify

import (
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/verify/internal/search"
)

// reduction decides what it can with reduced searches. What it leaves unknown
// goes to the full model.
type reduction struct {
	*checker
	links linkProfiles
	// doubted are the goals that a reduced search has met, but no full run.
	doubted search.Goals
	// arrivals bounds the OGMs that reach each node, by round from 0.
	arrivals [][]int
	// walked is the full model in which runs are sought. It is made on demand.
	walked *fullModel
}

func (c *checker) goals(kinds ...propertyKind) (goals search.Goals) {
	for i, p := range c.Properties {
		if slices.Contains(kinds, p.kind) {
			goals |= 1 << i
		}
	}
	return goals
}

func (c *checker) note(text string) { c.result.Notes = append(c.result.Notes, text) }

func (c *checker) reduce() {
	if c.goals(custom) != 0 {
		c.note("The reduction is off for your own properties, which may span destinations.")
	}
	if c.goals(custom) == c.undecided() {
		return
	}
	if _, separable := c.newNode(0).(batman.Separable); !separable {
		c.note("The reduction is off: in this variant, one destination cannot be followed alone.")
		return
	}
	links, err := c.searchLinks(c.guard)
	if err != nil {
		if !c.guard.Tripped() {
			c.note("The reduction is off: " + err.Error() + ".")
		}
		return
	}
	c.result.Reduced = true
	r := &reduction{checker: c, links: links}
	for range c.rounds(max(c.TargetOGMs, c.OGMs)) {
		r.arrivals = append(r.arrivals, make([]int, c.size))
	}
	r.decide()
}

// hopeful returns the goals that the reduction may yet show to hold.
func (r *reduction) hopeful() search.Goals { return r.undecided() &^ r.goals(custom) &^ r.doubted }

func (r *reduction) decide() {
	r.judgeLinks()
	complete := true
	// The target comes first, as most violations concern it.
	for i := range r.size {
		destination := (r.target + i) % r.size
		if complete = complete && r.hopeful() != 0 && r.err == nil && !r.guard.Poll(); complete && r.budget(destination) > 0 {
			complete = r.follow(destination, false)
		}
	}
	if doubted := r.doubted & r.undecided(); doubted != 0 && !r.guard.Tripped() {
		r.note("The reduction is off for " + words.List(r.namesOf(doubted)) + ": it found a violation that no run of the full model was seen to have.")
	}
	if !complete || r.hopeful() == 0 {
		return
	}
	longest := 0
	for _, round := range r.arrivals {
		longest = max(longest, slices.Max(round))
	}
	if longest > r.Buffer {
		r.note(fmt.Sprintf("The reduction is off: it cannot rule out that a queue of %d overflows. With a buffer of %d it can.", r.Buffer, longest))
		return
	}
	r.confirm(r.hopeful())
}

func (r *reduction) namesOf(goals search.Goals) []string {
	var names []string
	for i, p := range r.Properties {
		if goals.Has(i) {
			names = append(names, p.name)
		}
	}
	return names
}

func (r *reduction) judgeLinks() {
	pair := slices.IndexFunc(r.links, func(p *linkProfile) bool { return p.unconfirmed >= 0 })
	for goal := range r.Properties {
		if pair >= 0 && r.goals(linksDiscovered).Has(goal) {
			r.realise(goal, &lead{damaged: slices.Repeat([]int{pair}, r.links[pair].unconfirmed)})
		}
	}
}

// follow searches the routes to one destination, and reports whether it got to
// the end. If it meets a violation that seems false, it starts again, refined.
func (r *reduction) follow(destination int, refined bool) (complete bool) {
	m := newReducedModel(r.network, r.Properties, destination, r.links, r.guard)
	if refined {
		m.refine()
	}
	mayRefine := !refined && slices.ContainsFunc(r.links, func(p *linkProfile) bool { return !p.lapses[0] || !p.lapses[1] })
	doubtedBefore := r.doubted
	complete = r.search(r.graph.Name(destination), search.Search{
		Start: m.start(), Goals: r.goals(loopFree, routesDiscovered, optimalRoutes) & r.undecided(),
		NewExpander: func() search.Expander { return m.newExpander() },
		Found: func(goal int, path [][]uint32) bool {
			r.realise(goal, m.lead(path))
			return r.hopeful() == 0 || r.err != nil || mayRefine && r.doubted != doubtedBefore
		},
	})
	if !r.guard.Tripped() && slices.ContainsFunc(m.followers, func(f *follower) bool { return f != nil && f.oddEcho }) {
		r.note("The reduction is off: with these settings, a node's echoes depend on its routes.")
		return false
	}
	if mayRefine && r.doubted != doubtedBefore && r.err == nil && !r.guard.Tripped() {
		r.doubted = doubtedBefore
		return r.follow(destination, true)
	}
	if complete {
		r.countArrivals(m)
	}
	return complete
}

// countArrivals adds the most OGMs of a destination that each node can get in
// each round. Queues are empty between rounds, so none grows longer than that.
func (r *reduction) countArrivals(m *reducedModel) {
	own := 1
	if r.Schedule == Free {
		own = len(m.own)
	}
	for round := range r.rounds(len(m.own)) {
		for sender, f := range m.followers {
			for _, l := range r.audience[sender] {
				// Only the destination takes unidirectional echoes, one for each own OGM.
				if f == nil || l.node == m.destination {
					r.arrivals[round][l.node] += own
				}
				if f != nil {
					r.arrivals[round][l.node] += f.mostRelays[round+1]
				}
			}
		}
	}
}

// realise looks for a run of the full model that violates a property, along
// the lines of a lead.
func (r *reduction) realise(goal int, l *lead) {
	if r.walked == nil {
		r.walked = newFullModel(r.network, r.Properties)
	}
	if moves, found := r.walked.hunt(goal, l, r.guard); found {
		r.refute(goal, r.walked.shorten(goal, moves, r.guard), false)
	} else {
		r.doubted |= 1 << goal
	}
}
