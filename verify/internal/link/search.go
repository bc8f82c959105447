package link

import (
	"errors"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// maxStates bounds one round of a link search, which is meant to be small.
const maxStates = 1 << 20

// These errors say why a link search is of no use.
var (
	errTooLarge    = errors.New("a single link has too many states with these settings")
	errOwnOGMsVary = errors.New("with these settings, a node's own OGMs depend on what it hears")
)

// kind is all that a link's qualities depend on: the OGMs that each end sends,
// and whether each end is heard by the other.
type kind struct {
	budgets [2]int
	heard   [2]bool
}

// Search returns the profile of each of the model's pairs.
func Search(m *untimed.Model, guard *search.Guard) ([]*Profile, error) {
	known, profiles := map[kind]*Profile{}, make([]*Profile, len(m.Pairs))
	for i, p := range m.Pairs {
		k := kind{[2]int{m.Budget(p.A), m.Budget(p.B)}, [2]bool{p.AToB > 0, p.BToA > 0}}
		if known[k] == nil {
			var err error
			if known[k], err = (&searcher{model: m, kind: k, guard: guard}).run(); err != nil {
				return nil, err
			}
		}
		profiles[i] = known[k]
	}
	return profiles, nil
}

// state is the two ends of a link, with the OGMs that concern it.
type state struct {
	packed [2]string
	queues [2]intern.List
	sent   [2]int
	// ownLost counts the lost own OGMs of each end, among all losses.
	ownLost [2]int
	losses  int
}

func (s state) lossesAt(end int) Losses {
	return Losses{s.ownLost[1-end], s.losses - s.ownLost[1-end]}
}

// searcher runs the protocol code on the two ends of one link. Each end may
// leave the head of its queue for any time, as other OGMs may hold it up.
type searcher struct {
	model    *untimed.Model
	kind     kind
	guard    *search.Guard
	nodes    [2]batman.Node
	own      [2][]batman.OGM // what each end sends if it hears nothing
	packer   intern.Packer
	messages intern.Messages
	seen     map[state]struct{}
	work     []state
	lapses   [2]bool
	// seqMoved says that a reception has changed a node's own sequence number.
	seqMoved bool
	// anyTime and direct are the qualities of this round, by end.
	anyTime, direct [2]map[Quality]bool
}

func (s *searcher) run() (*Profile, error) {
	var start state
	for end := range 2 {
		s.nodes[end] = s.model.Variant.NewNode(s.model.Params, batman.NodeID(end), 2, []batman.NodeID{batman.NodeID(1 - end)})
		start.packed[end] = s.packer.Pack(s.nodes[end], batman.Part{})
		s.own[end] = OwnOGMs(s.nodes[end], s.kind.budgets[end])
	}
	profile, settled := &Profile{LossesToStayUnconfirmed: -1}, []state{start}
	for round := range s.model.Rounds() {
		quota := s.kind.budgets
		if !s.model.Free {
			quota = [2]int{min(quota[0], round+1), min(quota[1], round+1)}
		}
		var err error
		if settled, err = s.round(settled, quota); err != nil {
			return nil, err
		}
		for end := range 2 {
			profile.Rounds[end] = append(profile.Rounds[end], Round{cheapest(s.anyTime[end]), cheapest(s.direct[end])})
		}
	}
	profile.Lapses = s.lapses
	for _, at := range settled {
		confirmed := s.load(at, 0).LinkQuality(0) > 0 && s.load(at, 1).LinkQuality(0) > 0
		if fewest := &profile.LossesToStayUnconfirmed; !confirmed && s.kind.heard[0] && s.kind.heard[1] && (*fewest < 0 || at.losses < *fewest) {
			*fewest = at.losses
		}
	}
	return profile, nil
}

// round explores from the states that a round can open in, and returns those
// that it can end in. quota is what each end has sent by then.
func (s *searcher) round(opening []state, quota [2]int) (settled []state, err error) {
	s.seen = map[state]struct{}{}
	s.anyTime, s.direct = [2]map[Quality]bool{{}, {}}, [2]map[Quality]bool{{}, {}}
	for _, at := range opening {
		s.reach(at)
	}
	for len(s.work) > 0 {
		if s.guard.Poll() {
			return nil, s.guard.Err()
		} else if len(s.seen) > maxStates {
			return nil, errTooLarge
		}
		at := s.work[len(s.work)-1]
		s.work = s.work[:len(s.work)-1]
		if at.sent == quota && at.queues == [2]intern.List{} {
			settled = append(settled, at)
		}
		for end := range 2 {
			s.anyTime[end][Quality{s.load(at, end).LinkQuality(0), at.lossesAt(end)}] = true
			if at.sent[end] < quota[end] && !s.originate(at, end) {
				return nil, errOwnOGMsVary
			}
			if at.queues[end] != "" {
				s.handle(at, end)
			}
		}
	}
	if s.seqMoved {
		return nil, errOwnOGMsVary
	}
	return settled, nil
}

// OwnOGMs returns the first OGMs that a node sends if it hears nothing. If
// [Search] succeeds, the node sends these whatever it hears.
func OwnOGMs(node batman.Node, count int) []batman.OGM {
	own := make([]batman.OGM, count)
	for i := range own {
		own[i], _ = node.Originate()
	}
	return own
}

// originate sends an own OGM, and reports whether it is the expected one.
func (s *searcher) originate(at state, end int) (expected bool) {
	out, _ := s.load(at, end).Originate()
	at.sent[end]++
	s.send(s.save(at, end), end, out)
	return out == s.own[end][at.sent[end]-1]
}

func (s *searcher) handle(at state, end int) {
	node, m := s.load(at, end), s.messages.At(at.queues[end].At(0))
	at.queues[end] = at.queues[end].From(1)
	var out batman.OGM
	seq := node.Seq()
	relayed := node.Receive(0, m, &out).Relayed()
	// A number that moves would affect the node's other links too.
	s.seqMoved = s.seqMoved || node.Seq() != seq
	if m.Originator != node.ID() {
		s.direct[end][Quality{node.LinkQuality(0), at.lossesAt(end)}] = true
	}
	if at = s.save(at, end); relayed {
		s.send(at, end, out)
	} else {
		s.reach(at)
	}
}

func (s *searcher) send(at state, from int, m batman.OGM) {
	if !s.kind.heard[from] {
		s.reach(at)
		return
	}
	if lost := at; at.losses < s.model.Losses {
		if lost.losses++; m.Originator == m.Sender {
			lost.ownLost[from]++
		}
		s.reach(lost)
	}
	at.queues[1-from] = at.queues[1-from].With(s.messages.Number(m))
	s.reach(at)
}

func (s *searcher) reach(at state) {
	if _, seen := s.seen[at]; !seen {
		s.seen[at], s.work = struct{}{}, append(s.work, at)
	}
}

func (s *searcher) load(at state, end int) batman.Node {
	s.packer.Unpack(s.nodes[end], batman.Part{}, at.packed[end])
	return s.nodes[end]
}

// save keeps an end's state without its route, which does not affect the link.
func (s *searcher) save(at state, end int) state {
	s.nodes[end].Forget(batman.NodeID(1 - end))
	packed, confirmed := s.packer.Pack(s.nodes[end], batman.Part{}), s.nodes[end].LinkQuality(0) > 0
	s.lapses[end] = s.lapses[end] || !confirmed && s.load(at, end).LinkQuality(0) > 0
	at.packed[end] = packed
	return at
}
