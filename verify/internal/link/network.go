package link

import (
	"cmp"
	"slices"

	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// Network is what the searches of all links have found.
type Network struct {
	// Profiles are by pair.
	Profiles []*Profile
	Jumps    Jumps
}

// kind sorts links by the OGMs that each end sends, and by whether it hears the other.
type kind struct {
	budgets [2]int
	hears   [2]bool
}

// shared is what the searches of all links have in common.
type shared struct {
	model *untimed.Model
	guard *search.Guard
	nodes []*Sender
	// inputs numbers the messages in queues.
	inputs search.Catalog[input, input]
	jumps  Jumps
	// jumpsGrew says that a search has added to jumps.
	jumpsGrew bool
}

// Search searches all links, or says why the reduction cannot be used. Each
// search allows for the jumps that any has found, so they are repeated until
// none finds a new one.
func Search(m *untimed.Model, guard *search.Guard) (*Network, error) {
	all := &shared{model: m, guard: guard, nodes: make([]*Sender, m.Size), jumps: Jumps{}}
	for id := range all.nodes {
		node, own := NewSender(m, id)
		for range m.Budget(id) {
			own, _ = node.Send(own)
		}
		if guard.Fail(node.Err()); guard.Poll() {
			return nil, guard.Err()
		} else if err := node.Breach(); err != nil {
			return nil, err
		}
		all.nodes[id] = node
	}
	for {
		all.jumpsGrew = false
		if profiles, err := all.searchEach(); err != nil || !all.jumpsGrew {
			return &Network{profiles, all.jumps}, err
		}
	}
}

// searchEach returns the profile of each of the model's pairs.
//
// Link rules may depend on a node's id, its slot or its other neighbours, so
// each link is run on its real nodes. Links of one kind mostly behave alike. A
// link shares the profile of the first of its kind if both of its ends agree
// with every step of that search, which is much less work than a search.
func (all *shared) searchEach() ([]*Profile, error) {
	m, guard, nodes := all.model, all.guard, all.nodes
	first, profiles := map[kind]*searcher{}, make([]*Profile, len(m.Pairs))
	for i, p := range m.Pairs {
		s := newSearcher(all, [2]end{
			{node: nodes[p.A], peer: nodes[p.B], slot: m.Slot(p.A, p.B)},
			{node: nodes[p.B], peer: nodes[p.A], slot: m.Slot(p.B, p.A)},
		})
		k := kind{[2]int{m.Budget(p.A), m.Budget(p.B)}, [2]bool{s.ends[0].hears(), s.ends[1].hears()}}
		if first[k] != nil && s.agreesWith(first[k]) {
			s.profile = first[k].profile
		} else if s.err == nil {
			s.run()
		}
		if guard.Fail(cmp.Or(nodes[p.A].Err(), nodes[p.B].Err())); guard.Poll() {
			return nil, guard.Err()
		} else if s.err != nil {
			return nil, s.err
		}
		first[k], profiles[i] = cmp.Or(first[k], s), s.profile
	}
	return profiles, nil
}

func (all *shared) noteJump(from, to Own) {
	if from != to && !slices.Contains(all.jumps[from], to) {
		all.jumps[from], all.jumpsGrew = append(all.jumps[from], to), true
	}
}

// agreesWith reports whether both ends take every step as those of a finished
// search did. A search of this link would then find the same states.
func (s *searcher) agreesWith(done *searcher) bool {
	for end := range 2 {
		for _, step := range done.steps[end] {
			if s.take(end, step) != done.outcomes[end][step] || s.err != nil || s.guard.Poll() {
				return false
			}
		}
	}
	return true
}
