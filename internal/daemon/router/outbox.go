package router

import (
	"time"

	"github.com/batlab/batlab/internal/daemon/wire"
)

// pending is a rebroadcast that waits for its time. It holds addresses and no
// ids, so it never keeps an id from being reused.
type pending struct {
	due  time.Duration
	from link
	ogm  wire.OGM
}

// outbox holds few rebroadcasts, and many fall due together. A scan suits that
// better than a heap.
type outbox struct {
	waiting, taken []pending
	earliest       time.Duration
}

func (o *outbox) add(p pending) {
	if len(o.waiting) == 0 || p.due < o.earliest {
		o.earliest = p.due
	}
	o.waiting = append(o.waiting, p)
}

// take removes what is due, and returns it in a slice that the next call reuses.
func (o *outbox) take(now time.Duration) []pending {
	if now < o.earliest {
		return nil
	}
	all := o.waiting
	o.waiting, o.taken = all[:0], o.taken[:0]
	for _, p := range all {
		if p.due <= now {
			o.taken = append(o.taken, p)
		} else {
			o.add(p)
		}
	}
	return o.taken
}
