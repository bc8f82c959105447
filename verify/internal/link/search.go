package link

import (
	"cmp"
	"errors"
	"slices"

	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// maxStates bounds one round of a link search, which is meant to be small.
const maxStates = 1 << 20

var errTooLarge = errors.New("a single link has too many states with these settings")

// state is the two ends of a link, with the messages that concern it.
type state struct {
	// ends are numbers in searcher.states.
	ends   [2]uint32
	queues [2]intern.List
	// losses counts all lost receptions on the link, and ownLost those of them that were own
	// OGMs of each end.
	ownLost [2]uint16
	losses  uint16
}

// searcher explores one link. Each end may leave the head of its queue for any
// time, as other OGMs may hold it up.
type searcher struct {
	model  *untimed.Model
	guard  *search.Guard
	ends   [2]end
	states search.Catalog[endState, endState]
	// inputs numbers the messages in queues.
	inputs search.Catalog[input, input]
	// steps lists, by end, the steps in the order that they were first taken.
	steps    [2][]step
	outcomes [2]map[step]outcome
	profile  *Profile
	// err is the first reason why the search is of no use.
	err error

	// The rest belongs to one round. The qualities are by end.
	seen                      map[state]struct{}
	work                      []state
	anyTime, direct, unechoed [2]map[Quality]bool
}

func newSearcher(m *untimed.Model, guard *search.Guard, ends [2]end) *searcher {
	return &searcher{model: m, guard: guard, ends: ends, outcomes: [2]map[step]outcome{{}, {}}}
}

func (s *searcher) budget(end int) int { return s.model.Budget(int(s.ends[end].node.ID())) }

func (s *searcher) number(e endState) uint32 {
	return s.states.Number(e, func() endState { return e })
}

func (s *searcher) at(at state, end int) *endState { return s.states.At(at.ends[end]) }

func (s *searcher) quality(at state, end int) Quality {
	mine, theirs, lost := s.at(at, end), s.at(at, 1-end), int(at.ownLost[1-end])
	return Quality{mine.quality, Losses{lost, int(at.losses) - lost}, mine.own.Restarts, theirs.own.Restarts}
}

// take returns the outcome of a step. The protocol code runs once for each.
func (s *searcher) take(end int, next step) outcome {
	o, known := s.outcomes[end][next]
	if !known {
		var err error
		o, err = s.ends[end].take(next)
		s.steps[end], s.outcomes[end][next], s.err = append(s.steps[end], next), o, cmp.Or(s.err, err)
	}
	return o
}

// run fills in the profile, unless it sets s.err.
func (s *searcher) run() {
	s.profile = &Profile{LossesToStayUnconfirmed: -1}
	start := state{ends: [2]uint32{s.number(s.ends[0].reset()), s.number(s.ends[1].reset())}}
	if s.model.Unbounded {
		s.runForEver(start)
	} else {
		s.runBudget(start)
	}
	s.seen = nil
	for end := range 2 {
		for step, o := range s.outcomes[end] {
			s.profile.Lapses[end] = s.profile.Lapses[end] || step.from.quality > 0 && o.to.quality == 0
		}
		if s.model.LinkFailures > 0 {
			s.runAfterFailure(end)
		}
	}
}

func (s *searcher) runBudget(start state) {
	settled := []state{start}
	for round := 0; round < s.model.Rounds() && s.err == nil; round++ {
		quota := [2]int{s.budget(0), s.budget(1)}
		if !s.model.Loose() {
			quota = [2]int{min(quota[0], round+1), min(quota[1], round+1)}
		}
		settled = s.round(settled, quota)
	}
	for _, at := range settled {
		confirmed, losses := s.at(at, 0).quality > 0 && s.at(at, 1).quality > 0, int(at.losses)
		if fewest := &s.profile.LossesToStayUnconfirmed; !confirmed && s.ends[0].hears() && s.ends[1].hears() && (*fewest < 0 || losses < *fewest) {
			*fewest = losses
		}
	}
}

// runForEver searches rounds until one opens in the same states as an earlier
// one. The rounds between the two then repeat.
func (s *searcher) runForEver(start state) {
	opening, numbers, opened := []state{start}, search.Catalog[state, struct{}]{}, map[intern.List]int{}
	for round := 0; s.err == nil; round++ {
		var members []uint32
		for i := range opening {
			for end := range 2 {
				renewed := *s.at(opening[i], end)
				renewed.sent = 0
				opening[i].ends[end] = s.number(renewed)
			}
			members = append(members, numbers.Number(opening[i], func() struct{} { return struct{}{} }))
		}
		slices.Sort(members)
		set := intern.ListOf(members)
		if earlier, repeats := opened[set]; repeats {
			s.profile.fold(earlier)
			return
		}
		opened[set], opening = round, s.round(opening, [2]int{1, 1})
	}
}

// runAfterFailure lets an end send the rest of its OGMs from each of its states, and
// hear nothing more. The qualities do not matter, as no OGM crosses a failed link. The
// steps are run because a link rule may break the claim to be separable only after a
// failure.
func (s *searcher) runAfterFailure(end int) {
	for i := 0; i < len(s.steps[end]) && s.err == nil && !s.guard.Poll(); i++ {
		at := s.outcomes[end][s.steps[end][i]].to
		if s.model.Unbounded {
			at.sent = 0
		}
		if at.sent < s.budget(end) {
			s.take(end, step{at, input{kind: originate}})
		}
		if at.own.Restarts < s.model.Restarts {
			s.take(end, step{at, input{kind: restart}})
		}
	}
}

// round explores from the states that a round can open in, and returns those
// that it can end in. quota is what each end has sent by then.
func (s *searcher) round(opening []state, quota [2]int) (settled []state) {
	s.seen = map[state]struct{}{}
	s.anyTime, s.direct, s.unechoed = [2]map[Quality]bool{{}, {}}, [2]map[Quality]bool{{}, {}}, [2]map[Quality]bool{{}, {}}
	for _, at := range opening {
		s.reach(at)
	}
	for len(s.work) > 0 && s.err == nil {
		at := s.work[len(s.work)-1]
		s.work = s.work[:len(s.work)-1]
		if [2]int{s.at(at, 0).sent, s.at(at, 1).sent} == quota && at.queues == [2]intern.List{} {
			settled = append(settled, at)
		}
		for end := range 2 {
			s.expand(at, end, quota[end])
		}
		if s.guard.Poll() {
			s.err = s.guard.Err()
		} else if len(s.seen) > maxStates {
			s.err = errTooLarge
		}
	}
	for end := range 2 {
		s.profile.rounds[end] = append(s.profile.rounds[end], Round{cheapest(s.anyTime[end]), cheapest(s.direct[end]), cheapest(s.unechoed[end])})
	}
	return settled
}

// expand reaches the states after each step of one end.
func (s *searcher) expand(at state, end, quota int) {
	from := *s.at(at, end)
	if s.anyTime[end][s.quality(at, end)] = true; from.awaitsEcho {
		s.unechoed[end][s.quality(at, end)] = true
	}
	if from.sent < quota {
		s.finish(at, end, s.take(end, step{from, input{kind: originate}}), input{kind: peerOGM, peer: from.own})
	}
	if at.queues[end] != "" {
		s.handle(at, end)
	}
	if next := at; from.own.Restarts+s.at(at, 1-end).own.Restarts < s.model.Restarts {
		next.ends[end], next.queues[end] = s.number(s.take(end, step{from, input{kind: restart}}).to), ""
		s.reach(next)
	}
}

func (s *searcher) handle(at state, end int) {
	m := *s.inputs.At(at.queues[end].At(0))
	o := s.take(end, step{*s.at(at, end), m})
	at.ends[end], at.queues[end] = s.number(o.to), at.queues[end].From(1)
	if m.kind == peerOGM {
		s.direct[end][s.quality(at, end)] = true
	}
	s.finish(at, end, o, input{kind: echo, echoed: o.echoed})
}

// finish reaches the states after a step, in which the end may send a message.
func (s *searcher) finish(at state, end int, o outcome, m input) {
	if at.ends[end] = s.number(o.to); !o.sends || !s.ends[1-end].hears() {
		s.reach(at)
		return
	}
	if lost := at; int(at.losses) < s.model.Losses {
		if lost.losses++; m.kind == peerOGM {
			lost.ownLost[end]++
		}
		s.reach(lost)
	}
	at.queues[1-end] = at.queues[1-end].With(s.inputs.Number(m, func() input { return m }))
	s.reach(at)
}

func (s *searcher) reach(at state) {
	if _, seen := s.seen[at]; !seen {
		s.seen[at], s.work = struct{}{}, append(s.work, at)
	}
}
