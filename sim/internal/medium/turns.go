package medium

import (
	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/network"
)

const (
	// datagramBytes is the most that the daemon puts into one datagram.
	datagramBytes = 512
	// mostTurns bounds the memory of a node's turns, where delays are very short.
	mostTurns = 256
)

// turns times and counts the rebroadcasts of a variant with [batman.Traits.Turns]
// as the daemon sends them. When one leaves, and who hears it, depends only on
// its node and the time. So floods stay independent of each other.
type turns struct {
	least, period clock.Tick
	perDatagram   uint32
	phases        []clock.Tick // by node
	losses        clock.Source
	// recent has each node's latest turns, as far back as a flood is put off. One
	// that has dropped out is counted anew, which can only overstate the traffic.
	recent []turn
	kept   int
	// keepsAll says that no turn drops out. The counts are then the same in whichever
	// order floods are played, so several cores may play them.
	keepsAll bool
}

type turn struct{ number, ogms uint32 }

// newTurns returns nil if each rebroadcast leaves alone.
func newTurns(r *Run) *turns {
	traits, delay := r.Variant.Traits(), r.config.Delay
	if !traits.Turns || delay.Width == 0 {
		return nil
	}
	t := &turns{least: delay.Least, period: clock.Tick(delay.Width), phases: make([]clock.Tick, len(r.Nodes)), kept: 1}
	t.perDatagram = uint32(max(1, datagramBytes/max(1, traits.WireBytes)))
	for t.kept < mostTurns && clock.Tick(t.kept-1)*t.period < 2*r.config.LongestInterval {
		t.kept *= 2
	}
	t.keepsAll = t.kept < mostTurns
	t.recent = make([]turn, t.kept*len(r.Nodes))
	return t
}

func (t *turns) reset(chance *clock.Source) {
	clear(t.recent)
	t.losses = clock.Source(chance.Uint64())
	for id := range t.phases {
		t.phases[id] = clock.UpTo(t.period).Draw(chance)
	}
}

// next returns when a rebroadcast leaves that a node decides on now.
func (t *turns) next(id batman.NodeID, now clock.Tick) clock.Tick {
	ready := now + t.least
	return ready + t.period - (ready+t.phases[id])%t.period
}

// join adds rebroadcasts to a turn, and returns how many of them need no
// datagram of their own.
func (t *turns) join(id batman.NodeID, more turn) int64 {
	if more.ogms == 0 {
		return 0
	}
	current := &t.recent[int(id)*t.kept+int(more.number)&(t.kept-1)]
	if current.number != more.number {
		*current = turn{number: more.number}
	}
	datagrams := func() uint32 { return (current.ogms + t.perDatagram - 1) / t.perDatagram }
	before := datagrams()
	current.ogms += more.ogms
	return int64(more.ogms - (datagrams() - before))
}

// emptyCopy returns the same turns with nothing counted, in the memory of an earlier copy.
func (t *turns) emptyCopy(earlier *turns) *turns {
	empty := *t
	if empty.recent = nil; earlier != nil {
		empty.recent = earlier.recent[:0]
	}
	empty.recent = append(empty.recent, make([]turn, len(t.recent))...)
	return &empty
}

// lost decides on a reception. All that crosses an arc at one time is in one datagram,
// so the answer depends only on the arc and the time.
func (t *turns) lost(a network.Arc, now clock.Tick) bool {
	if a.Loss == 0 {
		return false
	}
	chance := t.losses + clock.Source(now)
	chance = clock.Source(chance.Uint64()) + clock.Source(a.To)<<16 + clock.Source(a.Slot)
	return a.Lost(&chance)
}
