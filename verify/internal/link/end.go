package link

import (
	"cmp"
	"errors"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// These errors say why the links cannot be searched one by one.
var (
	errOwnOGMsVary = errors.New("with these settings, a node's own OGMs depend on what it hears")
	errEchoesVary  = errors.New("with these settings, a node's echoes depend on its routes")
	errOddEcho     = errors.New("a node does not echo exactly the OGMs that come from their originator with a TTL of at least 2")
)

// CheckEcho returns an error unless a node's answer to another's OGM is the one
// that the reduction relies on. The answer is nil if nothing was broadcast.
func CheckEcho(m, answer *batman.OGM) error {
	echoes := answer != nil && answer.Flags&batman.Direct != 0
	if echoes != (m.Sender == m.Originator && m.TTL >= 2) {
		return errOddEcho
	} else if echoes && answer.Seq != m.Seq {
		return errEchoesVary
	}
	return nil
}

// endState is what one end knows of a link, and its own state.
type endState struct {
	own, link string
	quality   uint8
	// sent is the number of own OGMs so far.
	sent int
}

// A message on a link is an own OGM, or the echo of one. It is numbered by the
// OGM's index alone, so that the numbers mean the same on every link.
type message uint32

func ownOGM(index int) message { return message(2 * index) }

func (m message) echo() message { return m + 1 }

func (m message) isEcho() bool { return m%2 == 1 }

func (m message) index() int { return int(m / 2) }

// originate is the input of a step in which the OGM timer fires.
const originate = ^message(0)

// step is what one end does with an input in a state.
type step struct {
	from  endState
	input message
}

type outcome struct {
	to    endState
	sends bool
}

// sender is a real node of the network, with the own OGMs that it sends.
type sender struct {
	*untimed.Node
	// ogms has nil where the timer fires and nothing is sent.
	ogms []*batman.OGM
}

// OwnOGMs returns what a new node sends each time that its OGM timer fires, with
// nil for nothing. If [Search] succeeds, the node sends these whatever it hears.
func OwnOGMs(node *untimed.Node, count int) []*batman.OGM {
	own := make([]*batman.OGM, count)
	for i := range own {
		own[i] = node.Fire(untimed.OGMTimer)
	}
	return own
}

// end runs the protocol code of one real node for one of its links.
type end struct {
	node, peer sender
	// slot is NoSlot if the node does not hear its peer.
	slot   batman.Slot
	packer intern.Packer
}

func (e *end) hears() bool { return e.slot != batman.NoSlot }

// reset returns the first state, which is all zeros. The node may be in any, as
// its other links use it too.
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
	return e.save(0)
}

func (e *end) save(sent int) endState {
	s := endState{own: e.packer.Pack(e.node.Driver, batman.SeqPart()), sent: sent}
	if e.hears() {
		s.link, s.quality = e.packer.Pack(e.node.Driver, batman.LinkPart(e.slot)), e.node.LinkQuality(e.slot)
	}
	return s
}

func (e *end) load(s endState) {
	e.packer.Unpack(e.node.Driver, batman.SeqPart(), s.own)
	if e.hears() {
		e.packer.Unpack(e.node.Driver, batman.LinkPart(e.slot), s.link)
	}
}

// take runs a step. It returns an error if the step does what the reduction rules out.
func (e *end) take(s step) (o outcome, err error) {
	e.load(s.from)
	if s.input == originate {
		o.sends = e.node.Fire(untimed.OGMTimer) != nil
		o.to = e.save(s.from.sent + 1)
		return o, e.node.Breach()
	}
	if s.input.isEcho() {
		// The link rules see only the number of an echo.
		e.node.Handle(&batman.OGM{Originator: e.node.ID(), Sender: e.peer.ID(), Seq: e.node.ogms[s.input.index()].Seq, Flags: batman.Direct})
	} else {
		o.sends, err = e.hear(e.peer.ogms[s.input.index()])
	}
	// A change of the own state would reach the node's other links too.
	if o.to = e.save(s.from.sent); o.to.own != s.from.own {
		err = errOwnOGMsVary
	}
	return o, cmp.Or(e.node.Breach(), err)
}

// hear handles an own OGM of the peer, to which the node has no route here. The
// search of each destination checks that no route makes the echo differ.
func (e *end) hear(m *batman.OGM) (echoes bool, err error) {
	e.node.Forget(m.Originator)
	answer, _ := e.node.Handle(m)
	return answer != nil && m.TTL >= 2, CheckEcho(m, answer)
}
