package link

import (
	"cmp"

	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// kind sorts links by the OGMs that each end sends, and by whether it hears the other.
type kind struct {
	budgets [2]int
	hears   [2]bool
}

// Search returns the profile of each of the model's pairs, or says why the
// reduction cannot be used.
//
// Link rules may depend on a node's id, its slot or its other neighbours, so
// each link is run on its real nodes. Links of one kind mostly behave alike. A
// link shares the profile of the first of its kind if both of its ends agree
// with every step of that search, which is much less work than a search.
func Search(m *untimed.Model, guard *search.Guard) ([]*Profile, error) {
	nodes, first, profiles := make([]*Sender, m.Size), map[kind]*searcher{}, make([]*Profile, len(m.Pairs))
	for id := range nodes {
		node, own := NewSender(m, id)
		for range m.Budget(id) {
			own, _ = node.Send(own)
		}
		if guard.Fail(node.Err()); guard.Poll() {
			return nil, guard.Err()
		} else if err := node.Breach(); err != nil {
			return nil, err
		}
		nodes[id] = node
	}
	for i, p := range m.Pairs {
		s := newSearcher(m, guard, [2]end{
			{node: nodes[p.A], peer: nodes[p.B], slot: m.Slot(p.A, p.B), loose: m.Loose()},
			{node: nodes[p.B], peer: nodes[p.A], slot: m.Slot(p.B, p.A), loose: m.Loose()},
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
