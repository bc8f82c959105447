package link

import (
	"cmp"
	"errors"

	"github.com/batlab/batlab/batman"
)

// These errors say why the links cannot be searched one by one.
var (
	errEchoesVary  = errors.New("with these settings, a node's echoes depend on its routes")
	errOwnOGMsVary = errors.New("with these settings, a node's own OGMs depend on what it hears")
	errOddEcho     = errors.New("a node does not echo exactly the OGMs that come from their originator with a TTL of at least 2")
)

// CheckEcho returns an error unless a node's answer to another's OGM is the one
// that the reduction relies on. The answer is nil if nothing was broadcast.
func CheckEcho(m, answer *batman.OGM) error {
	echoes := answer != nil && answer.Flags&batman.Direct != 0
	if echoes != (m.Sender == m.Originator && m.TTL >= 2) {
		return errOddEcho
	} else if echoes && (answer.Seq != m.Seq || answer.Boot != m.Boot) {
		return errEchoesVary
	}
	return nil
}

// endState is what one end knows of a link, and its own state.
type endState struct {
	own     Own
	link    string
	quality uint8
	// sent is the part of its budget that the end has used.
	sent int
	// awaitsEcho says that it has restarted, and had no echo of an OGM that it has sent since.
	awaitsEcho bool
}

// input is what makes an end take a step. It names no node, so one link can repeat the
// steps of another.
type input struct {
	kind inputKind
	// peer is the state that the peer's OGM was sent from.
	peer Own
	echoed
}

// echoed is the OGM that an echo is of.
type echoed struct {
	seq  batman.Seq
	boot uint8
	// restarts is how often its originator had restarted when it sent the OGM. It is
	// kept only with an overlap or the free schedule.
	restarts int
}

type inputKind uint8

const (
	originate inputKind = iota
	restart
	peerOGM
	echo
)

// step is what one end does with an input in a state.
type step struct {
	from  endState
	input input
}

type outcome struct {
	to endState
	// sends says that an own OGM or an echo leaves.
	sends bool
	echoed
}

// end runs the protocol code of one real node for one of its links.
type end struct {
	node, peer *Sender
	// slot is NoSlot if the node does not hear its peer.
	slot  batman.Slot
	loose bool
}

func (e *end) hears() bool { return e.slot != batman.NoSlot }

// reset returns the first state, which is all zeros. It must clear the node first, as
// the searches of its other links have used it too.
func (e *end) reset() endState {
	parts := []batman.Part{batman.SeqPart()}
	if e.hears() {
		parts = append(parts, batman.LinkPart(e.slot))
	}
	for _, part := range parts {
		packed := e.node.Pack(nil, part)
		clear(packed)
		e.node.Unpack(packed, part)
	}
	return e.save(endState{})
}

func (e *end) save(s endState) endState {
	if s.own = e.node.save(s.own); e.hears() {
		s.link, s.quality = e.node.packer.Pack(e.node.Driver, batman.LinkPart(e.slot)), e.node.LinkQuality(e.slot)
	}
	return s
}

func (e *end) load(s endState) {
	if e.node.load(s.own); e.hears() {
		e.node.packer.Unpack(e.node.Driver, batman.LinkPart(e.slot), s.link)
	}
}

// take runs a step. It returns an error if the step does what the reduction rules out.
func (e *end) take(s step) (o outcome, err error) {
	e.load(s.from)
	after := s.from
	var out *batman.OGM
	switch s.input.kind {
	case originate:
		after.own, out = e.node.Send(after.own)
		after.sent++
	case restart:
		after.own, after.awaitsEcho = e.node.Restarted(after.own), e.loose
	case echo:
		// Only the number and the boot of an echo count.
		after.awaitsEcho = after.awaitsEcho && s.input.restarts != after.own.Restarts
		e.node.Handle(&batman.OGM{Originator: e.node.ID(), Sender: e.peer.ID(), Seq: s.input.seq, Boot: s.input.boot, Flags: batman.Direct})
	case peerOGM:
		out, err = e.hear(s.input.peer)
	}
	if o.to, o.sends = e.save(after), out != nil; o.sends {
		if o.seq, o.boot = out.Seq, out.Boot; e.loose {
			o.restarts = s.input.peer.Restarts
		}
	}
	// A change of the own state would reach the node's other links too.
	if o.to.own != after.own {
		err = errOwnOGMsVary
	}
	return o, cmp.Or(e.node.Breach(), err)
}

// hear handles an own OGM of the peer, to which the node has no route here, and
// returns the echo or nil. The search of each destination checks that no route
// makes the echo differ.
func (e *end) hear(peer Own) (*batman.OGM, error) {
	_, m := e.peer.Send(peer)
	if m == nil {
		// The step comes from the search of another link, whose peer sent an OGM from this
		// state. This peer sends none, so the two links will not agree.
		return nil, nil
	}
	e.node.Forget(m.Originator)
	sent, _ := e.node.Handle(m)
	answer := e.node.Only(sent)
	if err := CheckEcho(m, answer); err != nil || m.TTL < 2 {
		return nil, err
	}
	return answer, nil
}
