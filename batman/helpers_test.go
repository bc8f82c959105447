package batman

import (
	"slices"
	"testing"
)

// The node under test is A. Its neighbours are B, C and D, and X is further away.
const (
	A NodeID = iota
	B
	C
	D
	X
	testNodes = iota
)

var draftVariants = []Variant{literal, alternative, alternativeVerbatim}

// subject is node A, with ways to talk to it.
type subject struct {
	*Driver
	t *testing.T
	// relayed is the message that receive has last seen it send.
	relayed OGM
}

func newSubject(t *testing.T, v Variant, p Params) *subject {
	return &subject{Driver: v.NewDriver(p, A, testNodes, OneInterface(B, C, D), new(Output)), t: t}
}

// linked returns a subject whose three links are confirmed.
func linked(t *testing.T, v Variant) *subject {
	s := newSubject(t, v, PaperParams())
	s.Originate()
	s.echo(B, C, D)
	return s
}

func slotOf(id NodeID) Slot { return Slot(id - B) }

func (s *subject) receive(m OGM) Decision { return s.noteSent(s.Receive(slotOf(m.Sender), &m)) }

// receiveOver delivers an OGM over a link of the given quality.
func (s *subject) receiveOver(link uint8, m OGM) Decision {
	return s.noteSent(s.ReceiveGiven(link, slotOf(m.Sender), &m))
}

func (s *subject) noteSent(d Decision) Decision {
	if len(s.out.Sent) > 0 {
		s.relayed = s.out.Sent[0]
	}
	return d
}

func (s *subject) hear(originator, sender NodeID, seq Seq, ttl uint8) Decision {
	return s.receive(OGM{Originator: originator, Sender: sender, Seq: seq, TTL: ttl})
}

func (s *subject) echo(senders ...NodeID) {
	for _, sender := range senders {
		s.receive(OGM{Originator: A, Sender: sender, Seq: s.Seq(), TTL: 9, Flags: Direct, Boot: 1})
	}
}

func (s *subject) expectRule(d Decision, want string) {
	s.t.Helper()
	if d.Rule() != want || d.Reason() == "" {
		s.t.Errorf("rule %s (%s), want %s", d.Rule(), d.Reason(), want)
	}
}

func expectWords(t *testing.T, d Decision, want string) {
	t.Helper()
	if got := d.Rule() + ": " + d.Reason(); got != want {
		t.Errorf("the decision reads %q, want %q", got, want)
	}
}

func (s *subject) expectCounts(originator NodeID, want ...int) {
	s.t.Helper()
	var got []int
	for slot := range Slot(s.Slots()) {
		got = append(got, s.Ranking(originator, slot).Score)
	}
	if !slices.Equal(got, want) {
		s.t.Errorf("counts %v, want %v", got, want)
	}
}

// expectBest also expects packets to take the first of the best.
func (s *subject) expectBest(destination NodeID, want ...NodeID) {
	s.t.Helper()
	var slots []Slot
	for _, id := range want {
		slots = append(slots, slotOf(id))
	}
	if got := s.BestHops(nil, destination); !slices.Equal(got, slots) || s.NextHop(destination) != append(slots, NoSlot)[0] {
		s.t.Errorf("best slots %v and next hop %d, want %v", got, s.NextHop(destination), slots)
	}
}

func eachDraftVariant(t *testing.T, test func(*testing.T, Variant)) {
	for _, v := range draftVariants {
		t.Run(v.Name(), func(t *testing.T) { test(t, v) })
	}
}
