package link

import (
	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// Own is a node's own state, which alone decides its next OGM.
type Own struct {
	packed string
	// Restarts counts those so far.
	Restarts int
}

// Sender runs the protocol code of a real node on its own state.
type Sender struct {
	*untimed.Node
	packer intern.Packer
}

// NewSender returns a node of a model, and its first own state.
func NewSender(m *untimed.Model, id int) (*Sender, Own) {
	s := &Sender{Node: m.NewNode(id)}
	return s, s.save(Own{})
}

func (s *Sender) load(o Own) { s.packer.Unpack(s.Driver, batman.SeqPart(), o.packed) }

func (s *Sender) save(o Own) Own {
	o.packed = s.packer.Pack(s.Driver, batman.SeqPart())
	return o
}

// Send fires the OGM timer. The OGM is nil if nothing is sent.
func (s *Sender) Send(o Own) (Own, *batman.OGM) {
	s.load(o)
	m := s.Only(s.Fire(untimed.OGMTimer))
	return s.save(o), m
}

// Restarted makes the node lose its memory.
func (s *Sender) Restarted(o Own) Own {
	s.load(o)
	s.Restart()
	o.Restarts++
	return s.save(o)
}
