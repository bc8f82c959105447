package batman

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// naiveNode is docs/reference/protocol.md written down with no thought of speed.
type naiveNode struct {
	variant string
	p       Params
	own     int
	echoes  map[NodeID]int
	routes  map[NodeID]*naiveRoute
	now     int
	heard   map[NodeID]int // when each neighbour last sent anything
}

type naiveRoute struct {
	seq, ttl   int
	ranked     int              // when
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
	if r == nil || len(r.leaders()) == 0 {
		return nil
	}
	if n.variant == "literal" {
		return []NodeID{r.designated}
	}
	return r.leaders()
}

func (n *naiveNode) receive(m OGM) (rank, relay bool) {
	seq, ttl, r := int(m.Seq), int(m.TTL), n.routes[m.Originator]
	n.heard[m.Sender] = n.now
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
	r.marks[m.Sender], r.ttl, r.ranked = append(r.marks[m.Sender], int(m.Seq)), int(m.TTL), n.now
	r.designate(m.Sender)
}

func (r *naiveRoute) designate(sender NodeID) {
	for _, id := range append([]NodeID{r.designated, sender}, r.leaders()...) {
		if slices.Contains(r.leaders(), id) {
			r.designated = id
			return
		}
	}
	r.designated = A
}

func (n *naiveNode) age() {
	n.now++
	maps.DeleteFunc(n.routes, func(_ NodeID, r *naiveRoute) bool { return n.now-r.ranked > ForgetAges })
	for _, id := range []NodeID{B, C, D} {
		if n.now-n.heard[id] > ForgetAges {
			delete(n.echoes, id)
			for _, r := range n.routes {
				delete(r.marks, id)
				r.designate(A)
			}
		}
	}
}

// pair feeds the same events to a node and to its model.
type pair struct {
	*subject
	model naiveNode
}

func (p *pair) receive(t *rapid.T, m OGM) {
	d := p.subject.receive(m)
	if rank, relay := p.model.receive(m); d.Ranked() != rank || d.Relayed() != relay {
		t.Fatalf("%s, but the model has rank %v and relay %v", d.Reason(), rank, relay)
	}
	p.compare(m.Originator)
}

func (p *pair) compare(originator NodeID) {
	var marks map[NodeID][]int
	if r := p.model.routes[originator]; r != nil {
		marks = r.marks
	}
	p.expectCounts(originator, len(marks[B]), len(marks[C]), len(marks[D]))
	p.expectBest(originator, p.model.best(originator)...)
}

func (p *pair) step(t *rapid.T) {
	params := p.model.p
	switch m := drawOGM(t, params, p.Seq()); rapid.IntRange(0, 24).Draw(t, "step") {
	case 20, 21:
		p.Originate()
		p.model.own = (p.model.own + 1) % params.SeqRange
	case 22, 23:
		// Only numbers in a row fill a wide window.
		last, _ := p.Originator(m.Originator)
		for i := range rapid.IntRange(1, params.Window+2).Draw(t, "row") {
			m.Seq = Seq((int(last.Seq) + i) % params.SeqRange)
			p.receive(t, m)
		}
	case 24:
		for range rapid.SampledFrom([]int{1, 99, 100, 101, ForgetAges}).Draw(t, "ages") {
			p.Age()
			p.model.age()
		}
		for id := range NodeID(testNodes) {
			p.compare(id)
		}
	default:
		p.receive(t, m)
	}
}

func TestDraftVariantsAgreeWithANaiveModel(t *testing.T) {
	for _, v := range draftVariants {
		t.Run(v.Name(), func(outer *testing.T) {
			rapid.Check(outer, func(t *rapid.T) {
				params := drawParams(t)
				if rapid.IntRange(0, 3).Draw(t, "wide") == 3 {
					params.Window = rapid.SampledFrom([]int{MaxWindow, 63, 64, 65, 100}).Draw(t, "window")
					params.SeqRange = 2*params.Window + rapid.IntRange(0, 50).Draw(t, "spare")
				}
				p := pair{newSubject(outer, v, params), naiveNode{
					variant: v.Name(), p: params, echoes: map[NodeID]int{}, routes: map[NodeID]*naiveRoute{}, heard: map[NodeID]int{},
				}}
				for range 100 {
					p.step(t)
				}
			})
		})
	}
}
