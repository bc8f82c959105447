package link

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// Own is a node's own state, which alone decides its next OGM.
type Own struct {
	packed   string
	restarts int
	// numbers is the set of those that the node has sent, if nodes may restart.
	numbers intern.List
}

// MayEcho reports whether a node in this state may get an echo with one number
// for an OGM with another. After a restart, its neighbours may know a later
// number than it does itself.
func (o Own) MayEcho(sent, echoed batman.Seq) bool {
	return sent == echoed || o.restarts > 0 && slices.Contains(o.sentNumbers(), echoed)
}

func (o Own) sentNumbers() []batman.Seq {
	numbers := make([]batman.Seq, o.numbers.Len())
	for i := range numbers {
		numbers[i] = batman.Seq(o.numbers.At(i))
	}
	return numbers
}

// Sender runs the protocol code of a real node on its own state.
type Sender struct {
	*untimed.Node
	mayRestart bool
	packer     intern.Packer
}

// NewSender returns a node of a model, and its first own state.
func NewSender(m *untimed.Model, id int) (*Sender, Own) {
	s := &Sender{Node: m.NewNode(id), mayRestart: m.Restarts > 0}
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
	m := s.Fire(untimed.OGMTimer)
	if m != nil && s.mayRestart {
		if at, known := slices.BinarySearch(o.sentNumbers(), m.Seq); !known {
			o.numbers = o.numbers.UpTo(at).With(uint32(m.Seq)) + o.numbers.From(at)
		}
	}
	return s.save(o), m
}

// Restarted makes the node lose its memory.
func (s *Sender) Restarted(o Own) Own {
	s.load(o)
	s.Restart()
	o.restarts++
	return s.save(o)
}

// Jumps lists what a message on some link can make of the own state of a node
// that has restarted, as when an echo tells it where its count was.
type Jumps map[Own][]Own

// From returns a state, and all that any number of jumps lead to.
func (j Jumps) From(o Own) []Own {
	reached := []Own{o}
	for i := 0; i < len(reached); i++ {
		for _, next := range j[reached[i]] {
			if !slices.Contains(reached, next) {
				reached = append(reached, next)
			}
		}
	}
	return reached
}
