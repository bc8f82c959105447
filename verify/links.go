package verify

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/search"
)

// linkKind is all that a link's qualities depend on: the OGMs that each end
// sends, and whether each end is heard by the other.
type linkKind struct {
	budgets [2]int
	heard   [2]bool
}

// estimate is a link quality, and losses on the link that allow it.
type estimate struct {
	quality uint8
	damage
}

// damage counts losses on a link, as one end sees them.
type damage struct {
	// direct are the neighbour's own OGMs, and other are all the rest.
	direct, other int
}

func (d damage) total() int { return d.direct + d.other }

func (d damage) within(limit damage) bool { return d.direct <= limit.direct && d.other <= limit.other }

// linkRound lists the qualities that one end may have in one round, those that
// need the fewest losses first.
type linkRound struct {
	// anyTime is for OGMs that the neighbour relays, and direct for its own.
	anyTime, direct []estimate
}

// linkProfile is what the link search has found out about a kind of link.
type linkProfile struct {
	// rounds is by end, and then by round from 0.
	rounds [2][]linkRound
	// lapses says, by end, that a confirmed link can become unconfirmed.
	lapses [2]bool
	// unconfirmed is the fewest losses with which the link is not bidirectional
	// at both ends once all is handled, or -1 if it always is.
	unconfirmed int
}

// linkState is the two ends of a link, with the OGMs that concern it.
type linkState struct {
	packed [2]string
	queues [2]numbers
	sent   [2]int
	// ownLost counts the lost own OGMs of each end, among all losses.
	ownLost [2]int
	losses  int
}

func (s linkState) damage(end int) damage {
	return damage{s.ownLost[1-end], s.losses - s.ownLost[1-end]}
}

// linkSearch runs the protocol code on the two ends of one link. Each end may
// leave the head of its queue for any time, as other OGMs may hold it up.
type linkSearch struct {
	*network
	kind     linkKind
	nodes    [2]batman.Node
	own      [2][]batman.OGM // what each end sends if it hears nothing
	packer   packer
	messages messages
	seen     map[linkState]struct{}
	work     []linkState
	lapses   [2]bool
	jumped   bool
	// anyTime and direct are the estimates of this round, by end.
	anyTime, direct [2]map[estimate]bool
}

// maxLinkStates bounds one round of a link search, which is meant to be small.
const maxLinkStates = 1 << 20

// Why a link search can be of no use.
var (
	errLinkTooLarge = errors.New("a single link has too many states with these settings")
	errOwnOGMsVary  = errors.New("with these settings, a node's own OGMs depend on what it hears")
)

// rounds returns the number of rounds in which a number of OGMs is sent. The
// free schedule is one round.
func (n *network) rounds(budget int) int {
	if n.Schedule == Free {
		return min(budget, 1)
	}
	return budget
}

func (n *network) searchLink(kind linkKind, guard *search.Guard) (*linkProfile, error) {
	s := &linkSearch{network: n, kind: kind}
	var start linkState
	for end := range 2 {
		s.nodes[end] = n.variant.NewNode(n.Params, batman.NodeID(end), 2, []batman.NodeID{batman.NodeID(1 - end)})
		start.packed[end] = s.packer.pack(s.nodes[end], batman.Part{})
		s.own[end] = ownOGMs(s.nodes[end], kind.budgets[end])
	}
	profile, settled := &linkProfile{unconfirmed: -1}, []linkState{start}
	for round := range n.rounds(max(n.TargetOGMs, n.OGMs)) {
		quota := kind.budgets
		if n.Schedule == Rounds {
			quota = [2]int{min(quota[0], round+1), min(quota[1], round+1)}
		}
		var err error
		if settled, err = s.round(settled, quota, guard); err != nil {
			return nil, err
		}
		for end := range 2 {
			profile.rounds[end] = append(profile.rounds[end], linkRound{estimates(s.anyTime[end]), estimates(s.direct[end])})
		}
	}
	profile.lapses = s.lapses
	for _, state := range settled {
		confirmed := s.load(state, 0).LinkQuality(0) > 0 && s.load(state, 1).LinkQuality(0) > 0
		if !confirmed && kind.heard[0] && kind.heard[1] && (profile.unconfirmed < 0 || state.losses < profile.unconfirmed) {
			profile.unconfirmed = state.losses
		}
	}
	return profile, nil
}

