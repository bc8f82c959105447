package batman

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// naiveNode is docs/protocol.md written down with no thought of speed.
type naiveNode struct {
	variant string
	p       Params
	own     int
	echoes  map[NodeID]int
	routes  map[NodeID]*naiveRoute
}

type naiveRoute struct {
	seq, ttl   int
	marks      map[NodeID][]int // the numbers in each neighbour's window
	designated NodeID
}

func (n *naiveNode) minus(a, b int) int { return (a - b + n.p.SeqRange) % n.p.SeqRange }

func (r *naiveRoute) leaders() []NodeID {
	top := max(1, len(r.marks[B]), len(r.marks[C]), len(r.marks[D]))
	return slices.DeleteFunc([]NodeID{B, C, D}, func(id NodeID) bool { return len(r.marks[id]) < top })
}

func (n *naiveNode) best(originator NodeID) []NodeID {
	r := n.routes[originator]
	if r == nil {
		return nil
	}
	if n.variant == "literal" {
		return []NodeID{r.designated}
	}
	return r.leaders()
}

func (n *naiveNode) receive(m OGM) (rank, relay bool) {
	seq, ttl, r := int(m.Seq), int(m.TTL), n.routes[m.Originator]
	if m.Originator == A && m.Flags&Direct != 0 && seq == n.own {
		n.echoes[m.Sender] = seq
	}
	if m.Originator == A || m.Flags&Unidirectional != 0 {
		return false, false
	}
	echo, echoed := n.echoes[m.Sender]
	twoWay := echoed && n.minus(n.own, echo) < n.p.LinkTimeout
	isNewer := r == nil || n.minus(seq, r.seq) >= 1 && n.minus(seq, r.seq) <= n.p.SeqRange/2
	isInRange := r != nil && n.minus(r.seq, seq) < n.p.Window
	isFresh := isInRange && !slices.Contains(r.marks[m.Sender], seq)
	rank = isNewer || isFresh && ttl >= r.ttl
	relay = rank
	switch n.variant {
	case "literal":
		rank, relay = isNewer, isNewer || isFresh || isInRange && ttl == r.ttl
	case "alternative-verbatim":
		rank = isNewer || isFresh
	}
	relay = ttl >= 2 && (m.Sender == m.Originator || twoWay && slices.Contains(n.best(m.Originator), m.Sender) && relay)
	if rank = rank && twoWay; rank {
		n.rank(m, isNewer)
	}
	return rank, relay
}

func (n *naiveNode) rank(m OGM, isNewer bool) {
	if n.routes[m.Originator] == nil {
		n.routes[m.Originator] = &naiveRoute{marks: map[NodeID][]int{}}
	}
	r := n.routes[m.Originator]
	if isNewer {
		r.seq = int(m.Seq)
		for id, marks := range r.marks {
			r.marks[id] = slices.DeleteFunc(marks, func(seq int) bool { return n.minus(r.seq, seq) >= n.p.Window })
		}
	}
	r.marks[m.Sender], r.ttl = append(r.marks[m.Sender], int(m.Seq)), int(m.TTL)
	for _, id := range append([]NodeID{r.designated, m.Sender}, r.leaders()...) {
		if slices.Contains(r.leaders(), id) {
			r.designated = id
			return
		}
	}
}

func TestDraftVariantsAgreeWithANaiveModel(t *testing.T) {
	for _, v := range draftVariants {
		t.Run(v.Name(), func(outer *testing.T) {
			rapid.Check(outer, func(t *rapid.T) {
				p := drawParams(t)
				s, model := newSubject(outer, v, p), naiveNode{v.Name(), p, 0, map[NodeID]int{}, map[NodeID]*naiveRoute{}}
				for range 100 {
					if rapid.IntRange(0, 9).Draw(t, "step") == 9 {
						s.Originate()
						model.own = (model.own + 1) % p.SeqRange
					}
					m := drawOGM(t, p, s.Seq())
					d := s.receive(m)
					if rank, relay := model.receive(m); d.Ranked() != rank || d.Relayed() != relay {
						t.Fatalf("%s, but the model has rank %v and relay %v", d.Reason(), rank, relay)
					}
					s.expectBest(m.Originator, model.best(m.Originator)...)
				}
			})
		})
	}
}
