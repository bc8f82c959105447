package sim

import "github.com/batlab/batlab/batman"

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
	least, period tick
	perDatagram   uint32
	phases        []tick // by node
	losses        source
	// recent has each node's latest turns, as far back as a flood is put off. One
	// that has dropped out is counted anew, which can only overstate the traffic.
	recent []turn
	kept   int
	// keepsAll says that none drops out, so the order of counting has no say.
	keepsAll bool
}

type turn struct{ number, ogms uint32 }

// newTurns returns nil if each rebroadcast leaves alone.
func newTurns(r *liveRun) *turns {
	traits, delay := r.variant.Traits(), r.config.delay
	if !traits.Turns || delay.width == 0 {
		return nil
	}
	t := &turns{least: delay.least, period: tick(delay.width), phases: make([]tick, len(r.nodes)), kept: 1}
	t.perDatagram = uint32(max(1, datagramBytes/max(1, traits.WireBytes)))
	for t.kept < mostTurns && tick(t.kept-1)*t.period < 2*r.config.longestInterval {
		t.kept *= 2
	}
	t.keepsAll = t.kept < mostTurns
	t.recent = make([]turn, t.kept*len(r.nodes))
	return t
}

func (t *turns) reset(chance *source) {
	clear(t.recent)
	t.losses = source(chance.Uint64())
	for id := range t.phases {
		t.phases[id] = upTo(t.period).draw(chance)
	}
}

// next returns when a rebroadcast leaves that a node decides on now.
func (t *turns) next(id batman.NodeID, now tick) tick {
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

// lost is the same for all that is sent over an arc at one time.
func (t *turns) lost(a arc, now tick) bool {
	if a.loss == 0 {
		return false
	}
	chance := t.losses + source(now)
	chance = source(chance.Uint64()) + source(a.to)<<16 + source(a.slot)
	return a.lost(&chance)
}