// round explores from the states that a round can open in, and returns those
// that it can end in. quota is what each end has sent by then.
func (s *linkSearch) round(opening []linkState, quota [2]int, guard *search.Guard) (settled []linkState, err error) {
	s.seen = map[linkState]struct{}{}
	s.anyTime, s.direct = [2]map[estimate]bool{{}, {}}, [2]map[estimate]bool{{}, {}}
	for _, state := range opening {
		s.reach(state)
	}
	for len(s.work) > 0 {
		if guard.Poll() {
			return nil, guard.Err()
		} else if len(s.seen) > maxLinkStates {
			return nil, errLinkTooLarge
		}
		state := s.work[len(s.work)-1]
		s.work = s.work[:len(s.work)-1]
		if state.sent == quota && state.queues == [2]numbers{} {
			settled = append(settled, state)
		}
		for end := range 2 {
			s.anyTime[end][estimate{s.load(state, end).LinkQuality(0), state.damage(end)}] = true
			if state.sent[end] < quota[end] && !s.originate(state, end) {
				return nil, errOwnOGMsVary
			}
			if state.queues[end] != "" {
				s.handle(state, end)
			}
		}
	}
	if s.jumped {
		return nil, errOwnOGMsVary
	}
	return settled, nil
}

func ownOGMs(node batman.Node, count int) []batman.OGM {
	own := make([]batman.OGM, count)
	for i := range own {
		own[i], _ = node.Originate()
	}
	return own
}

// originate sends an own OGM, and reports whether it is the expected one.
func (s *linkSearch) originate(state linkState, end int) (expected bool) {
	node := s.load(state, end)
	out, _ := node.Originate()
	state.sent[end]++
	s.send(s.save(state, end), end, out)
	return out == s.own[end][state.sent[end]-1]
}

func (s *linkSearch) handle(state linkState, end int) {
	node, m := s.load(state, end), s.messages.At(state.queues[end].at(0))
	state.queues[end] = state.queues[end].from(1)
	var out batman.OGM
	seq := node.Seq()
	relayed := node.Receive(0, m, &out).Relayed()
	// A number that jumps would reach the node's other links too.
	s.jumped = s.jumped || node.Seq() != seq
	if m.Originator != node.ID() {
		s.direct[end][estimate{node.LinkQuality(0), state.damage(end)}] = true
	}
	if state = s.save(state, end); relayed {
		s.send(state, end, out)
	} else {
		s.reach(state)
	}
}

func (s *linkSearch) send(state linkState, from int, m batman.OGM) {
	if !s.kind.heard[from] {
		s.reach(state)
		return
	}
	if lost := state; state.losses < s.Losses {
		if lost.losses++; m.Originator == m.Sender {
			lost.ownLost[from]++
		}
		s.reach(lost)
	}
	state.queues[1-from] = state.queues[1-from].with(s.messages.number(m))
	s.reach(state)
}

func (s *linkSearch) reach(state linkState) {
	if _, seen := s.seen[state]; !seen {
		s.seen[state], s.work = struct{}{}, append(s.work, state)
	}
}

func (s *linkSearch) load(state linkState, end int) batman.Node {
	s.packer.unpack(s.nodes[end], batman.Part{}, state.packed[end])
	return s.nodes[end]
}

// save keeps an end's state without its route, which has no say in the link.
func (s *linkSearch) save(state linkState, end int) linkState {
	s.nodes[end].Forget(batman.NodeID(1 - end))
	packed, confirmed := s.packer.pack(s.nodes[end], batman.Part{}), s.nodes[end].LinkQuality(0) > 0
	s.lapses[end] = s.lapses[end] || !confirmed && s.load(state, end).LinkQuality(0) > 0
	state.packed[end] = packed
	return state
}

// estimates orders what was seen, and leaves out a quality that fewer losses give too.
func estimates(seen map[estimate]bool) []estimate {
	var list []estimate
	for _, e := range slices.SortedFunc(maps.Keys(seen), func(a, b estimate) int {
		return cmp.Or(cmp.Compare(a.total(), b.total()), cmp.Compare(a.quality, b.quality), cmp.Compare(a.direct, b.direct))
	}) {
		if !slices.ContainsFunc(list, func(kept estimate) bool { return kept.quality == e.quality && kept.within(e.damage) }) {
			list = append(list, e)
		}
	}
	return list
}

// linkProfiles are by pair. End 0 of each is the pair's A.
type linkProfiles []*linkProfile

func (n *network) searchLinks(guard *search.Guard) (linkProfiles, error) {
	known, profiles := map[linkKind]*linkProfile{}, make(linkProfiles, len(n.pairs))
	for i, p := range n.pairs {
		kind := linkKind{[2]int{n.budget(p.A), n.budget(p.B)}, [2]bool{p.AToB > 0, p.BToA > 0}}
		if known[kind] == nil {
			var err error
			if known[kind], err = n.searchLink(kind, guard); err != nil {
				return nil, err
			}
		}
		profiles[i] = known[kind]
	}
	return profiles, nil
}
