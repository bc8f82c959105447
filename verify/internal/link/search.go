package link

import (
	"cmp"
	"errors"

	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// maxStates bounds one round of a link search, which is meant to be small.
const maxStates = 1 << 20

var errTooLarge = errors.New("a single link has too many states with these settings")

// state is the two ends of a link, with the messages that concern it.
type state struct {
	ends   [2]endState
	queues [2]intern.List
	// ownLost counts the lost own OGMs of each end, among all losses.
	ownLost [2]int
	losses  int
}

func (s *state) quality(end int) Quality {
	return Quality{s.ends[end].quality, Losses{s.ownLost[1-end], s.losses - s.ownLost[1-end]}}
}

// searcher explores one link. Each end may leave the head of its queue for any
// time, as other OGMs may hold it up.
type searcher struct {
	model *untimed.Model
	guard *search.Guard
	ends  [2]end
	start state
	// steps lists, by end, the steps in the order that they were first taken.
	steps    [2][]step
	outcomes [2]map[step]outcome
	profile  *Profile
	// err is the first reason why the search is of no use.
	err error

	// The rest belongs to one round. The qualities are by end.
	seen            map[state]struct{}
	work            []state
	anyTime, direct [2]map[Quality]bool
}

func newSearcher(m *untimed.Model, guard *search.Guard, ends [2]end) *searcher {
	s := &searcher{model: m, guard: guard, ends: ends, outcomes: [2]map[step]outcome{{}, {}}}
	s.start.ends = [2]endState{s.ends[0].reset(), s.ends[1].reset()}
	return s
}

func (s *searcher) budget(end int) int { return len(s.ends[end].node.ogms) }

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
	settled := []state{s.start}
	for round := 0; round < s.model.Rounds() && s.err == nil; round++ {
		quota := [2]int{s.budget(0), s.budget(1)}
		if !s.model.Free {
			quota = [2]int{min(quota[0], round+1), min(quota[1], round+1)}
		}
		settled = s.round(settled, quota)
		for end := range 2 {
			s.profile.Rounds[end] = append(s.profile.Rounds[end], Round{cheapest(s.anyTime[end]), cheapest(s.direct[end])})
		}
	}
	s.seen = nil
	for _, at := range settled {
		confirmed := at.ends[0].quality > 0 && at.ends[1].quality > 0
		if fewest := &s.profile.LossesToStayUnconfirmed; !confirmed && s.ends[0].hears() && s.ends[1].hears() && (*fewest < 0 || at.losses < *fewest) {
			*fewest = at.losses
		}
	}
	for end := range 2 {
		for step, o := range s.outcomes[end] {
			s.profile.Lapses[end] = s.profile.Lapses[end] || step.from.quality > 0 && o.to.quality == 0
		}
		if s.model.LinkFailures > 0 {
			s.runAfterFailure(end)
		}
	}
}

// runAfterFailure lets an end send the rest of its OGMs from each of its states,
// and hear nothing more. No OGM crosses the link then, so its qualities do not
// matter. But a link rule may break the claim to be separable only then.
func (s *searcher) runAfterFailure(end int) {
	for i := 0; i < len(s.steps[end]) && s.err == nil && !s.guard.Poll(); i++ {
		if at := s.outcomes[end][s.steps[end][i]].to; at.sent < s.budget(end) {
			s.take(end, step{at, originate})
		}
	}
}

// round explores from the states that a round can open in, and returns those
// that it can end in. quota is what each end has sent by then.
func (s *searcher) round(opening []state, quota [2]int) (settled []state) {
	s.seen = map[state]struct{}{}
	s.anyTime, s.direct = [2]map[Quality]bool{{}, {}}, [2]map[Quality]bool{{}, {}}
	for _, at := range opening {
		s.reach(at)
	}
	for len(s.work) > 0 && s.err == nil {
		at := s.work[len(s.work)-1]
		s.work = s.work[:len(s.work)-1]
		if [2]int{at.ends[0].sent, at.ends[1].sent} == quota && at.queues == [2]intern.List{} {
			settled = append(settled, at)
		}
		for end := range 2 {
			s.anyTime[end][at.quality(end)] = true
			if at.ends[end].sent < quota[end] {
				s.originate(at, end)
			}
			if at.queues[end] != "" {
				s.handle(at, end)
			}
		}
		if s.guard.Poll() {
			s.err = s.guard.Err()
		} else if len(s.seen) > maxStates {
			s.err = errTooLarge
		}
	}
	return settled
}

func (s *searcher) originate(at state, end int) {
	m := ownOGM(at.ends[end].sent)
	o := s.take(end, step{at.ends[end], originate})
	s.finish(at, end, o, m)
}

func (s *searcher) handle(at state, end int) {
	m := message(at.queues[end].At(0))
	o := s.take(end, step{at.ends[end], m})
	at.ends[end], at.queues[end] = o.to, at.queues[end].From(1)
	if !m.isEcho() {
		s.direct[end][at.quality(end)] = true
	}
	s.finish(at, end, o, m.echo())
}

// finish reaches the states after a step, in which the end may send a message.
func (s *searcher) finish(at state, end int, o outcome, m message) {
	if at.ends[end] = o.to; !o.sends || !s.ends[1-end].hears() {
		s.reach(at)
		return
	}
	if lost := at; at.losses < s.model.Losses {
		if lost.losses++; !m.isEcho() {
			lost.ownLost[end]++
		}
		s.reach(lost)
	}
	at.queues[1-end] = at.queues[1-end].With(uint32(m))
	s.reach(at)
}

func (s *searcher) reach(at state) {
	if _, seen := s.seen[at]; !seen {
		s.seen[at], s.work = struct{}{}, append(s.work, at)
	}
}
