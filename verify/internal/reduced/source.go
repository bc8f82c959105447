package reduced

import (
	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/link"
)

// source is a state of the destination.
type source struct {
	sourceKey
	// send is nil if it has no OGM left.
	send *Send
	// restarted is its state after a restart.
	restarted uint32
}

type sourceKey struct {
	own link.Own
	// sent counts its OGMs. In an unbounded model the count stops at the round
	// from which all are alike.
	sent int
}

// Send is a firing of the destination's OGM timer.
type Send struct {
	// Source is the destination's state afterwards.
	Source uint32
	// Message is NoMessage if nothing is sent.
	Message uint32
}

// listSources numbers all states of the destination, from the first one.
func (m *Model) listSources() {
	node, own := link.NewSender(m.Model, m.Destination)
	numbers := map[sourceKey]uint32{}
	number := func(key sourceKey) uint32 {
		if _, known := numbers[key]; !known {
			numbers[key], m.sources = uint32(len(m.sources)), append(m.sources, source{sourceKey: key})
		}
		return numbers[key]
	}
	number(sourceKey{own: own})
	for i := 0; i < len(m.sources); i++ {
		s := m.sources[i]
		if m.Unbounded || s.sent < m.Budget(m.Destination) {
			after, out := node.Send(s.own)
			s.send = &Send{number(sourceKey{after, min(s.sent+1, m.mostSent)}), m.messages.Number(out, intern.Tag{Blocks: m.Blocks(s.sent + 1)})}
		}
		if s.own.Restarts < m.Restarts {
			s.restarted = number(sourceKey{node.Restarted(s.own), s.sent})
		}
		m.sources[i] = s
	}
	m.guard.Fail(node.Err())
	m.noteBreach(node.Breach())
}
